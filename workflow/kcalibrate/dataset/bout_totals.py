"""Energy that the bouts sheet gives as one total for a whole bout."""

import pandas as pd

from kcalibrate.base.findings import Note
from kcalibrate.cohort.records import Cohort
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.deriving import DERIVED
from kcalibrate.dataset.wanted import wanted_by
from kcalibrate.quantities.named_units import named_in
from kcalibrate.windows.epochs import BOUT_S

_WHOLE = 0.99
_UNLIKE = (
    "It is the total of a whole bout, of which an epoch is {share}. Each epoch was given its share by "
    "time, as if the rate had been even. But expenditure rises at a bout's start, so a bout's mean lies "
    "below its later minutes, and that is no error of the device. To compare like with like, analyse "
    "whole bouts, without `windows`."
)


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
) -> list[Note]:
    """Return the notes on those totals that the study uses."""
    used = {origins.get(name, name) for name in wanted_by(settings)}
    notes = []
    for name in (name for name in totals if name in used):
        shares = _shares(epochs)[epochs[name].notna()]
        text = f"The column {name} was one total for each whole bout"
        if (shares < _WHOLE).any():
            low, high = f"{shares.min():.0%}", f"{shares.max():.0%}"
            share = low if low == high else f"{low} to {high}"
            notes.append(Note("caution", name, _UNLIKE.format(share=share)))
            text += ", and was spread evenly over it, although only a part was taken as an epoch"
        notes.append(Note("assumption", DERIVED, f"{text}."))
    return notes


def _shares(epochs: pd.DataFrame) -> pd.Series:
    return ((epochs["end_s"] - epochs["start_s"]) / epochs[BOUT_S]).astype(float)
