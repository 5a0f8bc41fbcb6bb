"""From each model's pairs to their statistics."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement import omissions, tables
from kcalibrate.agreement.analyses import across, summary
from kcalibrate.agreement.analyses.between import between_activities
from kcalibrate.agreement.analyses.detection import detection_rows
from kcalibrate.agreement.analyses.loss import loss_rows
from kcalibrate.agreement.analyses.mixed_limits import mixed_limits
from kcalibrate.agreement.analyses.pairwise import pairwise
from kcalibrate.agreement.analyses.prediction import prediction_intervals
from kcalibrate.agreement.analyses.reliability import reliability_rows
from kcalibrate.agreement.analyses.standings import comparisons, standings
from kcalibrate.agreement.analyses.summary import agreement
from kcalibrate.agreement.statistics.uneven import limits_by_intensity
from kcalibrate.agreement.tables import Statistics
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.base.findings import Note, note_table
from kcalibrate.base.storage.packed import unpack
from kcalibrate.base.storage.store import stack
from kcalibrate.config.schema import Agreement
from kcalibrate.dataset.tables import EpochTables
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.models.tables import Fitted

_NO_REPLICATES = (
    "`true_value: constant` takes a person's epochs for replicates of one value. Several activities, "
    "or a criterion that moves with the estimate, are no replicates, so these limits let it vary."
)
_BY_MODEL = {
    "agreement": tables.AGREEMENT,
    "individual": tables.INDIVIDUAL,
    "classes": tables.CLASSES,
    "class_detection": tables.DETECTED,
    "limits_by_intensity": tables.LIMITS,
    "mixed_limits": tables.MIXED,
    "between_activities": tables.BETWEEN,
    "prediction_intervals": tables.PREDICTED,
}


def measure_agreement(
    fitted: Fitted, epochs: EpochTables, settings: Agreement, *, rank_equations: bool
) -> Statistics:
    people = fitted.participants
    each = [
        _of_one_model(record, fitted.predictions_of(model), settings, people)
        for model, record in fitted.judged.items()
    ]
    by_model = {
        name: stack([columns.table(), *(found[name] for found in each)])[columns.names]
        for name, columns in _BY_MODEL.items()
    }
    subgroups = [
        {
            "variable": variable,
            "subset": level,
            **_agreement_row(fitted.judged[model], part, variable, settings, people),
        }
        for model, variable, level, part in across.subgroups(fitted, epochs.features, settings)
    ]
    ranks = tables.STANDINGS.table(standings(fitted, with_hidden=rank_equations))
    words = ["ci_method", "lacks", "not_ranked"]
    retest = settings.retest or []
    retested = tables.RETESTED.table(reliability_rows(fitted, retest) if retest else ())
    compared = tables.PAIRS.table(pairwise(fitted, with_hidden=rank_equations))
    by_level = tables.SUBGROUPS.table(subgroups)
    notes = [
        *_cautions(fitted, by_model["agreement"], settings),
        *omissions.without_percent_errors(fitted, by_model["agreement"]),
        *omissions.outside_subgroups(fitted, by_level),
        *omissions.not_retested(fitted, retested, retest),
        *omissions.twin_devices(fitted, compared),
    ]
    return Statistics(
        **by_model,
        comparisons=tables.COMPARISONS.table(comparisons(fitted, settings.reference)),
        standings=ranks.astype(dict.fromkeys(words, "str")).fillna(dict.fromkeys(words, "")),
        pairwise=compared,
        subgroups=by_level,
        reliability=retested,
        data_loss=tables.LOST.table(loss_rows(epochs.availability, fitted.judged)),
        without_flagged=tables.WITHOUT_FLAGGED.table(_without_flagged(fitted, settings)),
        notes=stack([fitted.notes, note_table(notes)]),
    )


def _of_one_model(
    record: ModelRecord, pairs: pd.DataFrame, settings: Agreement, people: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return one model's rows of the tables in `_BY_MODEL`."""
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    errors = predicted - measured
    groups, activities = (pd.factorize(pairs[name])[0] for name in ("participant", "activity"))
    overall = [
        {"subset": subset, **_agreement_row(record, part, "activity", settings, people)}
        for subset, part in summary.subsets_of(pairs).items()
    ]
    rows: dict[str, Iterable[Any]] = {
        "agreement": overall,
        "individual": summary.individual_rows(record.model, pairs),
    }
    if np.abs(errors).max() > ROUNDING * np.abs(measured).max():
        rows["mixed_limits"] = mixed_limits(errors, groups, activities)
        if not record.has_fitted_bias("activity", 0):
            rows["between_activities"] = between_activities(errors, groups, activities)
    if (classes := across.classes_of(record.criterion, settings, pairs, people)).cuts:
        rows["classes"] = across.confusion_rows(record.model, pairs, classes)
        rows["class_detection"] = detection_rows(pairs, classes)
    if summary.follows_intensity(overall[0]):
        along = limits_by_intensity((measured + predicted) / 2, errors, groups)
        rows["limits_by_intensity"] = along.to_dict("records")
    if not record.is_in_sample:
        intervals = prediction_intervals(predicted, measured, groups)
        rows["prediction_intervals"] = intervals.to_dict("records")
    return {
        name: columns.table(rows.get(name, ())).assign(model=record.model)
        for name, columns in _BY_MODEL.items()
    }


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
) -> dict[str, Any]:
    """Return a row of agreement.csv for some of a model's pairs, chosen by `variable`."""
    cuts, _, factors = across.classes_of(record.criterion, settings, pairs, people)
    is_fitted = record.has_fitted_bias(variable, len(pairs))
    row = agreement(
        pairs,
        settings,
        cuts,
        bias_is_fitted=is_fitted,
        refitted=record.is_refitted,
        into_cuts=factors,
    )
    return {"model": record.model, **row}


def _without_flagged(fitted: Fitted, settings: Agreement) -> Iterator[dict[str, Any]]:
    packed = fitted.packed_unflagged
    for model, pairs in zip(packed["model"], unpack(packed), strict=True):
        if record := fitted.judged.get(model):
            row = {"model": model, "n": 0, "n_participants": 0}
            if len(pairs):
                unflagged = replace(record, judged_on=Extent.of(pairs))
                row = _agreement_row(unflagged, pairs, "activity", settings, fitted.participants)
            yield row | {"refitted": record.is_made_here and record.method != "daily"}
