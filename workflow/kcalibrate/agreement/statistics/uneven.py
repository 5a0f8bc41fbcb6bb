"""Limits of agreement for errors that grow with intensity (Bland and Altman 1999)."""

import math

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.agreement.statistics.patterns import miscalibration_p, spread
from kcalibrate.agreement.statistics.ties import levelled
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

RATIO = ("ratio", "ratio_loa_low", "ratio_loa_high", "ratio_trend_p")
REGRESSION = ("trend_bias_intercept", "trend_bias_slope", "trend_sd_intercept", "trend_sd_slope")
BY_INTENSITY = ["percentile", "mean", "bias", "loa_low", "loa_high"]
PERCENTILES = np.arange(0, 101, 5)
_FEWEST_PEOPLE, _FEWEST_PAIRS = 4, 20
_FOLDS, _TURNS, _DAMPING, _LEAST_SCATTER = 5, 12, 0.7, 0.01
_CLEARLY_NARROWER = 0.9
_SHORTEST_SEGMENT = 0.05  # of the span between the 5th and 95th percentile


def ratio_limits(predicted: Floats, measured: Floats, groups: Ints) -> dict[str, float]:
    """Return the limits of estimate over criterion, from the logs; NaN unless all are positive.

    `ratio_trend_p` is small if the ratio or its scatter still changes with intensity.
    """
    if min(predicted.min(), measured.min()) <= 0:
        return dict.fromkeys(RATIO, np.nan)
    first, second = np.log(predicted), np.log(measured)
    logs = bland_altman(first, second, groups)
    scatter_p = spread((first + second) / 2, first - second, groups).p
    trend_p = np.fmin(scatter_p, miscalibration_p(first, second, groups))
    return dict(
        zip(RATIO, (*np.exp([logs.bias, logs.loa_low, logs.loa_high]), trend_p), strict=True)
    )


def regression_limits(mean: Floats, difference: Floats) -> dict[str, float]:
    """Bias and SD as lines in the mean of both methods. The SD is the line of the absolute
    residuals times √(π / 2), as for normal errors. It can fall below zero, so the report shows
    `limits_by_intensity` instead.
    """
    if len(mean) < 4 or np.ptp(mean) <= 1e-12 * np.abs(mean).max():
        return dict.fromkeys(REGRESSION, np.nan)
    x = np.column_stack([np.ones(len(mean)), mean])
    bias = np.linalg.lstsq(x, difference)[0]
    spread = np.linalg.lstsq(x, np.abs(difference - x @ bias))[0] * np.sqrt(np.pi / 2)
    return dict(zip(REGRESSION, (*bias, *spread), strict=True))


def limits_by_intensity(mean: Floats, difference: Floats, groups: Ints) -> pd.DataFrame:
    """Bias and limits at every fifth percentile of the mean; no rows if the pairs are too few.

    The log of the scatter is a broken line, so the scatter stays positive. The bias is a straight one,
    weighted so that rest is not lost among the large errors of running, unless a broken one gives
    clearly narrower limits.
    """
    knots = _knots(mean)
    if groups.max() + 1 < _FEWEST_PEOPLE or len(mean) < _FEWEST_PAIRS or len(knots) < 2:
        return pd.DataFrame(columns=BY_INTENSITY)
    own = levelled(np.bincount(groups, mean) / np.bincount(groups), ROUNDING * np.abs(mean).max())
    by_intensity = np.argsort(np.argsort(own, kind="stable"))
    folds, at = by_intensity[groups] % _FOLDS, np.percentile(mean, PERCENTILES)
    centre, margin = _band(mean, difference, folds, at, knots[[0, -1]], knots)
    if len(knots) > 2:
        broken_centre, broken_margin = _band(mean, difference, folds, at, knots, knots)
        if broken_margin[1:-1].mean() < _CLEARLY_NARROWER * margin[1:-1].mean():
            centre, margin = broken_centre, broken_margin
    columns = (PERCENTILES, at, centre, centre - margin, centre + margin)
    return pd.DataFrame(dict(zip(BY_INTENSITY, columns, strict=True)))


def _band(
    mean: Floats, difference: Floats, folds: Ints, at: Floats, bias_knots: Floats, knots: Floats
) -> tuple[Floats, Floats]:
    """Return the bias `at` these means, and the margin around it."""
    # The margin holds 95% of the pairs of people who were left out of the fit, a fold at a time.
    bias_basis, x, scatters = _basis(mean, bias_knots), _basis(mean, knots), np.empty(len(mean))
    for fold in np.unique(folds):
        left_out = folds == fold
        bias, log_scatter = _fit_band(bias_basis[~left_out], x[~left_out], difference[~left_out])
        residuals = difference[left_out] - bias_basis[left_out] @ bias
        scatters[left_out] = np.abs(residuals) / np.exp(x[left_out] @ log_scatter)
    width = np.sort(scatters)[min(math.ceil(0.95 * (len(mean) + 1)), len(mean)) - 1]
    bias, log_scatter = _fit_band(bias_basis, x, difference)
    return _basis(at, bias_knots) @ bias, width * np.exp(_basis(at, knots) @ log_scatter)


def _basis(at: Floats, knots: Floats) -> Floats:
    return np.column_stack([np.interp(at, knots, knot) for knot in np.eye(len(knots))])


def _knots(mean: Floats) -> Floats:
    """Return the broken line's knots: at quantiles, but not within a tight cluster."""
    # Where an estimate is nearly constant, as at rest, the difference is tied to the mean, and a
    # segment of its own would follow that tie.
    segments = 1 if len(mean) < 60 else 2
    if len(mean) >= 160:
        segments = 4
    first, *inner, last = np.quantile(mean, np.linspace(0, 1, segments + 1))
    knots, shortest = [first], _SHORTEST_SEGMENT * np.ptp(np.percentile(mean, [5, 95]))
    for knot in inner:
        if min(knot - knots[-1], last - knot) > shortest:
            knots.append(knot)
    return np.unique([*knots, last])


def _fit_band(bias_basis: Floats, x: Floats, difference: Floats) -> tuple[Floats, Floats]:
    """Fit bias and log scatter by turns: by weighted least squares, and by a gamma regression."""
    overall = np.abs(difference - difference.mean()).mean() or 1e-12
    log_scatter, projection = np.full(x.shape[1], np.log(overall)), np.linalg.pinv(x)
    for _ in range(_TURNS):
        scatter = np.exp(x @ log_scatter)
        # No weight exceeds the overall one, so that no tight cluster sets the slope.
        weighted = bias_basis / np.maximum(scatter, overall)[:, None] ** 2
        bias = np.linalg.lstsq(weighted.T @ bias_basis, weighted.T @ difference)[0]
        step = projection @ (((difference - bias_basis @ bias) / scatter) ** 2 - 1) / 2
        # A knot that one pair can have to itself would otherwise shrink without end.
        log_scatter = np.maximum(
            log_scatter + _DAMPING * step.clip(-1, 1), np.log(_LEAST_SCATTER * overall)
        )
    return bias, log_scatter
