"""People and cohorts without the criterion, for a paper that calibrates without it."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from kcalibrate.base.errors import InputError
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.record.of_data import NoCriterion
from kcalibrate.record.record import Record
from kcalibrate.windows.groups import among


def without_absent_criterion(
    candidates: Candidates, settings: TableSettings, place: str
) -> tuple[Candidates, TableSettings]:
    """Drop the criterion from a study in which no one has it, if the study has days."""
    criterion = settings.criterion
    if not criterion or not (why := candidates.why_absent(criterion)):
        return candidates, settings
    if any(model.formula for model in settings.models.values()) or candidates.inputs.offers.empty:
        return candidates, settings
    if not settings.free_living:
        remedy = (
            f"{candidates.remedy(criterion)} To estimate days without it, add `free_living: {{}}`."
        )
        raise InputError(f"{place}.criterion", f"no epoch has {criterion}: {why}", remedy)
    if not candidates.minute_outline.people:
        return candidates, settings
    record = Record.holding([NoCriterion(criterion, why)]) + candidates.inputs.record
    return (
        replace(candidates, inputs=replace(candidates.inputs, record=record)),
        settings.model_copy(update={"criterion": ""}),
    )


def calibrating_unmeasured(
    epochs: pd.DataFrame, criterion: str, tests: Collection[str], with_days: Collection[str]
) -> pd.Series:
    """Mark a measured person's tests that lack the criterion, and all epochs of others with days."""
    person, bout = (
        epochs.groupby(keys)[criterion].transform("count") > 0
        for keys in ("participant", ["participant", "session", "activity"])
    )
    is_test = among(epochs, list(tests))
    return (person & ~bout & is_test) | (~person & epochs["participant"].isin(with_days))
