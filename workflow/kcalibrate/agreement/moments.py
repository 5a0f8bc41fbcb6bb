"""Statistics of two variables whose intervals respect that people give several pairs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from kcalibrate.base.arrays import Floats, Ints

JACKKNIFE = "jackknife over participants"


class Moments(NamedTuple):
    """Of one sample, or of many at once. Variances have n - 1 below the line."""

    n: Floats
    mean_y: Floats
    var_x: Floats
    var_y: Floats
    covariance: Floats


class Estimate(NamedTuple):
    value: float
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan


Statistic = Callable[[Moments], Floats]


def moments(x: Floats, y: Floats, groups: Ints) -> tuple[Moments, Moments]:
    """Those of the whole sample, and those without each participant in turn."""
    a, b = _centred(x), _centred(y)
    terms = (np.ones(len(a)), a, b, a * a, b * b, a * b)
    by_person = np.array([np.bincount(groups, term) for term in terms])
    whole = by_person.sum(axis=1, keepdims=True)

    def from_sums(n: Floats, sa: Floats, sb: Floats, aa: Floats, bb: Floats, ab: Floats) -> Moments:
        with np.errstate(divide="ignore", invalid="ignore"):
            spreads = np.array([aa - sa**2 / n, bb - sb**2 / n, ab - sa * sb / n]) / (n - 1)
            return Moments(n, y.mean() + sb / n, *spreads)

    return from_sums(*whole), from_sums(*(whole - by_person))


def _centred(values: Floats) -> Floats:
    """Rounding error in a constant must not pass for spread."""
    constant = np.ptp(values) <= 1e-12 * np.abs(values).max()
    return np.zeros(len(values)) if constant else values - values.mean()


def jackknife(
    statistic: Statistic, x: Floats, y: Floats, groups: Ints, *, fisher: bool = False
) -> Estimate:
    """A t interval and test from leaving out each participant; on Fisher's z if asked.

    The degrees of freedom follow Kish's effective number of participants, which is smaller than
    the count when a few give most of the pairs.
    """
    whole, without = moments(x, y, groups)
    count, sizes = len(without.n), np.bincount(groups)
    df = len(x) ** 2 / float(sizes @ sizes) - 1
    with np.errstate(divide="ignore", invalid="ignore"):
        value, others = statistic(whole)[0], statistic(without)
        centre, others = (np.arctanh(value), np.arctanh(others)) if fisher else (value, others)
        se = np.sqrt((count - 1) * others.var()) if count >= 3 else np.nan
        return _with_interval(value, centre, se, df, fisher=fisher)


def slope(x: Floats, y: Floats, groups: Ints) -> Estimate:
    """The least-squares slope of y on x."""
    if groups.max() + 1 < len(x):
        return jackknife(_slope, x, y, groups)
    whole, df = moments(x, y, groups)[0], len(x) - 2
    with np.errstate(divide="ignore", invalid="ignore"):
        value = _slope(whole)[0]
        se = np.sqrt(max(whole.var_y[0] / whole.var_x[0] - value**2, 0) / np.float64(df))
        return _with_interval(value, value, se, df, fisher=False)


def correlation(x: Floats, y: Floats, groups: Ints) -> Estimate:
    """Pearson's r. Independent pairs get the usual t test, and no interval."""
    if groups.max() + 1 < len(x):
        return jackknife(_correlation, x, y, groups, fisher=True)
    return Estimate(pearson_r(x, y), p=slope(x, y, groups).p)


def pearson_r(x: Floats, y: Floats) -> float:
    """NaN if either is constant, or with fewer than three pairs."""
    with np.errstate(divide="ignore", invalid="ignore"):
        r = _correlation(moments(x, y, np.zeros(len(x), np.intp))[0])[0]
    return float(r) if len(x) >= 3 else np.nan


def _slope(m: Moments) -> Floats:
    return m.covariance / m.var_x


def _correlation(m: Moments) -> Floats:
    return np.clip(m.covariance / np.sqrt(m.var_x * m.var_y), -1, 1)


def _with_interval(value: float, centre: float, se: float, df: float, *, fisher: bool) -> Estimate:
    ends = centre + np.array([-1, 1]) * stdtrit(df, 0.975) * se
    low, high = np.tanh(ends) if fisher else ends
    p = 2 * stdtr(df, -np.abs(centre) / se)
    return Estimate(float(value), float(low), float(high), float(p))
