"""A methods paragraph, written from the record of what ran."""

import pandas as pd

import kcalibrate
from kcalibrate.base.errors import listing
from kcalibrate.base.packed import columns_of
from kcalibrate.config.schema import Span
from kcalibrate.dataset.daily_cleaning import BRIDGED_MIN
from kcalibrate.dataset.deriving import DERIVED
from kcalibrate.quantities.columns import measurement_behind, quantity_of
from kcalibrate.report.model_methods import model_sentences, names
from kcalibrate.report.numbers import count, size_of
from kcalibrate.report.results import Results
from kcalibrate.windows.days import LIES_STILL
from kcalibrate.windows.groups import ALL

_ENERGIES = ("total energy", "activity energy")
_RESTS = {
    "supplied": "measured separately",
    "lowest": "taken as the lowest rolling mean over {:g} s of rest",
    "mean": "taken as the mean at rest",
    "henry": "predicted (Henry 2005)",
    "mifflin": "predicted (Mifflin et al. 1990)",
    "met": "taken as 1 MET",
}
_IN_A_TABLE = {
    "supplied": "given in the table",
    "lowest": "taken as the lowest mean of resting rows (over {:g} s, or all of a shorter bout)",
}
_SLEEPS = {
    "supplied": "measured separately",
    "days": "taken from nights of free living",
    "rest": "replaced by heart rate at rest",
}
_DERIVED = {
    "rmr_method": ("Resting expenditure", _RESTS),
    "shr_method": ("Sleeping heart rate", _SLEEPS),
}


def methods_text(results: Results, paper: str | None) -> str:
    sentences = ["These data are simulated."] if results.simulated else []
    sentences.append(f"Data were analysed with kcalibrate {kcalibrate.__version__}.")
    if paper:
        sentences.append(f"The analysis follows {paper}")
    sentences += [
        *_windows(results),
        *_signals(results),
        *_selection(results),
        *_days(results),
        *model_sentences(results),
    ]
    sentences += _statistics(results) if len(results.models) else []
    return " ".join(sentences)


def _span(span: Span) -> str:
    if span.last_s:
        return f"the last {span.last_s:g} s"
    if span.is_whole_bout:
        return "the whole"
    return f"the span from {span.start_s or 0:g} s to {f'{span.end_s:g} s' if span.end_s else 'the end'}"


def _windows(results: Results) -> list[str]:
    """None for a ready table."""
    windows, activities = results.study.windows, results.analysed["activity"].unique()
    if not len(activities) or results.dataset.supply.empty:
        return []
    spans: dict[str, list[str]] = {}
    for activity in activities:
        spans.setdefault(_span(windows.span_for(activity)), []).append(activity)
    usual = max(spans, key=lambda span: len(spans[span]))
    others = "; ".join(f"{span} for {listing(spans[span])}" for span in spans if span != usual)
    epochs = f"in epochs of {windows.epoch_s:g} s" if windows.epoch_s else "as one epoch"
    text = [
        f"We analysed {usual} of each bout{f' ({others})' if others else ''}, {epochs}, and "
        f"required each signal to cover {100 * windows.min_coverage:g}% of an epoch."
    ]
    if steady := windows.steady_state:
        text.append(
            "Steady state meant a change in oxygen uptake of under "
            f"{100 * steady.max_change_per_min:g}% a minute."
        )
    return text


def _selection(results: Results) -> list[str]:
    text = []
    for rule in results.dataset.outlier_rules:
        sides = {"below": rule.min, "above": rule.max}
        limits = " or ".join(f"{side} {v:g}" for side, v in sides.items() if v is not None)
        where = f" of {', '.join(rule.activities)}" if rule.activities else ""
        text.append(
            f"Epochs{where} with {rule.feature} {limits} were excluded (n = {rule.excluded:,})."
        )
    exclusions = results.fitted.exclusions
    if unused := len(exclusions.query("scope == 'epoch' and stage == 'models'")):
        text.append(f"We left out {count(unused, 'epoch')} that no model used.")
    if lost := sum(exclusions["scope"] == "participant"):
        text.append(f"We excluded {count(lost, 'participant')}.")
    if len(results.judged_epochs):
        text.append(f"Estimates were judged on {size_of(results.judged_epochs)}.")
    elif len(results.analysed):
        text.append(f"The analysis comprised {size_of(results.analysed)}.")
    return text


def _gas_exchange(results: Results) -> list[str]:
    energy, supply, text = results.study.energy, results.dataset.supply, []
    gas = supply.loc[[measurement_behind(name) == "gas exchange" for name in supply["feature"]]]
    if gas.empty:
        return []
    assumed = " ".join(results.dataset.notes["text"])
    if "no single breaths" not in assumed:
        if energy.median_breaths:
            text.append(
                f"Gas exchange was smoothed by a rolling median of {energy.median_breaths} breaths."
            )
        if energy.trim_breaths:
            text.append("Each epoch's highest and lowest breath were dropped.")
    if energy.moving_epochs:
        text.append(f"Gas exchange was smoothed by a moving mean of {energy.moving_epochs} epochs.")
    quantities, offered = gas["feature"].map(quantity_of), set(results.dataset.offers["name"])
    devices = gas.loc[[quantity.measures in _ENERGIES for quantity in quantities], "device"]
    if any(f"{device}_vo2_ml_min" in offered for device in devices.unique()):
        rq = f", assuming a respiratory quotient of {energy.rq:g}" if "quotient" in assumed else ""
        text.append(f"Where not given by the device, energy expenditure followed Weir (1949){rq}.")
    return text


def _signals(results: Results) -> list[str]:
    study, dataset, text = results.study, results.dataset, _gas_exchange(results)
    text += dataset.notes.loc[dataset.notes["part"] == DERIVED, "text"].tolist()
    people = results.fitted.participants.query("analysed")
    for column, (what, ways) in _DERIVED.items():
        counts = people[column].value_counts().sort_index() if column in people else {}
        ways = ways | _IN_A_TABLE if dataset.supply.empty and column == "rmr_method" else ways
        if parts := [
            f"{ways[way].format(study.rest.lowest_s)} in {count(n, 'participant')}"
            for way, n in counts.items()
            if way in ways
        ]:
            text.append(f"{what} was {' and '.join(parts)}.")
    quantities = map(quantity_of, dataset.supply["feature"].unique())
    if (rate_hz := study.acceleration.resample_hz) and any(
        q and q.of_raw_samples for q in quantities
    ):
        text.append(f"Any faster acceleration was resampled to {rate_hz:g} Hz.")
    corrected = dataset.quality.query("check == 'correction'")["participant"]
    if number := people["participant"].isin(corrected).sum():
        text.append(
            f"A device's clock or calibration was corrected in {count(number, 'participant')}."
        )
    coded = dataset.quality.query("check == 'missing_code'")["participant"]
    if number := people["participant"].isin(coded).sum():
        text.append(f"Codes for missing values were removed in {count(number, 'participant')}.")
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
        if results.daily.days.get("negative_min", pd.Series()).any():
            text.append("So were minutes with a negative estimate of total expenditure.")
        text += _daily_cleaning(results)
    is_criterion = any(record.criterion.startswith("dlw_") for record in results.fitted.records)
    if "dlw_method" in people and is_criterion:
        ways = listing(people["dlw_method"].dropna().unique()).replace("_", "-")
        text.append(f"The criterion was total expenditure by doubly labelled water ({ways}).")
        if corrected := people.get("dlw_pool_factor", pd.Series()).dropna().ne(1).sum():
            who = count(corrected, "participant")
            text.append(f"Dilution spaces were adjusted for the change of body mass in {who}.")
    return text


def _daily_cleaning(results: Results) -> list[str]:
    days, text = results.dataset.days, []
    if LIES_STILL in columns_of(results.dataset.packed_minutes):
        text.append("Non-wear in raw acceleration was detected after van Hees et al. (2013).")
    if artefacts := days["hr_artefact_min"].sum():
        text.append(
            f"Heart-rate artefacts were removed in {count(artefacts, 'minute')}, and interpolated "
            f"where the gap lasted up to {BRIDGED_MIN} minutes."
        )
    if spoilt := (days["dead_accelerometer_min"] + days["dead_strap_min"] > 0).sum():
        text.append(
            f"A sensor was dead or off during {count(spoilt, 'day')}; those periods were left "
            "out for the models that needed it."
        )
    if days["asleep_min"].any():
        text.append("Sleep with the devices on was counted as rest.")
    return text


def _statistics(results: Results) -> list[str]:
    statistics = results.statistics
    overall = statistics.agreement[statistics.agreement["subset"] == ALL]
    text = ["Differences are estimate minus criterion."]
    for (method, ci_method), rows in overall.groupby(["loa_method", "loa_ci_method"], sort=False):
        cited = "" if "2007" in method else " (Bland & Altman 1986)"
        intervals = (
            f", with intervals that are {ci_method}" if rows["loa_low_ci_low"].count() else ""
        )
        whose = "" if len(rows) == len(overall) else f"for {names(results, rows['model'])} "
        text.append(
            f"We report {whose}the bias with 95% limits of agreement for {method}{cited}{intervals}."
        )
    interval = ""
    if overall["rmse_ci_low"].count():
        interval = " with a chi-square interval that takes participants as the units"
    text.append(
        f"We also report the root mean square error (RMSE){interval}; Lin's (1989) concordance; and "
        f"{overall['icc_form'].iloc[0]} (McGraw & Wong 1996)."
    )
    if overall["spread_p"].count():
        text.append(
            "Scatter was tested by correlating absolute residuals with the mean (Bland & Altman 1999), "
            "and proportional bias by the slopes of the difference on the criterion and on the estimate."
        )
    if len(along := statistics.limits_by_intensity):
        text.append(
            f"The limits of {names(results, along['model'].unique())} also followed intensity, "
            "with a width that held 95% of the pairs of participants left out of their fit."
        )
    if len(compared := statistics.comparisons):
        ways = "; ".join(method for method in compared["ci_method"].unique() if method)
        text.append(f"RMSEs were compared on shared epochs{f' ({ways})' if ways else ''}.")
    return text + _equivalence(results)


def _equivalence(results: Results) -> list[str]:
    settings, rows = results.study.agreement, results.statistics.agreement
    if not rows["equivalence_p"].count():
        return []
    bound = settings.equivalence_bound or settings.equivalence_percent
    unit = "% of the mean criterion" if settings.equivalence_percent else ""
    where = (
        ", except where a fit to the same data had removed the bias"
        if rows["bias_is_fitted"].any()
        else ""
    )
    return [
        f"Equivalence within ± {bound:g}{unit} was tested by two one-sided tests (Schuirmann 1987){where}."
    ]
