"""A methods paragraph, written from the resolved config and from what actually ran."""

import kcalibrate
from kcalibrate.base.errors import listing
from kcalibrate.config.model import LEARNERS
from kcalibrate.config.schema import Span
from kcalibrate.quantities.columns import heading_of, quantity_of
from kcalibrate.report.numbers import count, size_of
from kcalibrate.report.results import Results

_FITS = {
    "ols": "ordinary least squares",
    "stepwise": "stepwise least squares",
    "branched": "least squares on either side of a cut-off",
    "mixed": "a linear mixed model with random effects for participant (REML)",
    "gls": "random-effects generalised least squares (Swamy & Arora 1972)",
    "ridge": "ridge regression",
    "random_forest": "a random forest",
    "gradient_boosting": "gradient boosting",
}
_ENERGIES = ("total energy", "activity energy")
_RESTS = {
    "supplied": "measured separately",
    "lowest": "taken as the lowest rolling mean over {:g} s of rest",
    "mean": "taken as the mean at rest",
    "henry": "predicted (Henry 2005)",
    "mifflin": "predicted (Mifflin et al. 1990)",
    "met": "taken as 1 MET",
}


def methods_text(results: Results, paper: str | None) -> str:
    sentences = ["These data are simulated."] if results.simulated else []
    sentences.append(f"Data were analysed with kcalibrate {kcalibrate.__version__}.")
    if paper:
        sentences.append(f"The analysis follows {paper}")
    sentences += [*_windows(results), *_signals(results), *_days(results), *_models(results)]
    sentences += _statistics(results) if len(results.models) else []
    return " ".join(sentences)


def _span(span: Span) -> str:
    if span.last_s:
        return f"the last {span.last_s:g} s"
    if span.is_whole_bout:
        return "the whole"
    return f"the span from {span.start_s or 0:g} s to {f'{span.end_s:g} s' if span.end_s else 'the end'}"


def _windows(results: Results) -> list[str]:
    windows, features = results.study.windows, results.features
    if features.empty:
        return []
    lost = len(results.fitted.participants) - len(results.people)
    excluded = f", after {lost} had been excluded" if lost else ""
    kept = f"The analysis comprised {size_of(features)}{excluded}."
    if results.dataset.supply.empty:
        return [kept]
    others = "; ".join(f"{_span(span)} for {name}" for name, span in windows.by_activity.items())
    epochs = f"in epochs of {windows.epoch_s:g} s" if windows.epoch_s else "as one epoch"
    text = [
        f"We analysed {_span(windows)} of each bout{f' ({others})' if others else ''}, {epochs}, and "
        f"required each signal to cover {100 * windows.min_coverage:g}% of an epoch."
    ]
    if steady := windows.steady_state:
        text.append(
            "Steady state meant a change in oxygen uptake of under "
            f"{100 * steady.max_change_per_min:g}% a minute."
        )
    for name, bounds in results.study.ranges.items():
        limits = [
            f"{side} {v:g}"
            for side, v in {"below": bounds.min, "above": bounds.max}.items()
            if v is not None
        ]
        where = f" of {', '.join(bounds.activities)}" if bounds.activities else ""
        if name in features:
            text.append(f"Epochs{where} with {name} {' or '.join(limits)} were excluded.")
    return [*text, kept]


def _signals(results: Results) -> list[str]:
    study, people = results.study, results.people
    notes, text = " ".join(results.fitted.notes["text"]), []
    had_breaths = "no single breaths" not in notes and len(results.dataset.supply)
    if study.energy.median_breaths and had_breaths:
        text.append(
            f"Gas exchange was smoothed by a rolling median of {study.energy.median_breaths} breaths."
        )
    if study.energy.trim_breaths and had_breaths:
        text.append("Each epoch's highest and lowest breath were dropped.")
    if study.energy.moving_epochs and len(results.dataset.supply):
        text.append(
            f"Gas exchange was smoothed by a moving mean of {study.energy.moving_epochs} epochs."
        )
    supply, offered = results.dataset.supply, set(results.dataset.offers["name"])
    quantities = supply["feature"].map(quantity_of)
    energy = supply.loc[[bool(q and q.measures in _ENERGIES) for q in quantities]]
    if any(f"{device}_vo2_ml_min" in offered for device in set(energy["device"])):
        assumed = ""
        if "quotient" in notes:
            assumed = f", assuming a respiratory quotient of {study.energy.rq:g}"
        text.append(
            f"Where not given by the device, energy expenditure followed Weir (1949){assumed}."
        )
    if "rmr_method" in people and people["rmr_method"].notna().any():
        ways = people["rmr_method"].value_counts().sort_index()
        parts = [
            f"{_RESTS[way].format(study.rest.lowest_s)} in {count(n, 'participant')}"
            for way, n in ways.items()
        ]
        text.append(f"Resting expenditure was {' and '.join(parts)}.")
    if study.acceleration.resample_hz and supply["rate_hz"].notna().any():
        text.append(f"Faster acceleration was resampled to {study.acceleration.resample_hz:g} Hz.")
    return text


def _days(results: Results) -> list[str]:
    rules, people = results.study.free_living, results.people
    text = []
    if rules and len(results.daily.days):
        factor = ""
        if rules.tee_factor != 1:
            factor = f", and daily sums were multiplied by {rules.tee_factor:g}"
        text.append(
            f"Free-living records were analysed by the minute. A day was valid with {rules.min_wear_min} "
            f"minutes of wear; other minutes were counted as rest{factor}."
        )
    if "dlw_method" in people:
        ways = listing(people["dlw_method"].dropna().unique()).replace("_", "-")
        text.append(f"The criterion was total expenditure by doubly labelled water ({ways}).")
    return text


def _models(results: Results) -> list[str]:
    records, criterion = list(results.fitted.judged.values()), results.study.criterion
    text = [f"The criterion was {heading_of(criterion)}."] if criterion else []
    methods = dict.fromkeys(record.method for record in records if record.method in _FITS)
    for method in methods:
        alike = [record for record in records if record.method == method]
        shown = [record.specification or "" for record in alike if record.plotted]
        what = (
            "; ".join(dict.fromkeys(shown)) if 0 < len(shown) <= 4 else count(len(alike), "model")
        )
        text.append(f"We used {_FITS[method]} for {what}.")
    if stepwise := next((record for record in records if record.p_enter), None):
        text.append(
            f"Terms entered at P < {stepwise.p_enter:g} and left at P > {stepwise.p_remove:g}."
        )
    if methods.keys() & set(LEARNERS):
        text.append(
            "Learners were scikit-learn's (Pedregosa et al. 2011), tuned within the training participants."
        )
    if cited := dict.fromkeys(record.citation for record in records if record.citation):
        text.append(f"Existing equations were applied unchanged ({'; '.join(cited)}).")
    ways = {
        "leave_one_out": "Each participant was predicted by models selected and fitted on all others.",
        "holdout": f"Models were fitted to {size_of(results.in_sample('development'))} "
        "and judged on the others.",
        "none": "Models were judged on the data to which they were fitted.",
        "calibrated": "Individual treadmill calibrations were judged on their own epochs.",
    }
    validations = {record.validation for record in records}
    return text + [sentence for way, sentence in ways.items() if way in validations]


def _statistics(results: Results) -> list[str]:
    row, settings = results.agreement(results.models.index[0]), results.study.agreement
    cited = "" if "2007" in row["loa_method"] else " (Bland & Altman 1986)"
    text = [
        "Differences are estimate minus criterion. We report the bias with 95% limits of agreement for "
        f"{row['loa_method']}{cited}, with intervals that are {row['loa_ci_method']}; the root mean square "
        f"error with a studentised participant bootstrap; Lin's (1989) concordance; and {row['icc_form']} "
        "(McGraw & Wong 1996)."
    ]
    if bound := settings.equivalence_bound or settings.equivalence_percent:
        unit = "% of the mean criterion" if settings.equivalence_percent else ""
        text.append(
            f"Equivalence within ± {bound:g}{unit} was tested by two one-sided tests (Schuirmann 1987)."
        )
    return text
