"""From each model's pairs to their statistics."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.agreement import omissions
from kcalibrate.agreement.analyses import across, summary
from kcalibrate.agreement.analyses.between import between_activities
from kcalibrate.agreement.analyses.detection import detection_rows
from kcalibrate.agreement.analyses.loss import loss_rows
from kcalibrate.agreement.analyses.mixed_limits import mixed_limits
from kcalibrate.agreement.analyses.pairwise import pairwise
from kcalibrate.agreement.analyses.prediction import prediction_intervals
from kcalibrate.agreement.analyses.reliability import reliability_rows
from kcalibrate.agreement.analyses.standings import Row, comparisons, standings
from kcalibrate.agreement.analyses.summary import agreement
from kcalibrate.agreement.statistics.uneven import limits_by_intensity
from kcalibrate.agreement.tables import Statistics
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.base.storage.packed import unpack
from kcalibrate.config.schema import Agreement
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.models.tables import Fitted
from kcalibrate.record.notes import Note

_NO_REPLICATES = (
    "`true_value: constant` takes a person's epochs for replicates of one value. Several activities, "
    "or a criterion that moves with the estimate, are no replicates, so these limits let it vary."
)


def measure_agreement(
    fitted: Fitted, dataset: Dataset, settings: Agreement, *, rank_equations: bool
) -> Statistics:
    people, retest = fitted.participants, settings.retest or []
    rows: dict[str, list[Row]] = defaultdict(list)
    for model, record in fitted.judged.items():
        for name, found in _of_one_model(record, fitted.predictions_of(model), settings, people):
            rows[name] += [{"model": model, **row} for row in found]
    for model, variable, level, part in across.subgroups(fitted, dataset.features, settings):
        row = _agreement_row(fitted.judged[model], part, variable, settings, people)
        rows["subgroups"].append({"model": model, "variable": variable, "subset": level, **row})
    rows["standings"] += standings(fitted, with_hidden=rank_equations)
    rows["reliability"] += reliability_rows(fitted, retest) if retest else []
    rows["pairwise"] += pairwise(fitted, with_hidden=rank_equations)
    rows["comparisons"] += comparisons(fitted, settings.reference)
    rows["data_loss"] += loss_rows(dataset.availability, fitted.judged)
    rows["without_flagged"] += _without_flagged(fitted, settings)
    tables = Statistics.of_rows(rows, record=fitted.record)
    notes = [
        *_cautions(fitted, tables.agreement, settings),
        *omissions.without_percent_errors(fitted, tables.agreement),
        *omissions.outside_subgroups(fitted, tables.subgroups),
        *omissions.not_retested(fitted, tables.reliability, retest),
        *omissions.twin_devices(fitted, tables.pairwise),
    ]
    return replace(tables, record=fitted.record + notes)


def _of_one_model(
    record: ModelRecord, pairs: pd.DataFrame, settings: Agreement, people: pd.DataFrame
) -> Iterator[tuple[str, Iterable[Row]]]:
    """Yield the name of each table that is about single models, with this model's rows."""
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    errors = predicted - measured
    groups, activities = (pd.factorize(pairs[name])[0] for name in ("participant", "activity"))
    overall = [
        {"subset": subset, **_agreement_row(record, part, "activity", settings, people)}
        for subset, part in summary.subsets_of(pairs).items()
    ]
    yield "agreement", overall
    yield "individual", summary.individual_rows(pairs)
    if np.abs(errors).max() > ROUNDING * np.abs(measured).max():
        yield "mixed_limits", mixed_limits(errors, groups, activities)
        if not record.has_fitted_bias("activity", 0):
            yield "between_activities", between_activities(errors, groups, activities)
    if (classes := across.classes_of(record.criterion, settings, pairs, people)).cuts:
        yield "classes", across.confusion_rows(pairs, classes)
        yield "class_detection", detection_rows(pairs, classes)
    if summary.follows_intensity(overall[0]):
        along = limits_by_intensity((measured + predicted) / 2, errors, groups)
        yield "limits_by_intensity", along.to_dict("records")
    if not record.is_in_sample:
        intervals = prediction_intervals(predicted, measured, groups)
        yield "prediction_intervals", intervals.to_dict("records")


def _cautions(fitted: Fitted, overall: pd.DataFrame, settings: Agreement) -> list[Note]:
    if settings.true_value != "constant":
        return []
    varying = overall.loc[["varies" in method for method in overall["loa_method"]], "model"]
    return [Note("caution", f"Model {fitted.judged[m].label}", _NO_REPLICATES) for m in varying]


def _agreement_row(
    record: ModelRecord,
    pairs: pd.DataFrame,
    variable: str,
    settings: Agreement,
    people: pd.DataFrame,
) -> Row:
    """Return a row of agreement.csv for some of a model's pairs, chosen by `variable`."""
    cuts, _, factors = across.classes_of(record.criterion, settings, pairs, people)
    is_fitted = record.has_fitted_bias(variable, len(pairs))
    return agreement(
        pairs,
        settings,
        cuts,
        bias_is_fitted=is_fitted,
        refitted=record.is_refitted,
        into_cuts=factors,
    )


def _without_flagged(fitted: Fitted, settings: Agreement) -> Iterator[Row]:
    packed = fitted.packed_unflagged
    for model, pairs in zip(packed["model"], unpack(packed), strict=True):
        if record := fitted.judged.get(model):
            row = {"n": 0, "n_participants": 0}
            if len(pairs):
                unflagged = replace(record, judged_on=Extent.of(pairs))
                row = _agreement_row(unflagged, pairs, "activity", settings, fitted.participants)
            refitted = record.is_made_here and record.method != "daily"
            yield {"model": model, "refitted": refitted, **row}
