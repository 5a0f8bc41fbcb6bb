"""A signal's mean in each epoch, and how much of the epoch it covers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.storage.chunks import each_group, search
from kcalibrate.signals.signal import TOLERANCE_S, Signal


class Measure(NamedTuple):
    """A value for each epoch, and the share of the epoch on which it rests."""

    values: Floats
    coverage: Floats


def average(signal: Signal, start_s: Floats, end_s: Floats) -> Measure:
    """Return each epoch's mean: plainly of regular samples, and by time covered of breaths.

    A regular sample that outlasts the epoch counts like a breath, for the time it covers.
    """
    if (values := as_recorded(signal, start_s, end_s)) is not None:
        return Measure(values, 1.0 - np.isnan(values))
    covered_s, length_s = time_covered_s(signal, start_s, end_s), end_s - start_s
    plain = length_s * (signal.rate_hz or 0) > 1 - TOLERANCE_S
    means = _plain_means(signal, start_s, end_s) if plain.any() else np.empty(len(plain))
    if not plain.all():
        near = _samples_near(signal, start_s, end_s)
        areas = _integral(near, near.values, start_s, end_s)
        times_s = _integral(near, np.ones(len(near)), start_s, end_s)
        means = np.where(plain, means, _ratio(areas, times_s))
    return Measure(means, np.where(np.isnan(means), 0, covered_s / length_s))


def summarise(
    signal: Signal, start_s: Floats, end_s: Floats, summary: Callable[[Signal], float]
) -> Measure:
    """Return the summary of the beats or breaths that end in each epoch."""
    firsts, lasts = (np.searchsorted(signal.end_s, t - TOLERANCE_S) for t in (start_s, end_s))
    values = np.array([summary(signal.take(rows)) for rows in map(slice, firsts, lasts)])
    share = time_covered_s(signal, start_s, end_s) / (end_s - start_s)
    return Measure(values, np.where(np.isnan(values), 0, share))


def as_recorded(signal: Signal, start_s: Floats, end_s: Floats) -> Floats | None:
    """Each epoch's own sample or NaN, if the epochs are the recording's, as minutes often are."""
    if not signal.rate_hz or len(start_s) < 2:
        return None
    step_s = end_s[0] - start_s[0]
    if abs(step_s * signal.rate_hz - 1) > TOLERANCE_S or (start_s[1:] != end_s[:-1]).any():
        return None
    rows = slice(
        signal.end_s.searchsorted(start_s[0], "right"), signal.start_s.searchsorted(end_s[-1])
    )
    sample_start_s, sample_end_s = signal.start_s[rows], signal.end_s[rows]
    has_gaps = len(sample_start_s) != len(start_s)
    epochs = start_s[:-1].searchsorted(sample_start_s) if has_gaps else slice(None)
    if (sample_start_s != start_s[epochs]).any() or (sample_end_s != end_s[epochs]).any():
        return None
    values = np.full(len(start_s), np.nan)
    values[epochs] = signal.values[rows]
    return values


def usual_step_s(signal: Signal) -> float:
    """The time that one sample covers."""
    if signal.rate_hz:
        return 1 / signal.rate_hz
    return float(np.median(signal.end_s - signal.start_s)) if len(signal) else 0


def rows_of(signal: Signal, start_s: Floats, end_s: Floats) -> tuple[Ints, Ints]:
    """Return, for each epoch, the first row that starts in it and the row after its last."""
    first = search(signal.start_s, start_s - TOLERANCE_S)
    return first, search(signal.start_s, end_s - TOLERANCE_S)


def _plain_means(signal: Signal, start_s: Floats, end_s: Floats) -> Floats:
    first, last = rows_of(signal, start_s, end_s)
    sums = np.zeros(len(first))

    def fill(epochs: slice) -> None:
        low, high = first[epochs].min(), last[epochs].max()
        values = np.append(signal.values[low:high], 0)  # so that the last end is a row
        ends = np.column_stack([first[epochs], last[epochs]]).ravel() - low
        sums[epochs] = np.add.reduceat(values, ends)[::2]

    each_group(fill, first)
    return _ratio(sums, (last - first).astype(float))


def time_covered_s(signal: Signal, start_s: Floats, end_s: Floats) -> Floats:
    stretches = _samples_near(signal.stretches, start_s, end_s)
    return _integral(stretches, stretches.values, start_s, end_s)


def _samples_near(signal: Signal, start_s: Floats, end_s: Floats) -> Signal:
    """The samples that touch the epochs' span."""
    first = np.searchsorted(signal.end_s, start_s.min() - TOLERANCE_S)
    return signal.take(slice(first, np.searchsorted(signal.start_s, end_s.max())))


def _integral(signal: Signal, heights: Floats, start_s: Floats, end_s: Floats) -> Floats:
    """The area in each epoch under steps of these heights, which are zero in gaps."""
    if not len(signal):
        return np.zeros(len(start_s))
    areas = np.append(0, np.cumsum(heights * (signal.end_s - signal.start_s)))

    def until(time_s: Floats) -> Floats:
        current = np.minimum(np.searchsorted(signal.end_s, time_s), len(signal) - 1)
        begun_s = np.minimum(time_s, signal.end_s[current]) - signal.start_s[current]
        return areas[current] + heights[current] * np.maximum(begun_s, 0)

    return until(end_s) - until(start_s)


def _ratio(totals: Floats, weights: Floats) -> Floats:
    return np.divide(totals, weights, out=np.full(len(totals), np.nan), where=weights > TOLERANCE_S)
