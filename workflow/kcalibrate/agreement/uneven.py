"""Limits of agreement for errors that grow with intensity (Bland and Altman 1999)."""

import numpy as np

from kcalibrate.agreement.limits import Z, bland_altman
from kcalibrate.base.arrays import Floats, Ints

RATIO = ("ratio", "ratio_loa_low", "ratio_loa_high")
REGRESSION = ("trend_bias_intercept", "trend_bias_slope", "trend_sd_intercept", "trend_sd_slope")


def ratio_limits(predicted: Floats, measured: Floats, groups: Ints) -> dict[str, float]:
    """Of estimate over criterion, from the logs. Empty unless every value is positive."""
    if min(predicted.min(), measured.min()) <= 0:
        return dict.fromkeys(RATIO, np.nan)
    logs = bland_altman(np.log(predicted), np.log(measured), groups)
    return dict(zip(RATIO, np.exp([logs.bias, logs.loa_low, logs.loa_high]), strict=True))


def regression_limits(mean: Floats, difference: Floats) -> dict[str, float]:
    """Bias and SD as lines in the mean of both methods. The SD is the line of the absolute
    residuals times √(π / 2), as for normal errors.
    """
    if len(mean) < 4 or np.ptp(mean) <= 1e-12 * np.abs(mean).max():
        return dict.fromkeys(REGRESSION, np.nan)
    x = np.column_stack([np.ones(len(mean)), mean])
    bias = np.linalg.lstsq(x, difference)[0]
    spread = np.linalg.lstsq(x, np.abs(difference - x @ bias))[0] * np.sqrt(np.pi / 2)
    return dict(zip(REGRESSION, (*bias, *spread), strict=True))


def limits_along(mean: Floats, lines: dict[str, float]) -> tuple[Floats, Floats]:
    """The lower and upper limit at these means."""
    a, b, c, d = (lines[name] for name in REGRESSION)
    margin = Z * np.maximum(c + d * mean, 0)
    return a + b * mean - margin, a + b * mean + margin
