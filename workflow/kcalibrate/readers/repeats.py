"""Rows that a recording holds twice, and fast samples that share a time stamp."""

from collections.abc import Callable, Sequence

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.storage.chunks import ROWS, groups, pieces

_WINDOW, _MOST_WINDOWS = 10, 4000
_MOST_COPIES, _MOST_TRIED = 3, 10
_SLOWEST_STEP_S, _COARSEST_TICK_S = 0.2, 0.5
_FEWEST_DISTINCT, _FEWEST_CHANGES = 10, 20  # a steady heart rate repeats itself by chance


def pasted_twice(columns: Sequence[Floats], name_row: Callable[[int], str]) -> list[str]:
    """Return a warning if a run of rows comes again, in a file whose rows have no times to show it."""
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
    """Return the likeliest rows of a copy's original, each with the distance to the copy."""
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
    """Return rows that a copy shares with its original, wherever it lies: each stretch's highest."""
    count = len(values) - _WINDOW + 1
    size = min(-(-count // _MOST_WINDOWS), ROWS)
    highest = []
    for rows in pieces(count // size * size, ROWS // size * size):
        stretches = values[rows].reshape(-1, size)
        highest.append(np.arange(rows.start, rows.stop, size) + stretches.argmax(axis=1))
    return np.concatenate(highest)


def _run_around(columns: Sequence[Floats], row: int, lag: int) -> tuple[int, int]:
    """Return the first row, and the one after the last, that equal those `lag` rows later."""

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


def spread(time_s: Floats) -> Floats | None:
    """Return times in which the rows of one stamp take the free places after it, or else before it.

    Samples share a stamp when a packet is stamped on arrival. The result is None if the rows are no
    fast samples, but such as breaths, or if stamps lack their fractions.
    """
    firsts = np.flatnonzero(np.diff(time_s, prepend=-np.inf) > 0)
    if len(firsts) < 3:
        return None
    stamps_s, counts = time_s[firsts], np.diff(firsts, append=len(time_s))
    between_s = np.diff(stamps_s)
    is_unbroken = between_s <= 2 * (counts[:-1] + counts[1:]) * np.median(between_s / counts[:-1])
    step_s = between_s[is_unbroken].sum() / counts[:-1][is_unbroken].sum()
    if step_s > _SLOWEST_STEP_S or np.median(between_s) > _COARSEST_TICK_S:
        return None
    after_s, before_s = np.append(between_s, np.inf), np.append(0, between_s)
    needed_s = (counts - 0.5) * step_s
    goes_back = (after_s < needed_s) & (before_s >= needed_s) & (np.append(1, counts[:-1]) == 1)
    apart_s = np.where(goes_back, step_s, np.minimum(step_s, after_s / counts))
    starts_s = stamps_s - goes_back * (counts - 1) * step_s
    places = np.arange(len(time_s)) - np.repeat(firsts, counts)
    return np.repeat(starts_s, counts) + places * np.repeat(apart_s, counts)
