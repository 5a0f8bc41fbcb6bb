"""The size of the errors, with intervals."""

import numpy as np
from scipy.special import chdtri, ndtr, stdtrit

from kcalibrate.agreement.statistics.limits import variance_components, within_activities
from kcalibrate.agreement.statistics.moments import (
    FEWEST_FOR_INTERVAL,
    Estimate,
    between,
    heaviness,
    jackknife_df,
    jackknife_variance,
    people_df,
    t_interval,
    unlike_normal,
    without_each,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

# No end of an interval is further from a size than this factor. Where one person gives nearly all
# of the error, the formulas run to millions. Three normal errors give an exact factor of 3.7.
MOST_FACTOR = 5


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def rmse_with_interval(
    errors: Floats, groups: Ints, activities: Ints | None = None, *, refitted: bool = False
) -> Estimate:
    """Return the RMSE with a chi-square interval, on the df that its square's variance implies.

    That variance is the larger of the jackknife's and `variance_if_normal`. It is itself estimated,
    so the tails are those of t. Single pairs get the exact interval, as far as they look normal.
    """
    sizes, mean_square = np.bincount(groups), float(np.mean(errors**2))
    if len(sizes) < FEWEST_FOR_INTERVAL or not mean_square:
        return Estimate(np.sqrt(mean_square))
    others = without_each(errors**2, groups)
    variance = jackknife_variance(others) * refit_inflation(len(sizes), refitted)
    variance = max(variance, variance_if_normal(errors, groups, activities))
    df = 2 * mean_square**2 / max(variance, 1e-16 * mean_square**2)
    tail = ndtr(-stdtrit(jackknife_df(others, sizes), 0.975))
    wide, n = _chi_square_interval(np.sqrt(mean_square), df, tail), len(errors)
    weight = 1 if refitted or len(sizes) < n else unlike_normal(min(df / n, n / df))
    return between(_chi_square_interval(wide.value, n, 0.025), wide, weight)


def sd_with_interval(values: Floats, groups: Ints) -> Estimate:
    """Return the SD with the exact interval, moved towards the RMSE's as the tails grow heavy."""
    n = len(values)
    sd = float(values.std(ddof=1)) if n > 1 else np.nan
    if groups.max() + 1 < FEWEST_FOR_INTERVAL or not sd:
        return Estimate(sd)
    exact = _chi_square_interval(sd, n - 1, 0.025)
    _, low, high, _ = rmse_with_interval((values - values.mean()) * np.sqrt(n / (n - 1)), groups)
    wide = Estimate(sd, min(low, exact.ci_low), max(high, exact.ci_high))
    return between(exact, wide, heaviness(values, groups))


def mean_absolute(errors: Floats, groups: Ints) -> Estimate:
    """Return the mean absolute error, with the t interval of a jackknife of its logarithm."""
    value = float(np.abs(errors).mean())
    if not value:
        return Estimate(value)
    logs = np.log(np.maximum(without_each(np.abs(errors), groups), ROUNDING * value))
    _, *ends, _ = t_interval(0, np.sqrt(jackknife_variance(logs)), people_df(groups))
    low, high = np.exp(np.clip(ends, -np.log(MOST_FACTOR), np.log(MOST_FACTOR)))
    return Estimate(value, float(value * low), float(value * high))


def refit_inflation(people: int, refitted: bool) -> float:
    """Return Nadeau and Bengio's (2003) factor on a variance, if each person was left out in turn.

    Those fits share nearly all their people, so the errors are worth less than independent ones.
    """
    return 1 + people / (people - 1) if refitted and people > 1 else 1


def _chi_square_interval(size: float, df: float, tail: float) -> Estimate:
    with np.errstate(divide="ignore"):
        factors = np.sqrt(df / chdtri(df, [tail, 1 - tail]))
    return Estimate(size, *map(float, size * factors.clip(1 / MOST_FACTOR, MOST_FACTOR)))


def variance_if_normal(errors: Floats, groups: Ints, activities: Ints | None = None) -> float:
    """Return the mean square's variance, for a bias in each activity and normal people and noise."""
    sizes, residuals = np.bincount(groups), within_activities(errors, activities)
    among, within = variance_components(residuals, groups)
    within, among = within + min(among, 0), max(among, 0)
    spread = 2 * np.sum((within + sizes * among) ** 2 + (sizes - 1) * within**2)
    biases = errors - residuals
    shift = within * (biases @ biases) + among * np.sum(np.bincount(groups, biases) ** 2)
    return float(spread + 4 * shift) / len(errors) ** 2
