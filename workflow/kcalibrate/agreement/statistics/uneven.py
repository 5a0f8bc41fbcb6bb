"""Limits of agreement for errors that change with intensity (Bland and Altman 1999)."""

import numpy as np

from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.agreement.statistics.moments import FEWEST_FOR_INTERVAL
from kcalibrate.agreement.statistics.patterns import proportional_bias, spread
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

RATIO = ("ratio", "ratio_loa_low", "ratio_loa_high", "ratio_trend_p")
REGRESSION = ("trend_bias_intercept", "trend_bias_slope", "trend_sd_intercept", "trend_sd_slope")
PERCENTILES = np.arange(0, 101, 5)
_FEWEST_PAIRS, _TURNS, _DAMPING, _LEAST_SCATTER = 10, 20, 0.7, 0.01


def ratio_limits(
    predicted: Floats, measured: Floats, groups: Ints, activities: Ints
) -> dict[str, float]:
    """Return the limits of estimate over criterion, from the logs; NaN unless all are positive.

    `ratio_trend_p` is small if the ratio or its scatter still changes with intensity.
    """
    if min(predicted.min(), measured.min()) <= 0:
        return dict.fromkeys(RATIO, np.nan)
    first, second = np.log(predicted), np.log(measured)
    logs = bland_altman(first, second, groups)
    scatter_p = spread((first + second) / 2, first - second, groups).p
    trend_p = np.fmin(scatter_p, proportional_bias(first, second, groups, activities)[0].p)
    return dict(
        zip(RATIO, (*np.exp([logs.bias, logs.loa_low, logs.loa_high]), trend_p), strict=True)
    )


def regression_limits(mean: Floats, difference: Floats) -> dict[str, float]:
    """Return bias and SD as lines in the mean of both methods, as Bland and Altman fit them.

    The SD is the line of the absolute residuals times √(π / 2). It can fall below zero, so the
    report shows `bias_and_sd_at` instead.
    """
    if len(mean) < 4 or np.ptp(mean) <= 1e-12 * np.abs(mean).max():
        return dict.fromkeys(REGRESSION, np.nan)
    x = np.column_stack([np.ones(len(mean)), mean])
    bias = np.linalg.lstsq(x, difference)[0]
    spread = np.linalg.lstsq(x, np.abs(difference - x @ bias))[0] * np.sqrt(np.pi / 2)
    return dict(zip(REGRESSION, (*bias, *spread), strict=True))


def can_follow(level: Floats, difference: Floats, groups: Ints) -> bool:
    """Whether there are enough pairs, with enough variety, for `bias_and_sd_at`."""
    varies = min(np.ptp(level), np.ptp(difference)) > ROUNDING * np.abs(level).max()
    return bool(varies and groups.max() + 1 >= FEWEST_FOR_INTERVAL and len(level) >= _FEWEST_PAIRS)


def bias_and_sd_at(at: Floats, level: Floats, difference: Floats) -> tuple[Floats, Floats]:
    """Return the differences' bias and SD at these levels: a straight line, and a power of the level.

    The power is 0 for even scatter, and 1 where limits on a log scale hold. Line and power are
    fitted by turns (Davidian and Carroll 1987). Levels that come near zero are first moved up, so
    that the least is a tenth of their range.
    """
    shift = max(0, np.ptp(level) / 10 - level.min())
    line, powers = (
        np.column_stack([np.ones(len(x)), x - x[: len(level)].mean()])
        for x in (np.append(level, at), np.log(np.append(level, at) + shift))
    )
    x, logs, overall = line[: len(level)], powers[: len(level)], difference.std()
    log_sd, projection = np.array([np.log(overall), 0]), np.linalg.pinv(logs)
    for _ in range(_TURNS):
        sd = np.maximum(np.exp(logs @ log_sd), _LEAST_SCATTER * overall)
        # No weight exceeds the overall one, so that no tight cluster sets the slope.
        weighted = x / np.maximum(sd, overall)[:, None] ** 2
        bias = np.linalg.lstsq(weighted.T @ x, weighted.T @ difference)[0]
        residuals = difference - x @ bias
        log_sd += _DAMPING * np.clip(projection @ ((residuals / sd) ** 2 - 1) / 2, -1, 1)
    sds = np.maximum(np.exp(powers @ log_sd), _LEAST_SCATTER * overall)
    scale = np.sqrt(np.sum((residuals / sds[: len(level)]) ** 2) / (len(level) - 4))
    return line[len(level) :] @ bias, np.minimum(scale * sds[len(level) :], np.abs(residuals).max())
