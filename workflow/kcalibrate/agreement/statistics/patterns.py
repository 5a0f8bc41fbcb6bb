"""Whether errors change with intensity, in their size or in their direction."""

from functools import partial

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.lines import deming_slope
from kcalibrate.agreement.statistics.moments import (
    Estimate,
    Moments,
    correlation,
    jackknife,
    jackknife_variance,
    kish_df,
    least_squares_slope,
    pearson_r,
    t_interval,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

ON_ACTIVITY_MEANS, DEMING, BOUNDED = "activity means", "Deming", "bounded"
_LEAST_F = 10  # Staiger and Stock's (1997) rule for an instrument that is not weak
MOST_CRITERION_ERROR = 0.2  # its SD, as a share of its value; calorimeters and water have half


def spread(mean: Floats, difference: Floats, groups: Ints) -> Estimate:
    """The correlation of the absolute residuals with the mean (Bland and Altman 1999).

    The absolute difference itself, which papers use, also grows when only the bias does.
    """
    centred, residuals = mean - mean.mean(), difference - difference.mean()
    if squares := centred @ centred:
        residuals = residuals - centred * (centred @ residuals) / squares
    if np.abs(residuals).max() <= ROUNDING * np.abs(mean).max():
        return Estimate(np.nan)
    return correlation(mean, np.abs(residuals), groups, skewed=True)


def proportional_bias(
    predicted: Floats, measured: Floats, groups: Ints, activities: Ints, error_ratio: float = np.nan
) -> tuple[Estimate, str]:
    """Return the slope of the estimate on the true value, with the P of its being 1, and its method.

    Noise tilts any line through single pairs, but not one through the activities' means. Without
    activities of different intensity, the slope needs the error ratio, or else can only be bounded.
    """
    errors = predicted - measured
    if np.ptp(errors) <= ROUNDING * np.abs(measured).max():
        return Estimate(np.nan), ""
    tilt = _slope_on_activity_means(measured, errors, groups, activities)
    if not np.isnan(tilt.p):
        method = ON_ACTIVITY_MEANS
    elif not np.isnan(error_ratio):
        slope = partial(deming_slope, error_ratio=error_ratio)
        tilt, method = jackknife(lambda m: slope(m) - 1, measured, predicted, groups), DEMING
    else:
        tilt, method = _bounded_slope(predicted, measured, groups), BOUNDED
    p = 1.0 if abs(tilt.value) <= ROUNDING else tilt.p
    return Estimate(tilt.value + 1, tilt.ci_low + 1, tilt.ci_high + 1, p), method


def _slope_on_activity_means(x: Floats, y: Floats, groups: Ints, activities: Ints) -> Estimate:
    """Return Wald's (1940) grouping estimate of the slope; none unless the activities differ in x."""
    shape = groups.max() + 1, activities.max() + 1
    sums = np.zeros((3, *shape))
    for total, values in zip(sums, (1, x - x.mean(), y - y.mean()), strict=True):
        np.add.at(total, (groups, activities), values)
    with np.errstate(divide="ignore", invalid="ignore"):
        bouts = sums[1] / sums[0]
        counts, levels = np.isfinite(bouts).sum(axis=0), np.nanmean(bouts, axis=0)
        apart = counts @ (levels - np.nanmean(bouts)) ** 2 / np.float64(shape[1] - 1)
        alike = np.nansum((bouts - levels) ** 2) / np.float64(counts.sum() - shape[1])
        if shape[1] < 2 or not apart > _LEAST_F * alike:
            return Estimate(np.nan)
        whole = sums.sum(axis=1, keepdims=True)
        n, a, b = np.concatenate([whole, whole - sums], axis=1)  # all, and without each person
        centred = np.where(n > 0, a / n, 0) - a.sum(axis=1, keepdims=True) / n.sum(axis=1)[:, None]
        squares = (centred * a).sum(axis=1)
        slopes = (centred * b).sum(axis=1) / np.where(squares > squares[0] / 10, squares, np.nan)
    se = np.sqrt(jackknife_variance(slopes[1:]))
    return t_interval(slopes[0], se, kish_df(np.bincount(groups)))


def _bounded_slope(predicted: Floats, measured: Floats, groups: Ints) -> Estimate:
    """Return the difference's slope on the criterion, with a P that allows for the criterion's error.

    That error lowers the slope. It is at most all of the scatter, where the difference has no slope
    on the estimate, and at most `MOST_CRITERION_ERROR`. A falling slope must exceed either.
    """

    def beyond_its_error(m: Moments) -> Floats:
        return (m.covariance + MOST_CRITERION_ERROR**2 * (m.mean_x**2 + m.var_x)) / m.var_x

    errors = predicted - measured
    slope = jackknife(least_squares_slope, measured, errors, groups)
    bounds = [
        jackknife(least_squares_slope, predicted, errors, groups),
        jackknife(beyond_its_error, measured, errors, groups),
    ]
    p = min((bound.p for bound in bounds if bound.value < -ROUNDING), default=1)
    return Estimate(slope.value, p=slope.p if slope.value > 0 else float(np.maximum(slope.p, p)))


def r_within(activities: pd.Series, predicted: Floats, measured: Floats) -> float:
    """The correlation once each activity's mean is taken from both. NaN if none is marked."""
    codes, names = pd.factorize(activities)
    if list(names) == [""]:
        return np.nan
    first, second = (
        values - (np.bincount(codes, values) / np.bincount(codes))[codes]
        for values in (predicted, measured)
    )
    if np.abs(first).max() <= ROUNDING * np.abs(predicted).max():  # one value for each activity
        return 0.0 if np.abs(second).max() > ROUNDING * np.abs(measured).max() else np.nan
    return pearson_r(first, second)
