"""Statistics of two variables whose intervals respect that people give several pairs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from kcalibrate.base.arrays import ROUNDING, Floats, Ints, Mask

ALPHA = 0.05
JACKKNIFE = "jackknife over participants"
FEWEST_FOR_INTERVAL = 3  # participants
# A variance is worth these shares of its usual degrees of freedom at a kurtosis of about 4 and 6.
_NORMAL_TAILS, _HEAVY_TAILS = 0.64, 0.4


class Moments(NamedTuple):
    """Means, variances and covariance (over n - 1) of one sample, or of many at once."""

    n: Floats
    mean_x: Floats
    mean_y: Floats
    var_x: Floats
    var_y: Floats
    covariance: Floats


class Estimate(NamedTuple):
    value: float
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan

    def named(self, name: str) -> dict[str, float]:
        return dict(zip(with_ends(name), self, strict=False))


def with_ends(*names: str) -> list[str]:
    """The columns of statistics with their intervals."""
    return [f"{name}{end}" for name in names for end in ("", "_ci_low", "_ci_high")]


Statistic = Callable[[Moments], Floats]


def moments(x: Floats, y: Floats, groups: Ints) -> tuple[Moments, Moments]:
    """Return the moments of the whole sample, and those without each participant in turn."""
    a, b = _centred(x), _centred(y)
    terms = (np.ones(len(a)), a, b, a * a, b * b, a * b)
    by_person = np.array([np.bincount(groups, term) for term in terms])
    whole = by_person.sum(axis=1, keepdims=True)

    def from_sums(n: Floats, sa: Floats, sb: Floats, aa: Floats, bb: Floats, ab: Floats) -> Moments:
        with np.errstate(divide="ignore", invalid="ignore"):
            squares = np.array([aa - sa**2 / n, bb - sb**2 / n, ab - sa * sb / n])
            # Without the one person who differs, only rounding error is left of the spread.
            x_varies, y_varies = squares[:2] > ROUNDING * whole[3:5]
            spreads = np.where([x_varies, y_varies, x_varies & y_varies], squares, 0) / (n - 1)
            return Moments(n, x.mean() + sa / n, y.mean() + sb / n, *spreads)

    return from_sums(*whole), from_sums(*(whole - by_person))


def _centred(values: Floats) -> Floats:
    """Return the values less their mean; zeros if they vary only by rounding error."""
    constant = np.ptp(values) <= 1e-12 * np.abs(values).max()
    return np.zeros(len(values)) if constant else values - values.mean()


def without_each(values: Floats | Mask, groups: Ints) -> Floats:
    """The mean without each participant in turn."""
    sizes, sums = np.bincount(groups), np.bincount(groups, values)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (sums.sum() - sums) / (len(values) - sizes)


def jackknife_variance(others: Floats) -> float:
    """Return a statistic's variance from its values without each person; NaN below three."""
    count = len(others)
    return float((count - 1) * others.var()) if count >= FEWEST_FOR_INTERVAL else np.nan


def kish_df(sizes: Floats | Ints) -> float:
    """Return the effective number of participants less one, and at least two.

    It falls when a few people give most of the pairs.
    """
    return max(float(sizes.sum() ** 2 / (sizes @ sizes) - 1), FEWEST_FOR_INTERVAL - 1)


def people_df(groups: Ints) -> float:
    """Return participants less one, or fewer if Kish's df are under nine tenths of that."""
    return min(float(groups.max()), kish_df(np.bincount(groups)) / 0.9)


def jackknife_df(others: Floats, sizes: Floats | Ints) -> float:
    """Return the df of a jackknife variance, which may rest on a few unusual people.

    They are Kish's, or Satterthwaite's if those are fewer, down to five.
    """
    squares = (others - others.mean()) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        df = 2 * len(squares) * squares.mean() ** 2 / squares.var()
    return float(min(kish_df(sizes), np.fmax(df, 5)))


def heaviness(values: Floats, groups: Ints) -> float:
    """Return how far an interval moves from the exact one (0) to that for any errors (1).

    An exact interval needs one value a person, and normal tails.
    """
    if groups.max() + 1 < len(values):
        return 1
    squares = (values - values.mean()) ** 2
    return unlike_normal(2 * squares.mean() ** 2 / squares.var(ddof=1)) if squares.var() else 0


def unlike_normal(share: float) -> float:
    """Return 0 for a variance that is worth its usual degrees of freedom, rising to 1 as that share falls."""
    return float(np.interp(share, [_HEAVY_TAILS, _NORMAL_TAILS], [1, 0]))


def between(first: Estimate, second: Estimate, weight: float) -> Estimate:
    """Return the first estimate, with ends that lie this share of the way to the second's."""
    if not weight:
        return first
    ends = (1 - weight) * np.array(first[1:3]) + weight * np.array(second[1:3])
    return Estimate(first.value, *map(float, ends if weight < 1 else second[1:3]))


def jackknife(
    statistic: Statistic,
    x: Floats,
    y: Floats,
    groups: Ints,
    *,
    fisher: bool = False,
    least_se: float = 0,
    df: float | None = None,
) -> Estimate:
    """A t interval and test from leaving out each participant; on Fisher's z if asked.

    The degrees of freedom are Kish's, unless they are given.
    """
    whole, without = moments(x, y, groups)
    df = kish_df(np.bincount(groups)) if df is None else df
    with np.errstate(divide="ignore", invalid="ignore"):
        value, others = statistic(whole)[0], statistic(without)
        centre, others = (np.arctanh(value), np.arctanh(others)) if fisher else (value, others)
        se = np.maximum(np.sqrt(jackknife_variance(others)), least_se)
        _, low, high, p = t_interval(centre, se, df)
    low, high = np.tanh([low, high]).tolist() if fisher else (low, high)
    return Estimate(float(value), low, high, p)


def slope(x: Floats, y: Floats, groups: Ints) -> Estimate:
    """The least-squares slope of y on x."""
    if groups.max() + 1 < len(x):
        return jackknife(least_squares_slope, x, y, groups)
    whole, df = moments(x, y, groups)[0], len(x) - 2
    with np.errstate(divide="ignore", invalid="ignore"):
        value = least_squares_slope(whole)[0]
        se = np.sqrt(max(whole.var_y[0] / whole.var_x[0] - value**2, 0) / np.float64(df))
        return t_interval(value, se, df)


def correlation(x: Floats, y: Floats, groups: Ints, *, skewed: bool = False) -> Estimate:
    """Pearson's r. Independent pairs get the usual t test, and no interval."""
    if groups.max() + 1 < len(x):
        df = None
        if skewed:
            with np.errstate(divide="ignore", invalid="ignore"):
                df = jackknife_df(_correlation(moments(x, y, groups)[1]), np.bincount(groups))
        return jackknife(_correlation, x, y, groups, fisher=True, df=df)
    return Estimate(pearson_r(x, y), p=slope(x, y, groups).p)


def pearson_r(x: Floats, y: Floats) -> float:
    """Return Pearson's r; NaN if x or y is constant, or with fewer than three pairs."""
    with np.errstate(divide="ignore", invalid="ignore"):
        r = _correlation(moments(x, y, np.zeros(len(x), np.intp))[0])[0]
    return float(r) if len(x) >= 3 else np.nan


def least_squares_slope(m: Moments) -> Floats:
    return m.covariance / m.var_x


def _correlation(m: Moments) -> Floats:
    return np.clip(m.covariance / np.sqrt(m.var_x * m.var_y), -1, 1)


def t_interval(value: float, se: float, df: float, alpha: float = 0.05) -> Estimate:
    """Return the value with its two-sided t interval, and the P of its being 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        margin, p = stdtrit(df, 1 - alpha / 2) * se, 2 * stdtr(df, -np.abs(value) / se)
        return Estimate(float(value), float(value - margin), float(value + margin), float(p))
