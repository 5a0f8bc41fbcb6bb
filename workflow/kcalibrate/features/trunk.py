"""Acceleration along the trunk, in m/s², from whatever a device gives."""

from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage.chunks import total
from kcalibrate.features import motion
from kcalibrate.features.context import Context, Feature
from kcalibrate.quantities.units import STANDARD_GRAVITY_M_S2
from kcalibrate.record.steps import TrunkFromAxes, TrunkFromCounts, TrunkFromMagnitude
from kcalibrate.signals.averaging import Measure
from kcalibrate.signals.band_pass import band_pass
from kcalibrate.signals.signal import ACCELERATION, Signal


def along_trunk(context: Context) -> Signal:
    """The raw axis that the study names, or else the one nearest to gravity while moving."""

    def choose() -> Signal:
        signal, named = context.device[ACCELERATION], context.settings.acceleration.trunk_axis
        if named:
            return replace(signal, values=signal.values[:, "xyz".index(named)])
        upright = np.abs(total(_weighed_by_movement, signal.values[:-1], signal.values[1:]))
        return replace(signal, values=signal.values[:, upright.argmax()])

    return context.once("trunk axis", choose)


def _weighed_by_movement(before_g: Floats, acc_g: Floats) -> Floats:
    return (np.abs(acc_g - before_g).sum(axis=1) ** 2 + 1e-12) @ acc_g


def _rectified(context: Context) -> Signal:
    return band_pass(along_trunk(context), 1, 7, then=lambda g: np.abs(g) * STANDARD_GRAVITY_M_S2)


def _trunk(context: Context) -> Measure:
    """From raw axes, the mean rectified 1 to 7 Hz acceleration; else the device's own epochs."""
    if ACCELERATION in context.device:
        context.notes.append(TrunkFromAxes())
        return context.mean(context.once("trunk", lambda: _rectified(context)))
    per_count = context.settings.acceleration.m_s2_per_count
    if "acc_dynamic_g" in context.device:
        name, factor = "acc_dynamic_g", STANDARD_GRAVITY_M_S2
        context.notes.append(TrunkFromMagnitude())
    elif per_count:
        name, factor = "counts_per_min", per_count
        context.notes.append(TrunkFromCounts(per_count))
    else:
        raise UnsupportedError("counts need `acceleration.m_s2_per_count`")
    measure = motion.FEATURES[name].compute(context)
    return measure._replace(values=measure.values * factor)


FEATURES = {"acc_m_s2": Feature((ACCELERATION, "acc_dynamic_g", "counts"), _trunk, "acceleration")}
