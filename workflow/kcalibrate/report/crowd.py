"""A report on thousands of people shows distributions, and of single people only the flagged."""

from dataclasses import replace

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.record.flags import by_check, in_doubt
from kcalibrate.words.table import Table

MOST_PEOPLE = 200  # up to this many participants are all shown, one by one
MOST_FLAGGED = 100  # a larger cohort shows at most this many of its flagged participants
_MOST_ROWS, _LAST_ROWS = 300, 3  # the last rows stay, since they may sum up the others
_PERCENTILES = {"Least": 0, "5%": 0.05, "25%": 0.25, "Median": 0.5, "75%": 0.75, "95%": 0.95}
_PERCENTILES["Most"] = 1


def is_crowd(results: Results) -> bool:
    return len(results.dataset.participants) > MOST_PEOPLE


def singled_out(results: Results, most: int = MOST_FLAGGED) -> list[str]:
    """Return the flagged participants to show, those with the gravest kinds of flag first."""
    kinds = by_check(in_doubt(results.fitted.quality))
    return list(dict.fromkeys(name for *_, flags in kinds for name in flags["participant"]))[:most]


def who_is_shown(results: Results, shown: int) -> str:
    """Return a caption's sentence on which participants of a large cohort are shown."""
    flagged = in_doubt(results.fitted.quality)["participant"].nunique()
    if shown < flagged:
        return f"These are {shown} of the {flagged:,} flagged participants, with the gravest flags."
    return f"Of {len(results.dataset.participants):,} participants, only the flagged are shown."


def percentiles(by_person: pd.DataFrame) -> pd.DataFrame:
    """Return the percentiles of each column of `by_person`, as a row for each."""
    return by_person.quantile(list(_PERCENTILES.values())).T.set_axis(list(_PERCENTILES), axis=1)


def shortened(table: Table, results: Results) -> Table:
    """Return a large cohort's long table with rows left out for reading. Its file keeps every row."""
    if not is_crowd(results) or (rows := len(table.shown)) <= _MOST_ROWS:
        return table
    gap = pd.DataFrame([["…"] * table.shown.shape[1]], columns=table.shown.columns)
    shown = pd.concat([table.shown[: _MOST_ROWS - _LAST_ROWS], gap, table.shown[-_LAST_ROWS:]])
    caption = (
        f"{table.caption} Of {rows:,} rows, {_MOST_ROWS} are shown; the result files have all."
    )
    return replace(table, shown=shown.reset_index(drop=True), caption=caption.lstrip())
