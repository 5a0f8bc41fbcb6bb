"""Choosing epochs by activity, or by the group that a study puts the activity in."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.names import matches

GROUP = "activity_group"
ALL = "all"  # the subset of agreement.csv that holds every activity


def group_of(activities: pd.Series, groups: Mapping[str, list[str]]) -> pd.Series:
    """Return the last group that fits each activity; empty text if none does."""
    distinct = activities.unique()
    last = {name: group for group in groups for name in distinct if matches(name, groups[group])}
    return activities.map({name: last.get(name, "") for name in distinct}).astype("str")


def among(table: pd.DataFrame, patterns: list[str] | None) -> Mask:
    """Mark the rows whose activity or group fits a pattern. None for patterns marks every row."""
    chosen = np.full(len(table), patterns is None)
    for column in {"activity", GROUP} & set(table.columns):
        names = [name for name in table[column].unique() if name and matches(name, patterns or [])]
        chosen |= table[column].isin(names).to_numpy()
    return chosen
