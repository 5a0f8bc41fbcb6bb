"""Whether errors change with intensity, in their size or in their direction."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.moments import (
    Estimate,
    correlation,
    jackknife,
    least_squares_slope,
    pearson_r,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

ALPHA = 0.05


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


def miscalibration_p(predicted: Floats, measured: Floats, groups: Ints) -> float:
    """Return the P of proportional bias: that the difference slopes one way on both methods.

    Noise alone tilts it against the mean of the two. An estimate that is the truth plus noise has
    no slope on the criterion, and a calibrated one, such as a regression's, has none on itself.
    """
    if np.ptp(predicted - measured) <= ROUNDING * np.abs(measured).max():
        return np.nan
    on_criterion, on_estimate = (
        jackknife(least_squares_slope, x, predicted - measured, groups)
        for x in (measured, predicted)
    )
    is_level = min(abs(on_criterion.value), abs(on_estimate.value)) <= ROUNDING
    if is_level or on_criterion.value * on_estimate.value < 0:
        return 1.0
    return float(np.maximum(on_criterion.p, on_estimate.p))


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
