"""Counts of three axes, and how steady movement is from one short epoch to the next."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.features import motion
from kcalibrate.features.context import Context, Feature
from kcalibrate.signals.averaging import Measure

_AXES = ("counts", "counts_axis2", "counts_axis3")
_COUNTS = motion.FEATURES["counts_per_min"]
_MINUTE_S = 60


def _values_at_steps(base: Feature, context: Context, step_s: float, steps: np.ndarray) -> Floats:
    """Return, for each epoch, the feature at these steps from its start; NaN in a gap."""
    is_stored = "counts" in base.signals and "counts" in context.device
    if is_stored and (context.device["counts"].rate_hz or 0) < 1 / step_s - 1e-9:
        raise UnsupportedError(f"counts are not given every {step_s:g} s or faster")
    every_s = (context.start_s[:, None] + step_s * steps).ravel()
    _, firsts, places = np.unique(every_s.round(6), return_index=True, return_inverse=True)
    start_s = every_s[firsts]
    values, coverage = base.compute(replace(context, start_s=start_s, end_s=start_s + step_s))
    values = np.where(coverage >= context.settings.min_coverage, values, np.nan)
    return values[places].reshape(-1, len(steps))


def _cv_percent(values: Floats) -> Floats:
    """Return the coefficient of variation in %, along the last axis; 0 without movement."""
    mean = values.mean(axis=-1)
    return 100 * values.std(axis=-1, ddof=1) / np.where(mean == 0, 1, mean)


def _length_s(context: Context, allowed_s: tuple[int, ...]) -> int:
    for length_s in allowed_s:
        if np.allclose(context.end_s - context.start_s, length_s):
            return length_s
    raise UnsupportedError(f"it is defined for epochs of {' or '.join(map(str, allowed_s))} s")


def _cv_within_minute(step_s: int) -> Callable[[Context], Measure]:
    def compute(context: Context) -> Measure:
        steps = np.arange(_length_s(context, (_MINUTE_S,)) // step_s)
        values = _cv_percent(_values_at_steps(_COUNTS, context, step_s, steps))
        return Measure(values, np.isfinite(values).astype(float))

    return compute


def _lowest_cv(base: Feature, allowed_s: tuple[int, ...], span_s: int) -> Feature:
    """The lowest variation of all spans of epochs that hold the epoch."""

    def compute(context: Context) -> Measure:
        step_s = _length_s(context, allowed_s)
        count = span_s // step_s
        around = _values_at_steps(base, context, step_s, np.arange(1 - count, count))
        values = np.fmin.reduce(_cv_percent(sliding_window_view(around, count, axis=1)), axis=1)
        return Measure(values, np.isfinite(values).astype(float))

    return replace(base, compute=compute)


def _vector_counts(context: Context) -> Measure:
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


_VECTOR = replace(_COUNTS, compute=_vector_counts)
FEATURES = {
    "vector_counts_per_min": _VECTOR,
    "counts_cv_percent": replace(_COUNTS, compute=_cv_within_minute(10)),
    "counts_15s_cv_percent": replace(_COUNTS, compute=_cv_within_minute(15)),
    "counts_lowest_cv_percent": _lowest_cv(_COUNTS, (5, 10, 15), _MINUTE_S),
    "vector_counts_lowest_cv_percent": _lowest_cv(_VECTOR, (5, 10, 15), _MINUTE_S),
    "enmo_lowest_cv_percent": _lowest_cv(motion.FEATURES["enmo_mg"], (1,), 10),
}
