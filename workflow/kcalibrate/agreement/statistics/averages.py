"""Means, shares and medians of pairs, with intervals that take participants as the units."""

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from kcalibrate.agreement.statistics.errors import FEWEST_FOR_INTERVAL, rmse_with_interval
from kcalibrate.agreement.statistics.moments import (
    Estimate,
    jackknife_df,
    jackknife_variance,
    kish_df,
    t_interval,
    without_each,
)
from kcalibrate.agreement.statistics.ties import sides_of
from kcalibrate.base.arrays import ROUNDING, Floats, Ints, Mask

# Below this share of the participants, their effective number is evidently smaller.
_EVIDENTLY_UNEVEN = 0.9
# A share has a t interval if it is this many margins from both 0 and 1.
_MARGINS_FROM_THE_ENDS = 3
_WIDE_MARGIN, _ENOUGH_PEOPLE = 0.35, 10


def people_df(groups: Ints) -> float:
    """Return participants less one, or Kish's df if they give evidently uneven shares."""
    df, effective = float(groups.max()), kish_df(np.bincount(groups))
    return effective if effective < _EVIDENTLY_UNEVEN * df else df


def mean_of(values: Floats, groups: Ints) -> Estimate:
    """Return the mean, with the t interval of a jackknife over participants."""
    se = np.sqrt(jackknife_variance(without_each(values, groups)))
    return t_interval(values.mean(), se, people_df(groups))


def mean_absolute(errors: Floats, groups: Ints) -> Estimate:
    """Return the mean absolute error with its interval.

    Its distribution is skewed, which shows with few people or a wide interval. The interval is then
    on the log scale, and relatively no narrower than the RMSE's.
    """
    plain = mean_of(np.abs(errors), groups)
    if not plain.value or np.isnan(plain.ci_high):
        return plain
    margin = plain.ci_high / plain.value - 1
    if margin <= _WIDE_MARGIN and groups.max() + 1 >= _ENOUGH_PEOPLE:
        return plain
    rmse = rmse_with_interval(errors, groups)
    down = min(np.exp(-margin), rmse.ci_low / rmse.value)
    up = max(np.exp(margin), rmse.ci_high / rmse.value)
    return Estimate(plain.value, plain.value * down, plain.value * up)


def share_of(is_counted: Mask, groups: Ints) -> Estimate:
    """Return the percentage counted, with a t interval, or a binomial one near 0 and 100."""
    share, low, high, _ = mean_of(is_counted.astype(float), groups)
    if groups.max() + 1 < FEWEST_FOR_INTERVAL:
        return Estimate(100 * share)
    if not 0 < _MARGINS_FROM_THE_ENDS * (high - share) < min(share, 1 - share):
        low, high = _binomial_interval(share, _independent_pairs(is_counted, groups))
        if (n := len(groups)) == groups.max() + 1:
            # With a single hit or miss, Jeffreys's stops too far from the end. These are exact.
            low = 1 - 0.975 ** (1 / n) if is_counted.sum() == 1 else low
            high = 0.975 ** (1 / n) if is_counted.sum() == n - 1 else high
    return Estimate(100 * share, 100 * low, 100 * high)


def _independent_pairs(is_counted: Mask, groups: Ints) -> float:
    """Return how many independent pairs give the jackknife's margin (Korn and Graubard 1998).

    If all people have the same share, nothing shows that their pairs are worth more than one each.
    """
    share, others, sizes = is_counted.mean(), without_each(is_counted, groups), np.bincount(groups)
    if len(sizes) == len(groups) or np.ptp(others) <= ROUNDING:
        return len(sizes)
    margin = stdtrit(jackknife_df(others, sizes), 0.975) * np.sqrt(jackknife_variance(others))
    return float(min(share * (1 - share) * (ndtri(0.975) / margin) ** 2, len(groups)))


def _binomial_interval(share: float, n: float) -> tuple[float, float]:
    """Jeffreys's interval; Clopper and Pearson's where all or none are counted."""
    if share in (0, 1):
        return (0.025 ** (1 / n), 1) if share else (0, 1 - 0.025 ** (1 / n))
    low, high = betaincinv(share * n + 0.5, (1 - share) * n + 0.5, [0.025, 0.975])
    return float(min(low, share)), float(max(high, share))


def median_of(values: Floats, groups: Ints) -> Estimate:
    """Return the median with Woodruff's (1952) interval, from that of the share below it."""
    median = float(np.median(values))
    sides = sides_of(values, median, ROUNDING * max(abs(median), 1))
    share, _, high, _ = mean_of((1 - sides) / 2, groups)
    if np.isnan(high):
        return Estimate(median)
    margin = max(high - share, ndtri(0.975) / (2 * np.sqrt(len(values))))
    ends = np.quantile(values, np.clip([0.5 - margin, 0.5 + margin], 0, 1), method="hazen")
    return Estimate(median, *map(float, ends))
