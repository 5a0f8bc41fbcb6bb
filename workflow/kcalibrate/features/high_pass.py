"""Acceleration above 0.7 Hz, and how much of all movement that is (Ohkawara 2011)."""

import numpy as np

from kcalibrate.features.context import Context, from_raw_acceleration
from kcalibrate.signals.acceleration import norm
from kcalibrate.signals.averaging import Measure
from kcalibrate.signals.band_pass import one_sided
from kcalibrate.signals.signal import ACCELERATION, Signal


def _filtered_mg(context: Context) -> Measure:
    def magnitude() -> Signal:
        signal = context.device[ACCELERATION]
        return one_sided(signal, "highpass", 0.7, 2, lambda acc_g: 1000 * norm(acc_g))

    return context.mean(context.once("high pass", magnitude))


def _ratio(context: Context) -> Measure:
    """Return unfiltered over filtered acceleration. The epoch's own mean stands for gravity."""
    filtered, coverage = _filtered_mg(context)
    epochs = map(context.device[ACCELERATION].between, context.start_s, context.end_s)
    whole = [
        np.linalg.norm(e.values - e.values.mean(axis=0), axis=1).mean() if len(e) else np.nan
        for e in epochs
    ]
    ratio = np.divide(1000 * np.array(whole), filtered, out=np.ones(len(whole)), where=filtered > 0)
    return Measure(ratio, coverage)


FEATURES = {
    "high_pass_mg": from_raw_acceleration(_filtered_mg),
    "high_pass_ratio": from_raw_acceleration(_ratio),
}
