"""Predictions outside the range that a model was fitted on."""

import numpy as np
import pandas as pd


def clipped(
    new: pd.DataFrame, training: pd.DataFrame, predictors: list[str], *, leave_out: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return `new` with numeric predictors held to their training range, and the cells moved.

    With `leave_out`, a person's own epochs do not count towards their range.
    """
    inside, moved = new.copy(), pd.DataFrame(index=new.index)
    for name in predictors:
        if not pd.api.types.is_numeric_dtype(training[name]):
            continue
        by_person, ends = training.groupby("participant")[name], []
        for extremes in (by_person.min().nsmallest(2), by_person.max().nlargest(2)):
            is_holder = (new["participant"] == extremes.index[0]) & leave_out
            ends.append(np.where(is_holder, extremes.iloc[-1], extremes.iloc[0]))
        inside[name] = np.clip(new[name].to_numpy(float), ends[0], ends[1])
        moved[name] = inside[name] != new[name]
    return inside, moved
