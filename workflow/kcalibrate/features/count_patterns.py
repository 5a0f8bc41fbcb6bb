"""Counts of three axes, and how steady they are from one ten seconds to the next."""

from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.features import motion
from kcalibrate.features.context import Context
from kcalibrate.signals.averaging import Measure

_AXES = ("counts", "counts_axis2", "counts_axis3")
_COUNTS = motion.FEATURES["counts_per_min"]
_STEP_S, _STEPS = 10, 6


def _cv(context: Context, start_s: Floats) -> Floats:
    """In %, of the six 10-s counts from each start; 0 without counts, and NaN with a gap."""
    if "counts" in context.device and (context.device["counts"].rate_hz or 0) < 1 / _STEP_S - 1e-9:
        raise UnsupportedError("counts are not given every 10 s or faster")
    starts = (start_s[:, None] + _STEP_S * np.arange(_STEPS)).ravel()
    counts, coverage = _COUNTS.compute(replace(context, start_s=starts, end_s=starts + _STEP_S))
    counts = np.where(coverage >= context.settings.min_coverage, counts, np.nan).reshape(-1, _STEPS)
    mean = counts.mean(axis=1)
    return 100 * counts.std(axis=1, ddof=1) / np.where(mean == 0, 1, mean)


def _of_minute(context: Context) -> Measure:
    if not np.allclose(context.end_s - context.start_s, _STEP_S * _STEPS):
        raise UnsupportedError("it is defined for epochs of 60 s")
    values = _cv(context, context.start_s)
    return Measure(values, np.isfinite(values).astype(float))


def _lowest(context: Context) -> Measure:
    """Of the six minutes that hold a 10-s epoch."""
    if not np.allclose(context.end_s - context.start_s, _STEP_S):
        raise UnsupportedError("it is defined for epochs of 10 s")
    values = np.fmin.reduce([_cv(context, context.start_s - _STEP_S * k) for k in range(_STEPS)])
    return Measure(values, np.isfinite(values).astype(float))


def _vector(context: Context) -> Measure:
    """The magnitude of the three axes' counts in the epoch."""
    device, settings = context.device, context.settings
    if "counts" not in device:
        axes = (settings.acceleration.model_copy(update={"counts_axis": axis}) for axis in "xyz")
        each = [
            replace(context, notes=[], settings=settings.model_copy(update={"acceleration": a}))
            for a in axes
        ]
    elif all(name in device for name in _AXES):
        each = [replace(context, device={"counts": device[name]}) for name in _AXES]
    else:
        raise UnsupportedError("the device gives counts for one axis only")
    values, coverage = zip(*map(_COUNTS.compute, each), strict=True)
    return Measure(np.linalg.norm(values, axis=0), np.min(coverage, axis=0))


FEATURES = {
    "vector_counts_per_min": replace(_COUNTS, compute=_vector),
    "counts_cv_percent": replace(_COUNTS, compute=_of_minute),
    "counts_lowest_cv_percent": replace(_COUNTS, compute=_lowest),
}
