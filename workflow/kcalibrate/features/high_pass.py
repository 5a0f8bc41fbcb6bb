"""Acceleration above 0.7 Hz, and how much of all movement that is (Ohkawara 2011)."""

import numpy as np

from kcalibrate.features.context import Context, Feature
from kcalibrate.signals.acceleration import norm
from kcalibrate.signals.averaging import Measure
from kcalibrate.signals.band_pass import high_pass
from kcalibrate.signals.signal import ACCELERATION, Signal


def _filtered_mg(context: Context) -> Measure:
    def magnitude() -> Signal:
        return high_pass(context.device[ACCELERATION], 0.7, lambda acc_g: 1000 * norm(acc_g))

    return context.mean(context.once("high pass", magnitude))


def _ratio(context: Context) -> Measure:
    """Unfiltered over filtered. Unfiltered is about the epoch's own mean, so without gravity."""
    filtered, coverage = _filtered_mg(context)
    epochs = map(context.device[ACCELERATION].between, context.start_s, context.end_s)
    whole = [
        np.linalg.norm(e.values - e.values.mean(axis=0), axis=1).mean() if len(e) else np.nan
        for e in epochs
    ]
    return Measure(
        np.where(filtered > 0, 1000 * np.array(whole) / np.where(filtered > 0, filtered, 1), 1),
        coverage,
    )


FEATURES = {
    name: Feature((ACCELERATION,), compute, "three-axis acceleration")
    for name, compute in {"high_pass_mg": _filtered_mg, "high_pass_ratio": _ratio}.items()
}
