"""One person's own line, from a few of their epochs.

For any calibration of a person, a paper's too: `own_line(x, y)` fits it, or raises
UnsupportedError with the reason (too few epochs, no spread, not rising). `line.at(x)` applies it
without running far past its data, and `line.is_outside(x)` tells where it extrapolates.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.errors import UnsupportedError

FEWEST_FOR_A_LINE = 3
REACH = 2  # how many times the width of its data a line is followed beyond either end
_LEAST_SPREAD = 0.01  # that width, as a share of the largest value
_PENALTIES = np.append(10.0 ** np.arange(-2, 3.1, 0.5), 1e9)  # the last keeps the group's line
_PIVOTS_SD = (0, 1, 2)


@dataclass(frozen=True)
class OwnLine:
    intercept: float
    slope: float
    low: float  # the range of x on which it was fitted
    high: float

    def at(self, x: Floats) -> Floats:
        """Return the line at x, the group's estimate. Past its reach it goes on with slope 1."""
        margin = REACH * (self.high - self.low)
        inside = np.clip(x, self.low - margin, self.high + margin)
        return self.intercept + self.slope * inside + (x - inside)

    def is_outside(self, x: Floats) -> Mask:
        return (x < self.low) | (x > self.high)


def own_offset(x: Floats, y: Floats) -> OwnLine:
    """Return the line of slope 1 that adds the person's mean error to x."""
    return OwnLine(float(np.mean(y - x)), 1, float(x.min()), float(x.max()))


def own_line(x: Floats, y: Floats, fewest: int = FEWEST_FOR_A_LINE) -> OwnLine:
    """Return the least-squares line of y on x, which must rise."""
    if len(x) < fewest:
        raise UnsupportedError(f"a line needs {fewest} epochs, and there are only {len(x)}")
    if np.ptp(x) <= _LEAST_SPREAD * np.abs(x).max():
        raise UnsupportedError("the epochs are all of one intensity, which gives no slope")
    centred = x - x.mean()
    slope = float(centred @ (y - y.mean()) / (centred @ centred))
    if slope <= 0:
        raise UnsupportedError(f"the line does not rise (slope {slope:.3g})")
    return OwnLine(float(y.mean() - slope * x.mean()), slope, float(x.min()), float(x.max()))


@dataclass(frozen=True)
class Shrinkage:
    """Ridge penalties on a person's departure from the usual line: in level at `pivot`, and slope.

    Each weighs as much as so many epochs of the person's own, one `scale` from the pivot.
    """

    usual_intercept: float
    usual_slope: float
    level_weight: float
    slope_weight: float
    pivot: float
    scale: float

    def line(self, x: Floats, y: Floats) -> OwnLine:
        error = y - self.usual_intercept - self.usual_slope * x
        sums = _person_sums((x - self.pivot) / self.scale, error, np.zeros(len(x), int), 1)
        level, tilt = _ridge_fit(sums, self.level_weight, self.slope_weight)
        gain = float(tilt[0]) / self.scale
        if (slope := self.usual_slope + gain) <= 0:
            raise UnsupportedError(f"the line does not rise (slope {slope:.3g})")
        intercept = self.usual_intercept + float(level[0]) - gain * self.pivot
        return OwnLine(intercept, slope, float(x.min()), float(x.max()))


def best_shrinkage(x: Floats, y: Floats, people: Ints, calibrates: Mask) -> Shrinkage:
    """Return the shrinkage with which people's calibrating epochs best predict their others.

    Variance components would take successive epochs for independent, and trust a short test far
    too much. Trying it out also allows for a test that is unlike the other activities.
    """
    count, scale = people.max() + 1, float(x.std()) or 1
    intercept, slope = _usual_line(x, y, people)
    error = y - intercept - slope * x
    weights = np.array(list(itertools.product(_PENALTIES, _PENALTIES)))
    tried = []
    for below in _PIVOTS_SD:
        pivot = float(x.mean()) - below * scale
        z = (x - pivot) / scale
        test, rest = (
            _person_sums(z[r], error[r], people[r], count) for r in (calibrates, ~calibrates)
        )
        change = _change_in_squares(rest, *_ridge_fit(test, weights[:, :1], weights[:, 1:]))
        level_weight, slope_weight = weights[change.argmin()].tolist()
        shrinkage = Shrinkage(intercept, slope, level_weight, slope_weight, pivot, scale)
        tried.append((change.min(), shrinkage))
    return min(tried, key=lambda pair: pair[0])[1]


def _usual_line(x: Floats, y: Floats, people: Ints) -> tuple[float, float]:
    """Return the group's line. Its slope is within people, so their levels do not flatten it."""
    within = x - (np.bincount(people, x) / np.bincount(people).clip(1))[people]
    has_slope = np.ptp(within) > _LEAST_SPREAD * np.abs(x).max() and within @ y > 0
    slope = float(within @ y / (within @ within)) if has_slope else 1
    return float(y.mean() - slope * x.mean()), slope


def _change_in_squares(sums: Floats, level: Floats, tilt: Floats) -> Floats:
    """Return how each row of corrections changes the sum of squared errors of all people."""
    n, sum_z, sum_zz, sum_e, sum_ze = sums
    added = n * level**2 + 2 * sum_z * level * tilt + sum_zz * tilt**2
    return (added - 2 * (sum_e * level + sum_ze * tilt)).sum(axis=1)


def _person_sums(z: Floats, error: Floats, people: Ints, count: int) -> Floats:
    terms = (np.ones(len(z)), z, z * z, error, z * error)
    return np.array([np.bincount(people, term, count) for term in terms])


def _ridge_fit(
    sums: Floats, level_weight: float | Floats, slope_weight: float | Floats
) -> tuple[Floats, Floats]:
    n, sum_z, sum_zz, sum_e, sum_ze = sums
    first, second = n + level_weight, sum_zz + slope_weight
    determinant = first * second - sum_z**2
    return (
        (second * sum_e - sum_z * sum_ze) / determinant,
        (first * sum_ze - sum_z * sum_e) / determinant,
    )
