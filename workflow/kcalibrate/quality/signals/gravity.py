"""Calibrating an accelerometer against gravity, after van Hees et al. 2014.

At rest a sensor must read 1 g however it lies. Where it has rested in enough directions, the
offset and gain of each axis follow from that alone. J Appl Physiol 117:738. Their term for
temperature is left out.
"""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quality.signals.series import Summary

_WINDOW_S = 10
_STILL_SD_G = 0.013
_REACH_G = 0.3  # still periods must lie beyond this on both sides of each axis
_FEWEST_WINDOWS = 12
_LEAST_CONDITIONING = 1e-3  # below this conditioning, an offset cannot be told from a gain
_MOST_ERROR_G = 0.01
_MOST_CHANGE = 0.25


class Calibration(NamedTuple):
    """A calibrated value is `offset_g + gain * value`."""

    offset_g: Floats
    gain: Floats
    error_after_g: float


def still_points(summary: Summary) -> Floats:
    """The mean of each still window. One without any noise was filled in, not measured."""
    assert summary.mean_g is not None and summary.variance_g2 is not None
    size = max(1, round(_WINDOW_S * (summary.mean_g.rate_hz or 1)))
    whole = len(summary.mean_g) // size * size
    mean = summary.mean_g.values[:whole].reshape(-1, size, 3)
    within = summary.variance_g2[:whole].reshape(-1, size, 3)
    sd = np.sqrt(within.mean(axis=1) + mean.var(axis=1))
    still = (sd < _STILL_SD_G).all(axis=1) & (within.sum(axis=2) > 1e-12).any(axis=1)
    points = mean.mean(axis=1)[still]
    return points[np.abs(np.linalg.norm(points, axis=1) - 1) < 0.5]


def error_g(points: Floats) -> float:
    return float(np.abs(np.linalg.norm(points, axis=1) - 1).mean())


def calibrate(points: Floats) -> Calibration:
    """Fit offsets and gains by Gauss-Newton on the distance from 1 g. Far points weigh less."""
    if len(points) < _FEWEST_WINDOWS:
        raise UnsupportedError(f"the sensor rests for under {_FEWEST_WINDOWS * _WINDOW_S} s")
    few = UnsupportedError("the sensor does not rest in enough directions")
    if (points.min(axis=0) > -_REACH_G).any() or (points.max(axis=0) < _REACH_G).any():
        raise few
    offset_g, gain = np.zeros(3), np.ones(3)
    for _ in range(50):
        moved = offset_g + gain * points
        length = np.linalg.norm(moved, axis=1, keepdims=True)
        weight = np.sqrt(1 / np.maximum(np.abs(length - 1), _MOST_ERROR_G))
        slopes = np.hstack([moved / length, moved / length * points]) * weight
        step, *_, sizes = np.linalg.lstsq(slopes, ((1 - length) * weight).ravel())
        if sizes[-1] < _LEAST_CONDITIONING * sizes[0]:
            raise few
        offset_g, gain = offset_g + step[:3], gain + step[3:]
        if np.abs(step).max() < 1e-9:
            break
    after_g = error_g(offset_g + gain * points)
    if after_g > _MOST_ERROR_G or np.abs([offset_g, gain - 1]).max() > _MOST_CHANGE:
        raise UnsupportedError(f"no plausible offset and gain fit ({1000 * after_g:.0f} mg remain)")
    return Calibration(offset_g, gain, after_g)
