"""Energy that a device gives as amounts over spans of time, as a rate in each span."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats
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

    def recording(self, signal: str, clock: Clock | None, zero_s: float = 0) -> Recording:
        """Return a recording of the spans that have a value and a length. `clock` is that of `zero_s`."""
        kept = np.isfinite(self.values) & (self.end_s > self.start_s)
        start_s, end_s = self.start_s[kept] - zero_s, self.end_s[kept] - zero_s
        channels, sampling = {signal: self.values[kept]}, Sampling(kind="irregular")
        return Recording(start_s, channels, clock, sampling, intervals_s=(start_s, end_s))


class Lap(NamedTuple):
    start_s: float
    end_s: float
    kcal: float


def kj_min(kcal: Floats, seconds: Floats) -> Floats:
    nothing = np.full(len(kcal), np.nan)
    return np.divide(60 * KJ_PER_KCAL * kcal, seconds, out=nothing, where=seconds > 0)


def from_laps(laps: Sequence[Lap], pauses: Sequence[Span], within: Span | None) -> Rates:
    """Return each lap's total, spread evenly over the time in which its timer ran.

    Where every lap has 0, the device made no estimate.
    """
    laps = sorted(laps) if any(lap.kcal > 0 for lap in laps) else []
    rows = []
    for lap, next_s in zip(laps, [*(lap.start_s for lap in laps[1:]), np.inf], strict=False):
        running = _without_pauses(pauses, lap.start_s, min(lap.end_s, next_s))
        running_s = sum(end_s - start_s for start_s, end_s in running)
        rows += [(*span, lap.kcal, running_s) for span in running if lap.kcal >= 0]
    start_s, end_s, kcal, seconds = np.array(rows, dtype=float).reshape(-1, 4).T
    within = within or (-np.inf, np.inf)
    return Rates(start_s.clip(*within), end_s.clip(*within), kj_min(kcal, seconds))


def _without_pauses(pauses: Sequence[Span], start_s: float, end_s: float) -> list[Span]:
    running = []
    for stop_s, resume_s in [*sorted(pauses), (end_s, end_s)]:
        if min(stop_s, end_s) > start_s:
            running.append((start_s, min(stop_s, end_s)))
        start_s = max(start_s, resume_s)
    return running


def from_running_sum(time_s: Floats, kcal: Floats, gap_s: float) -> Rates:
    """Return rates from each rise to the next, as the sum is in whole kcal. A fall or gap has none."""
    is_break = (np.diff(time_s) > gap_s) | (np.diff(kcal) < 0)
    breaks = np.flatnonzero(is_break)
    knots = np.unique([0, *np.flatnonzero(np.diff(kcal)) + 1, *breaks, *breaks + 1, len(kcal) - 1])
    rates = kj_min(np.diff(kcal[knots]), np.diff(time_s[knots]))
    rates[is_break[knots[:-1]]] = np.nan
    return Rates(time_s[knots[:-1]], time_s[knots[1:]], rates)


def summed(start_s: Floats, end_s: Floats, values: Floats) -> Rates:
    """Return spans in any order, cut at each other's ends. Where they overlap, their values add up."""
    edges_s, at = np.unique(np.concatenate([start_s, end_s]), return_inverse=True)
    totals = np.cumsum(np.bincount(at, np.concatenate([values, -values]), len(edges_s)))[:-1]
    counts = np.cumsum(np.bincount(at, np.repeat([1, -1], len(values)), len(edges_s)))[:-1]
    is_held = counts > 0
    return Rates(edges_s[:-1][is_held], edges_s[1:][is_held], totals[is_held].round(9).clip(0))


def added(first: Rates, second: Rates) -> Rates:
    """Return the sum of two rates, which is NaN unless both have a value."""
    edges_s = np.unique(np.concatenate([*first[:2], *second[:2]]))
    return Rates(edges_s[:-1], edges_s[1:], first.at(edges_s[:-1]) + second.at(edges_s[:-1]))


def as_phases(laps: Sequence[Lap], zero_s: float) -> list[tuple[float, str]]:
    """Return `lap 1`, `lap 2` and so on. Each ends where the next begins, unless a second lies between."""
    phases = []
    pairs = itertools.zip_longest(sorted(laps), sorted(laps)[1:])
    for number, (lap, following) in enumerate(pairs, start=1):
        phases.append((lap.start_s - zero_s, f"lap {number}"))
        if following is None or following.start_s > lap.end_s + 1:
            phases.append((lap.end_s - zero_s, ""))
    return phases
