"""`<feature>_tau<N>s`: a feature through a first-order lag, from the start of its recording."""

import math
from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.features.context import Context, Feature
from kcalibrate.quantities.columns import grows_with_epoch, quantity_of
from kcalibrate.signals.averaging import Measure, time_covered_s
from kcalibrate.signals.kinetics import lagged_means
from kcalibrate.signals.signal import ACCELERATION, Signal, join

_FEWEST_SAMPLES = 5  # of raw acceleration in a step
_STEPS_AT_ONCE = 6 * 3600
_OF_WHOLE_EPOCHS = ("_cv_percent", "_ratio", "_ms2", "rmssd_ms", "artefact_beats")


def with_kinetics(feature: Feature, base: str, tau_s: float) -> Feature:
    """Return the feature, whose bare name is `base`, through a lag. A sum is lagged as a rate."""

    def compute(context: Context) -> Measure:
        if base.endswith(_OF_WHOLE_EPOCHS):
            raise UnsupportedError(f"{base} describes a whole epoch, and so has no kinetics")
        key = ("steps", base, context.rate_hz, context.is_estimate)
        steps = context.once(key, lambda: _step_by_step(feature, base, context))
        lagged = context.once((*key, tau_s), lambda: _lagged(steps, tau_s))
        values, coverage = context.mean(lagged)
        if grows_with_epoch(base):
            values = values * (context.end_s - context.start_s)
        recorded = context.mean(replace(steps, values=steps.values[:, 1])).values
        return Measure(values, coverage * np.nan_to_num(recorded))

    return replace(feature, compute=compute)


def _lagged(steps: Signal, tau_s: float) -> Signal:
    return replace(
        steps, values=lagged_means(steps.start_s, steps.end_s, steps.values[:, 0], tau_s)
    )


def _step_by_step(feature: Feature, base: str, context: Context) -> Signal:
    """The feature and its coverage in each step of the recording that has a value."""
    signal = next(context.device[name] for name in feature.signals if name in context.device)
    parts = [Signal(np.empty(0), np.empty(0), np.empty((0, 2)), None)]
    if not len(signal):
        return parts[0]
    step_s, first_s = _step_s(signal, base, context), float(signal.start_s[0])
    count = math.ceil((signal.end_s[-1] - first_s) / step_s - 1e-6)
    for first in range(0, count, _STEPS_AT_ONCE):
        edges_s = first_s + step_s * np.arange(first, min(first + _STEPS_AT_ONCE, count) + 1.0)
        if time_covered_s(signal, edges_s[:1], edges_s[-1:])[0] > 0:
            values, coverage = feature.compute(_context_of_steps(context, edges_s))
            values = values / step_s if grows_with_epoch(base) else values
            part = Signal(edges_s[:-1], edges_s[1:], np.column_stack([values, coverage]), None)
            parts.append(part.take(np.isfinite(values) & (coverage > 1e-6)))
    return join(parts, None)


def _step_s(signal: Signal, base: str, context: Context) -> int:
    """Return the step: a second, or as many as slow acceleration needs to show any movement."""
    quantity = quantity_of(base)
    if signal is not context.device.get(ACCELERATION) or not (quantity and signal.rate_hz):
        return 1
    wanted_hz = context.rate_hz or context.settings.acceleration.resample_hz or math.inf
    return math.ceil(_FEWEST_SAMPLES / min(signal.rate_hz, wanted_hz) - 0.01) or 1


def _context_of_steps(context: Context, edges_s: Floats) -> Context:
    """Return a context whose epochs are these steps, without settings for whole epochs."""
    settings = context.settings
    update = {
        "energy": settings.energy.model_copy(update={"trim_breaths": False, "moving_epochs": None}),
        "acceleration": settings.acceleration.model_copy(update={"odba_baseline": "epoch"}),
    }
    return replace(
        context,
        start_s=edges_s[:-1],
        end_s=edges_s[1:],
        window_s=(edges_s[0], edges_s[-1]),
        settings=settings.model_copy(update=update),
    )
