"""A signal's mean in each epoch, and how much of the epoch it covers."""

from typing import NamedTuple

import numpy as np

from kcalibrate.arrays import Floats
from kcalibrate.readers.signal import TOLERANCE_S, Signal


class Measure(NamedTuple):
    """A value for each epoch, and the share of the epoch on which it rests."""

    values: Floats
    coverage: Floats


def average(signal: Signal, start_s: Floats, end_s: Floats) -> Measure:
    """Regular samples are averaged plainly, breaths by the time that each covers.

    A regular sample that outlasts the epoch counts like a breath, for the time it covers.
    """
    covered_s = time_covered_s(signal, start_s, end_s)
    length_s = end_s - start_s
    means = _ratio(_integral(signal, signal.values, start_s, end_s), covered_s)
    if signal.rate_hz:
        first = np.searchsorted(signal.start_s, start_s - TOLERANCE_S)
        last = np.searchsorted(signal.start_s, end_s - TOLERANCE_S)
        sums = np.array([signal.values[a:b].sum() for a, b in zip(first, last, strict=True)])
        plain = length_s * signal.rate_hz > 1 - TOLERANCE_S
        means = np.where(plain, _ratio(sums, (last - first).astype(float)), means)
    return Measure(means, np.where(np.isnan(means), 0, covered_s / length_s))


def time_covered_s(signal: Signal, start_s: Floats, end_s: Floats) -> Floats:
    return _integral(signal, np.ones(len(signal)), start_s, end_s)


def _integral(signal: Signal, heights: Floats, start_s: Floats, end_s: Floats) -> Floats:
    """The area in each epoch under steps of these heights, which are zero in gaps."""
    firsts = np.searchsorted(signal.end_s, start_s, side="right")
    lasts = np.searchsorted(signal.start_s, end_s)
    areas = np.empty(len(start_s))
    for i, rows in enumerate(map(slice, firsts, lasts)):
        until_s = np.minimum(signal.end_s[rows], end_s[i])
        areas[i] = heights[rows] @ (until_s - np.maximum(signal.start_s[rows], start_s[i]))
    return areas


def _ratio(totals: Floats, weights: Floats) -> Floats:
    return np.divide(totals, weights, out=np.full(len(totals), np.nan), where=weights > TOLERANCE_S)
