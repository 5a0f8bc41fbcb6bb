"""Rates that each hold over a span of time."""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.tables.clock import Clock

TOTAL, ACTIVE = "ee_kj_min", "aee_kj_min"
Span = tuple[float, float]


class Rates(NamedTuple):
    """A value over each span. The spans are in order, and do not overlap."""

    start_s: Floats
    end_s: Floats
    values: Floats

    def at(self, time_s: Floats) -> Floats:
        """Return the value at each time, or NaN where no span holds it."""
        if not len(self.values):
            return np.full(len(time_s), np.nan)
        rows = np.searchsorted(self.start_s, time_s, side="right") - 1
        return np.where((rows >= 0) & (time_s < self.end_s[rows]), self.values[rows], np.nan)

    def only(self, rows: Mask) -> "Rates":
        return Rates(*(column[rows] for column in self))

    def recording(self, signal: str, clock: Clock | None, zero_s: float = 0) -> Recording:
        """Return a recording of the spans that have a value and a length. `clock` is that of `zero_s`."""
        kept = np.isfinite(self.values) & (self.end_s > self.start_s)
        start_s, end_s = self.start_s[kept] - zero_s, self.end_s[kept] - zero_s
        channels, sampling = {signal: self.values[kept]}, Sampling(kind="irregular")
        return Recording(start_s, channels, clock, sampling, intervals_s=(start_s, end_s))


NO_RATES = Rates(*np.empty((3, 0)))


def kj_min(kcal: Floats, seconds: Floats) -> Floats:
    nothing = np.full(len(kcal), np.nan)
    return np.divide(60 * KJ_PER_KCAL * kcal, seconds, out=nothing, where=seconds > 0)


def summed(start_s: Floats, end_s: Floats, values: Floats) -> Rates:
    """Return spans in any order, cut at each other's ends. Where they overlap, their values add up."""
    edges_s, at = np.unique(np.concatenate([start_s, end_s]), return_inverse=True)
    totals = np.cumsum(np.bincount(at, np.concatenate([values, -values]), len(edges_s)))[:-1]
    counts = np.cumsum(np.bincount(at, np.repeat([1.0, -1], len(values)), len(edges_s)))[:-1]
    is_held = counts > 0
    return Rates(edges_s[:-1][is_held], edges_s[1:][is_held], totals[is_held].round(9).clip(0))


def added(first: Rates, second: Rates) -> Rates:
    """Return the sum of two rates, which is NaN unless both have a value."""
    edges_s = np.unique(np.concatenate([*first[:2], *second[:2]]))
    return Rates(edges_s[:-1], edges_s[1:], first.at(edges_s[:-1]) + second.at(edges_s[:-1]))


def overlaid(first: Rates, second: Rates) -> Rates:
    """Return the first rates, and the second where the first have none."""
    edges_s = np.unique(np.concatenate([*first[:2], *second[:2]]))
    values = first.at(edges_s[:-1])
    values = np.where(np.isnan(values), second.at(edges_s[:-1]), values)
    return Rates(edges_s[:-1], edges_s[1:], values).only(~np.isnan(values))
