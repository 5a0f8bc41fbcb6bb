"""The methods of the models, from their records. Those that ran alike share their sentences."""

from collections.abc import Callable, Iterable, Iterator

from kcalibrate.base.errors import listing
from kcalibrate.config.model import LEARNERS
from kcalibrate.fits.own_line import REACH
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.quantities.columns import split_lag, split_tau
from kcalibrate.report.numbers import count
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
_OUTSIDE_RANGE = {
    "clip": "Predictors outside the fitted range were held at its ends",
    "exclude": "Epochs with a predictor outside the fitted range were not predicted",
}
_GUARDS = (
    f"; more than {REACH} widths beyond its data the line ran parallel to the group's, and an "
    "offset stood in where no rising line could be fitted"
)
_CALIBRATIONS = {
    "offset": "by adding their mean error to the estimate of a model that had not seen them",
    "line": f"by regressing the criterion on the estimate of a model that had not seen them{_GUARDS}",
    "shrunk": (
        "by a ridge regression of the criterion on the estimate of a model that had not seen them, "
        f"shrunk towards the other participants' line by as much as predicted those best{_GUARDS}"
    ),
}
_MOST_NAMED, _LONGEST_FORMULAS = 6, 120


def model_sentences(results: Results) -> list[str]:
    records = [record for record in results.fitted.records if not record.calibrated_as]
    text = []
    for made, alike in _alike(records, _how_made):
        formulas = "; ".join(record.specification or "" for record in alike if record.fitted_on)
        terms = f" ({formulas})" if 0 < len(formulas) <= _LONGEST_FORMULAS else ""
        text.append(f"For {names(results, (r.model for r in alike))}{terms}, {made}.")
    for how, alike in _alike(records, _calibration):
        text.append(f"In {names(results, (record.model for record in alike))}, {how}.")
    for setting in (_selection, _range_rule, _floor):
        text += [
            f"{rule} in {names(results, (record.model for record in alike))}."
            for rule, alike in _alike(records, setting)
        ]
    if any(split_tau(split_lag(name)[0])[1] for record in records for name in record.predictors):
        text.append(
            "Features whose names hold “tau” passed through a first-order lag of that time constant, "
            "from the start of the recording."
        )
    text += [record.converted for record in records if record.converted]
    text += dict.fromkeys(filter(None, (record.calibration_terms for record in records)))
    if any(record.method in LEARNERS for record in records):
        text.append(
            "Learners were scikit-learn's (Pedregosa et al. 2011); any tuning used only the training "
            "participants."
        )
    if results.fitted.coefficients["se_cr2"].count():
        text.append(
            "Standard errors were clustered by participant (CR2; Pustejovsky & Tipton 2018)."
        )
    for judged, alike in _alike(results.fitted.judged.values(), lambda r: _how_judged(results, r)):
        text.append(f"We judged {names(results, (record.model for record in alike))} {judged}.")
    return text


def names(results: Results, models: Iterable[str]) -> str:
    return listing((f"“{results.label(model)}”" for model in models), _MOST_NAMED)


def _alike(
    records: Iterable[ModelRecord], words: Callable[[ModelRecord], str]
) -> Iterator[tuple[str, list[ModelRecord]]]:
    groups: dict[str, list[ModelRecord]] = {}
    for record in records:
        groups.setdefault(words(record), []).append(record)
    return ((text, alike) for text, alike in groups.items() if text)


def _how_made(record: ModelRecord) -> str:
    calibrated = ""
    if record.calibrated_on and not record.calibrated_by:
        calibrated = f"each person was calibrated on their part of {_size(record.calibrated_on)}"
    if record.fitted_on:
        fitted = f"we fitted {_FITS[record.method]} to {_size(record.fitted_on)}"
        return f"{fitted}, and {calibrated}" if calibrated else fitted
    at_epoch = f" {record.at_epoch}" if record.at_epoch else ""
    return calibrated or {
        "equation": f"we applied an existing equation ({record.citation}){at_epoch}",
        "saved": f"we applied a model from another study, with its own signal settings{at_epoch}",
        "column": "we took the device's own estimate",
        "combine": "we weighed an estimate from heart rate against one from movement, by branch",
        "daily": "we took each person's mean over their valid days",
    }.get(record.method, "")


def _calibration(record: ModelRecord) -> str:
    if not (record.calibrated_by and record.calibrated_on):
        return ""
    return (
        f"each person was then calibrated on {record.calibrated_in} "
        f"({_size(record.calibrated_on)}, which were not judged), "
        f"{_CALIBRATIONS[record.calibrated_by]}"
    )


def _selection(record: ModelRecord) -> str:
    if record.p_enter:
        return f"Terms entered at P < {record.p_enter:g} and left at P > {record.p_remove:g}"
    return f"Terms were dropped backwards at P > {record.p_remove:g}" if record.p_remove else ""


def _range_rule(record: ModelRecord) -> str:
    return _OUTSIDE_RANGE.get(record.outside_range or "", "")


def _floor(record: ModelRecord) -> str:
    return "" if record.floor is None else f"Estimates were raised to a floor of {record.floor:g}"


def _how_judged(results: Results, record: ModelRecord) -> str:
    size = results.size(record.model, results.agreement(record.model))
    return (
        f"against {results.criterion(record.model)} in {size} ({results.judged_on(record.model)})"
    )


def _size(extent: Extent) -> str:
    return f"{count(extent.n_epochs, 'epoch')} from {count(extent.n_participants, 'participant')}"
