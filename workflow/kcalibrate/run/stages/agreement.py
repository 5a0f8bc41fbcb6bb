"""From each model's pairs to their statistics."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from kcalibrate.agreement import across, summary, tables
from kcalibrate.agreement.standings import comparisons, standings
from kcalibrate.agreement.summary import agreement
from kcalibrate.agreement.tables import Statistics
from kcalibrate.agreement.uneven import limits_by_intensity
from kcalibrate.base.findings import Note, note_table
from kcalibrate.base.packed import unpack
from kcalibrate.base.store import stack
from kcalibrate.config.schema import Agreement
from kcalibrate.models.record import Extent, ModelRecord
from kcalibrate.models.tables import Fitted

_NO_REPLICATES = (
    "`true_value: constant` takes a person's epochs for replicates of one value. Several activities, "
    "or a criterion that moves with the estimate, are no replicates, so these limits let it vary."
)


def measure_agreement(fitted: Fitted, settings: Agreement, *, rank_equations: bool) -> Statistics:
    overall, confusion, notes, limits = [], [], [], [tables.LIMITS.table()]
    individual: list[tuple[object, ...]] = []
    people = fitted.participants
    for model, record in fitted.judged.items():
        pairs = fitted.predictions_of(model)
        rows = [
            {"subset": subset, **_row(record, part, "activity", settings, people)}
            for subset, part in summary.subsets_of(pairs).items()
        ]
        overall += rows
        individual += summary.individual_rows(model, pairs)
        classes = across.classes_of(record.criterion, settings, pairs, people)
        if classes.cuts:
            confusion += across.confusion_rows(model, pairs, classes)
        if summary.follows_intensity(rows[0]):
            limits.append(_limits(pairs).assign(model=model)[tables.LIMITS.names])
        if settings.true_value == "constant" and any("varies" in row["loa_method"] for row in rows):
            notes.append(Note("caution", f"Model {record.label}", _NO_REPLICATES))
    subgroups = [
        {
            "variable": variable,
            "subset": level,
            **_row(fitted.judged[model], part, variable, settings, people),
        }
        for model, variable, level, part in across.subgroups(fitted, settings)
    ]
    ranks = tables.STANDINGS.table(standings(fitted, with_hidden=rank_equations))
    words = ["ci_method", "lacks", "not_ranked"]
    return Statistics(
        agreement=tables.AGREEMENT.table(overall),
        individual=tables.INDIVIDUAL.table(individual),
        comparisons=tables.COMPARISONS.table(comparisons(fitted, settings.reference)),
        standings=ranks.astype(dict.fromkeys(words, "str")).fillna(dict.fromkeys(words, "")),
        subgroups=tables.SUBGROUPS.table(subgroups),
        classes=tables.CLASSES.table(confusion),
        limits_by_intensity=stack(limits),
        without_flagged=tables.WITHOUT_FLAGGED.table(_without_flagged(fitted, settings)),
        notes=stack([fitted.notes, note_table(notes)]),
    )


def _row(
    record: ModelRecord,
    pairs: pd.DataFrame,
    variable: str,
    settings: Agreement,
    people: pd.DataFrame,
) -> dict[str, Any]:
    """`variable` is that by which these pairs were chosen from the model's."""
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
                row = _row(unflagged, pairs, "activity", settings, fitted.participants)
            yield row | {"refitted": record.is_made_here and record.method != "daily"}


def _limits(pairs: pd.DataFrame) -> pd.DataFrame:
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    groups = pd.factorize(pairs["participant"])[0]
    return limits_by_intensity((measured + predicted) / 2, predicted - measured, groups)
