"""Energy that the bouts sheet gives as one total for a whole bout."""

import pandas as pd

from kcalibrate.cohort.records import Cohort
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.derived.wanted import wanted_by
from kcalibrate.quantities.named_units import named_in
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import PartOfTotal
from kcalibrate.record.steps import BoutTotal
from kcalibrate.windows.epochs import BOUT_S

_WHOLE = 0.99


def share_out(epochs: pd.DataFrame, cohort: Cohort, settings: TableSettings) -> list[str]:
    """Give each epoch its share of the bout's totals, and return the names of those columns.

    A name that only ends in a unit, such as `meal_kcal`, counts if the study takes it for energy spent.
    """
    if BOUT_S not in epochs or not cohort.bouts:
        return []
    spent = {*settings.criteria, *(model.column for model in settings.models.values())}
    totals = [
        name
        for name in cohort.bouts[0].traits
        if (named := named_in(name)) and named.scale.is_total and (named.is_ours or name in spent)
        if pd.api.types.is_numeric_dtype(epochs[name])
    ]
    epochs[totals] = epochs[totals].mul(_shares(epochs), axis=0)
    return totals


def notes_on(
    totals: list[str], epochs: pd.DataFrame, settings: TableSettings, origins: dict[str, str]
) -> list[Fact]:
    """Return the notes on those totals that the study uses."""
    used = {origins.get(name, name) for name in wanted_by(settings)}
    notes: list[Fact] = []
    for name in (name for name in totals if name in used):
        shares = _shares(epochs)[epochs[name].notna()]
        if is_spread := bool((shares < _WHOLE).any()):
            notes.append(PartOfTotal(name, (shares.min(), shares.max())))
        notes.append(BoutTotal(name, is_spread))
    return notes


def _shares(epochs: pd.DataFrame) -> pd.Series:
    return ((epochs["end_s"] - epochs["start_s"]) / epochs[BOUT_S]).astype(float)
