"""The rows of bouts.csv."""

import pandas as pd

from kcalibrate.windows.epochs import BOUTS_AS_CUT

_NAMES = ["participant", "session", "activity"]


def with_epochs_kept(bouts: pd.DataFrame, kept: pd.DataFrame) -> pd.DataFrame:
    """Return the bouts with `n_kept`: how many of the `kept` epochs lie in each one's window."""
    bouts = bouts.reindex(columns=BOUTS_AS_CUT.names).reset_index(drop=True)
    counts = []
    if len(bouts):
        rows_of, start_s = kept.groupby(_NAMES).indices, kept["start_s"].to_numpy(float)
        for bout in bouts.itertuples():
            own_s = start_s[rows_of.get((bout.participant, bout.session, bout.activity), [])]
            counts.append(((own_s >= bout.window_start_s) & (own_s < bout.window_end_s)).sum())
    bouts.insert(bouts.columns.get_loc("left_out"), "n_kept", pd.Series(counts, dtype=int))
    return bouts
