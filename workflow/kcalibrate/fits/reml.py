"""REML for a random intercept, in many folds at once.

With the coefficients and the residual variance profiled out, one number is left to find: the
ratio of the variance between participants to that within.
"""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.fits.grouped import Folds

# The likelihood can have two peaks, so a grid finds the higher before it is refined.
_GRID = np.append(0, np.logspace(-3, 9, 19))
_MOST_STEPS = 100


def variance_ratio(folds: Folds) -> Floats:
    """Return each fold's ratio: exactly 0 on the boundary, NaN if nothing varies within people."""
    count = len(folds.within)
    best = np.argmin(_deviance(folds, np.repeat(_GRID[:, None], count, axis=1)), axis=0)
    here = _GRID[best]
    slope = _deviance_slope(folds, here)
    beside = np.where(slope < 0, best + 1, best - 1)
    there = _GRID[np.clip(beside, 0, len(_GRID) - 1)]
    slope_there = _deviance_slope(folds, there)
    bracketed = slope * slope_there <= 0
    # Regula falsi with Anderson and Björck's damping. Other folds get a bracket of no width.
    there, slope_there = np.where(bracketed, there, here), np.where(bracketed, slope_there, -slope)
    for _ in range(_MOST_STEPS):
        with np.errstate(invalid="ignore"):
            step = np.nan_to_num(slope * (there - here) / (slope - slope_there))
        unsettled = np.abs(step) > 1e-11 * here
        if not unsettled.any():
            break
        new = _deviance_slope(folds, here + step)
        crossed = new * slope < 0
        with np.errstate(invalid="ignore", divide="ignore"):
            damping = np.where(1 - new / slope > 0, 1 - new / slope, 0.5)
        there = np.where(crossed, here, there)
        slope_there = np.where(crossed, slope, slope_there * damping)
        here, slope = here + step, new
    return np.where((bracketed & ~unsettled) | (beside < 0), here, np.nan)


def _residual_df(folds: Folds) -> Floats:
    return folds.epochs - (folds.within.shape[-1] - 1)


def _deviance(folds: Folds, ratio: Floats) -> Floats:
    """-2 log restricted likelihood, but for a constant."""
    products = folds.cross_products(ratio)
    products += 1e-14 * np.eye(products.shape[-1])  # keeps an exact fit positive definite
    logs = 2 * np.log(np.diagonal(np.linalg.cholesky(products), axis1=-2, axis2=-1))
    log_det_v = (folds.counts * np.log1p(ratio[..., None] * folds.sizes)).sum(axis=-1)
    return _residual_df(folds) * logs[..., -1] + logs[..., :-1].sum(axis=-1) + log_det_v


def _deviance_slope(folds: Folds, ratio: Floats) -> Floats:
    """The deviance's derivative with respect to the ratio."""
    weights = folds.weights(ratio)
    products = folds.within + folds.weighted_between(weights)
    falling = folds.weighted_between(weights**2)
    inverse = np.linalg.inv(products[:, :-1, :-1])
    shift = (inverse @ products[:, :-1, -1:])[..., 0]
    contrast = np.column_stack([-shift, np.ones(len(shift))])
    rss = np.maximum((products[:, -1] * contrast).sum(axis=1), 1e-300)
    rss_falling = np.einsum("fa,fab,fb->f", contrast, falling, contrast)
    trace = (inverse * falling[:, :-1, :-1]).sum(axis=(1, 2))
    return (folds.counts * weights).sum(axis=1) - trace - _residual_df(folds) * rss_falling / rss
