"""Passing and Bablok's (1983) line: a shifted median of the slopes between all two points.

Their shift turns the plane by 45°. So the line is that of Theil and Sen for the difference of the
two methods on their sum, and is computed so here. As in R's mcr, two middle slopes are averaged as
angles. SciPy's `theilslopes` holds all slopes in memory, and takes points to be independent.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from kcalibrate.agreement.statistics.moments import (
    FEWEST_FOR_INTERVAL,
    Estimate,
    jackknife_variance,
    pearson_r,
    people_df,
    without_each,
)
from kcalibrate.agreement.statistics.ties import levelled, sides_of
from kcalibrate.base.arrays import ROUNDING, Floats, Ints
from kcalibrate.base.storage.chunks import pieces

_MOST_LISTED = 600  # points; beyond, the slopes are sampled and counted, and never all listed
_SAMPLED, _SAMPLED_FOR_EACH_POINT = 100_000, 20
_TOLERANCE = 1e-7
_NO_WIDTH = 10 * _TOLERANCE


class _Slopes:
    """The pairwise slopes of the difference on the sum. Two points with the same sum have none."""

    def __init__(self, x: Floats, y: Floats) -> None:
        step = ROUNDING * np.abs(x + y).max()  # 0.1 + 0.2 is the same sum as 0.3 + 0
        sums, differences = levelled(y + x, step), levelled(y - x, step)
        self._order = np.lexsort((differences, sums)).astype(np.int32)
        self._sums, self._differences = sums[self._order], differences[self._order]
        self.are_all_listed = len(x) <= _MOST_LISTED
        first, second = np.triu_indices(len(x), 1) if self.are_all_listed else _sample(len(x))
        has_run = self._sums[second] != self._sums[first]
        first, second = first[has_run], second[has_run]
        self.listed = self._differences[second] - self._differences[first]
        self.listed /= self._sums[second] - self._sums[first]
        self.first, self.second = self._order[first], self._order[second]
        self._sorted = np.sort(self.listed)
        self.count = int(np.searchsorted(self._sums, self._sums).sum())

    def quantile(self, share: float) -> float:
        """Return a quantile of the listed slopes, which are a sample if the points are many."""
        return float(self._sorted[round(np.clip(share, 0, 1) * (len(self._sorted) - 1))])

    def at_rank(self, rank: float) -> float:
        """Return the slope at a rank among all slopes, from 1. A half rank lies between two."""
        if not 1 <= rank <= self.count:
            return np.nan
        if self.are_all_listed:
            both = self._sorted[[int(rank) - 1, int(np.ceil(rank)) - 1]]
            return float(both[0] if both[0] == both[1] else np.tan(np.arctan(both).mean()))
        from scipy.optimize import brentq

        def surplus(slope: float, slopes: _Slopes) -> float:
            return slopes._count_below(slope) - rank + 0.5

        low, high = (self.quantile(rank / self.count + side) for side in (-0.01, 0.01))
        low, high = low - _TOLERANCE, high + _TOLERANCE
        try:
            # SciPy keeps the function in a cycle, so one that held the slopes would keep them too.
            return float(brentq(surplus, low, high, (self,), xtol=_TOLERANCE))
        except ValueError:  # six standard errors of the sample, or beyond all that were sampled
            return np.nan

    def _count_below(self, slope: float) -> int:
        """Count the lower slopes: those whose two points have falling residuals from this one."""
        from scipy.stats import kendalltau

        n = len(self._sums)
        order = np.argsort(self._differences - slope * self._sums, kind="stable")
        return round((1 - kendalltau(np.arange(n), order).statistic) * n * (n - 1) / 4)


def _sample(n: int) -> NDArray[np.int32]:
    size = max(_SAMPLED, _SAMPLED_FOR_EACH_POINT * n)
    return np.random.default_rng(0).integers(0, n, (2, size), np.int32)


def _slope_of_y_on_x(slope: float) -> float:
    return (1 + slope) / (1 - slope) if abs(1 - slope) > _NO_WIDTH else np.nan


def passing_bablok(x: Floats, y: Floats, groups: Ints) -> tuple[Estimate, Estimate]:
    """The intercept and slope of y on x. The method holds only where y rises with x."""
    if not pearson_r(x, y) > 0:
        return Estimate(np.nan), Estimate(np.nan)
    slopes = _Slopes(x, y)
    median = slopes.at_rank((slopes.count + 1) / 2)
    slope, people = _slope_of_y_on_x(median), groups.max() + 1
    if not slope >= 0:
        return Estimate(np.nan), Estimate(np.nan)
    intercept = float(np.median(y - slope * x))
    if people < FEWEST_FOR_INTERVAL:
        return Estimate(intercept), Estimate(slope)
    if people < len(x):
        line = _with_repeated_pairs(x, y, groups, slopes, median)
    else:
        low, high = _ends_for_single_pairs(slopes, people)
        ends = np.sort([np.median(y - end * x) for end in (low, high)])
        line = Estimate(intercept, *map(float, ends)), Estimate(slope, low, high)
    # Rounded readings give many equal slopes, and an interval that lies among them has no width.
    is_tied = line[1].ci_high - line[1].ci_low <= _NO_WIDTH
    if is_tied and np.ptp(y - slope * x) > _NO_WIDTH * np.abs(x + y).max():
        return Estimate(intercept), Estimate(slope)
    return line


def _ends_for_single_pairs(slopes: _Slopes, n: int) -> tuple[float, float]:
    spread = ndtri(0.975) * np.sqrt(n * (n - 1) * (2 * n + 5) / 18)
    rank = (slopes.count + 1 - round(spread)) / 2
    return _bounded(slopes.at_rank(rank), slopes.at_rank(slopes.count + 1 - rank))


def _bounded(low: float, high: float) -> tuple[float, float]:
    """Return an interval's ends as slopes of y on x; NaN if it reaches the vertical."""
    is_bounded = low <= high < 1 - _NO_WIDTH
    return (_slope_of_y_on_x(low), _slope_of_y_on_x(high)) if is_bounded else (np.nan, np.nan)


def _with_repeated_pairs(
    x: Floats, y: Floats, groups: Ints, slopes: _Slopes, median: float
) -> tuple[Estimate, Estimate]:
    """Return the intercept and slope, with intervals that allow several pairs a person."""
    # Both are medians. As in Woodruff's interval, the share that lies above each is jackknifed over
    # participants, and its margin is read off the sorted values.
    slope, t = _slope_of_y_on_x(median), stdtrit(people_df(groups), 0.975)
    slope_shares = _share_above_without_each(slopes, median, groups)
    margin = t * np.sqrt(jackknife_variance(slope_shares))
    residuals = y - slope * x
    intercept = float(np.median(residuals))
    if np.isnan(margin):
        return Estimate(intercept), Estimate(slope)
    low, high = _bounded(slopes.quantile(0.5 - margin), slopes.quantile(0.5 + margin))

    tied = _NO_WIDTH * np.abs(x + y).max()
    residual_shares = without_each(sides_of(residuals, intercept, tied) / 2, groups)
    lower, upper = np.quantile(residuals, [0.25, 0.75])
    distances = np.abs(residuals - intercept)
    pivot = x[distances <= np.sort(distances)[max(2, len(x) // 3 - 1)] + tied].mean()
    tilts = slope_shares * (high - low) / (2 * margin) if margin else 0
    shifts = 2 * (upper - lower) * residual_shares - pivot * tilts
    reach = float(t * np.sqrt(jackknife_variance(shifts)))
    return (
        Estimate(intercept, intercept - reach, intercept + reach),
        Estimate(slope, float(np.minimum(low, slope)), float(np.maximum(high, slope))),
    )


def _share_above_without_each(slopes: _Slopes, median: float, groups: Ints) -> Floats:
    """Return the share of slopes above the median, less a half, without each person in turn."""
    people = groups.max() + 1
    above, listed = np.zeros(people), np.zeros(people)
    for part in pieces(len(slopes.listed)):
        first, second = groups[slopes.first[part]], groups[slopes.second[part]]
        sides = sides_of(slopes.listed[part], median, _NO_WIDTH) / 2
        for total, values in ((above, sides), (listed, np.ones(len(sides)))):
            total += values.sum() - np.bincount(first, values, people)
            total -= np.bincount(second, values * (first != second), people)
    with np.errstate(divide="ignore", invalid="ignore"):
        return above / listed
