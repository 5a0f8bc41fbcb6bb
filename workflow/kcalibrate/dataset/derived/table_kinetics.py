"""`<column>_tau<N>s` in a ready table."""

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import key
from kcalibrate.quantities.columns import grows_with_epoch
from kcalibrate.signals.kinetics import lagged_means

REMEDY = "Give every row a number, and start_s and end_s on one clock for each session."


def through_a_lag(table: pd.DataFrame, column: str, tau_s: float) -> pd.Series:
    """Return a column through a first-order lag. A value holds for its row; sessions start afresh."""
    if not pd.api.types.is_numeric_dtype(table[column]):
        raise UnsupportedError(f"{column} holds text, which has no kinetics")
    rows = table.dropna(subset=[column, "start_s", "end_s"]).sort_values("start_s", kind="stable")
    if rows.empty:
        raise UnsupportedError("kinetics need to know when each row starts and ends")
    lagged = pd.Series(np.nan, table.index)
    for _, session in rows.groupby(["participant", "session"]):
        start_s, end_s, values = session[["start_s", "end_s", column]].to_numpy(float).T
        if (end_s <= start_s).any() or (start_s[1:] < end_s[:-1] - 1e-3).any():
            raise UnsupportedError(
                "kinetics need rows that follow one another, but those of participant "
                f"{session['participant'].iloc[0]} overlap or have no length"
            )
        per = end_s - start_s if grows_with_epoch(key(column)) else 1
        lagged[session.index] = per * lagged_means(start_s, end_s, values / per, tau_s)
    return lagged
