"""Rows that a recording holds twice."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.storage.chunks import ROWS, gather, groups, pieces

_WINDOW, _MOST_WINDOWS = 10, 4000
_MOST_COPIES, _MOST_TRIED = 3, 10
_FEWEST_DISTINCT, _FEWEST_CHANGES = 10, 20  # a steady heart rate repeats itself by chance


def single_rows(count: int, channels: Iterable[np.ndarray], same_time: Ints) -> Mask | None:
    """The rows to keep, if each row in `same_time` is followed by its exact copy.

    Where some differ, the stamps are merely coarse, and those that agree do so by chance.
    """
    if not len(same_time):
        return None
    for values in channels:
        first, second = gather(values, same_time), gather(values, same_time + 1)
        if not np.array_equal(first, second, equal_nan=True):
            return None
    kept = np.ones(count, bool)
    kept[same_time + 1] = False
    return kept


def copies_warning(kept: Mask) -> str:
    count = np.count_nonzero(~kept)
    return f"Rows that repeat the row before, with its time, were left out: {count}."


def pasted_twice(columns: Sequence[Floats], name_row: Callable[[int], str]) -> list[str]:
    """A warning if a run of rows comes again, in a file whose rows have no times to show it."""
    if len(columns[0]) < 2 * _WINDOW:
        return []
    for row, lag in _matching_windows(columns):
        first, end = _run_around(columns, row, lag)
        run = np.column_stack([column[first : min(end, first + 10_000)] for column in columns])
        run = np.nan_to_num(run)
        is_varied = len(np.unique(run, axis=0)) >= _FEWEST_DISTINCT
        if is_varied and np.count_nonzero(np.diff(run, axis=0)) >= _FEWEST_CHANGES:
            return [
                f"The {end - first:,} rows from {name_row(first + lag)} repeat those from "
                f"{name_row(first)} exactly. If they were pasted twice, they count twice and make "
                "all later rows late: delete them, or export the file again."
            ]
    return []


def _matching_windows(columns: Sequence[Floats]) -> list[tuple[int, int]]:
    """The likeliest rows at which a copy's original lies, each with the distance to the copy."""
    starts = _landmarks(columns[0])
    rows = starts[:, None] + np.arange(_WINDOW)
    windows = np.vstack(
        [np.hstack([column[rows[run]] for column in columns]) for run in groups(starts)]
    )
    windows = np.nan_to_num(windows).clip(-1e100, 1e100)
    is_varied = np.count_nonzero(np.diff(windows[:, :_WINDOW]), axis=1) > 1
    is_varied |= np.count_nonzero(np.diff(windows[:, -_WINDOW:]), axis=1) > 1
    prints = (windows[is_varied] * np.sqrt(2.5 + np.arange(windows.shape[1]))).sum(axis=1)
    _, firsts, which, counts = np.unique(prints, True, True, True)
    originals, starts = starts[is_varied][firsts[which]], starts[is_varied]
    # What comes again and again is a test signal or a machine's, and no slip of the hand.
    is_copy = (starts > originals) & (counts[which] <= _MOST_COPIES)
    originals, lags = originals[is_copy], (starts - originals)[is_copy]
    lags, at, votes = np.unique(lags, return_index=True, return_counts=True)
    return [(int(originals[at[i]]), int(lags[i])) for i in np.argsort(-votes)[:_MOST_TRIED]]


def _landmarks(values: Floats) -> Ints:
    """Rows that a copy shares with its original, wherever it lies: the highest of each stretch."""
    count = len(values) - _WINDOW + 1
    size = min(-(-count // _MOST_WINDOWS), ROWS)
    highest = []
    for rows in pieces(count // size * size, ROWS // size * size):
        stretches = values[rows].reshape(-1, size)
        highest.append(np.arange(rows.start, rows.stop, size) + stretches.argmax(axis=1))
    return np.concatenate(highest)


def _run_around(columns: Sequence[Floats], row: int, lag: int) -> tuple[int, int]:
    """The first row, and the one after the last, that equal those `lag` rows later."""

    def agreeing(parts: list[tuple[Floats, Floats]]) -> int:
        most = min(lag, *map(len, parts[0]))
        for rows in pieces(most):
            same = [
                (a[rows] == b[rows]) | (np.isnan(a[rows]) & np.isnan(b[rows])) for a, b in parts
            ]
            if not (agree := np.all(same, axis=0)).all():
                return rows.start + int(agree.argmin())
        return most

    first = row - agreeing([(c[:row][::-1], c[: row + lag][::-1]) for c in columns])
    return first, first + agreeing([(c[first:], c[first + lag :]) for c in columns])
