"""Predictions outside the range that a model was fitted on."""

import numpy as np
import pandas as pd

from kcalibrate.arrays import Mask


def clipped(
    new: pd.DataFrame, training: pd.DataFrame, predictors: list[str], *, leave_out: bool
) -> tuple[pd.DataFrame, Mask]:
    """`new` with each numeric predictor held to its training range, and the rows that moved.

    With `leave_out`, a person's own epochs do not count towards their range.
    """
    inside, moved = new.copy(), np.zeros(len(new), bool)
    for name in predictors:
        if not pd.api.types.is_numeric_dtype(training[name]):
            continue
        by_person, ends = training.groupby("participant")[name], []
        for extremes in (by_person.min().nsmallest(2), by_person.max().nlargest(2)):
            is_holder = (new["participant"] == extremes.index[0]) & leave_out
            ends.append(np.where(is_holder, extremes.iloc[-1], extremes.iloc[0]))
        inside[name] = np.clip(new[name].to_numpy(float), ends[0], ends[1])
        moved |= (inside[name] != new[name]).to_numpy()
    return inside, moved
