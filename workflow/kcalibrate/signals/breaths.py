"""Smoothing breath-by-breath gas exchange."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.signals.signal import Signal, join


def rolling_median(breaths: Signal, width: int) -> Signal:
    """Each breath as the median of the `width` around it. Those next to a gap or an end stay."""
    parts = []
    for stretch in breaths.unbroken():
        values = pd.Series(stretch.values)
        medians = values.rolling(width, center=True).median().fillna(values)
        parts.append(replace(stretch, values=medians.to_numpy()))
    return join(parts, None)


def trimmed_mean(breaths: Signal) -> float:
    """The plain mean without the highest and the lowest. With fewer than three, none is dropped."""
    values = np.sort(breaths.values)
    return float((values[1:-1] if len(values) > 2 else values).mean()) if len(values) else np.nan


def moving_mean(values: Floats, usable: Mask, width: int) -> Floats:
    """Return a centred moving mean. An epoch at an end, or near an unusable one, is unchanged."""
    smooth = values.copy()
    if len(values) >= width:
        around = np.lib.stride_tricks.sliding_window_view(np.where(usable, values, np.nan), width)
        means, inner = around.mean(axis=1), slice(width // 2, len(values) - width // 2)
        smooth[inner] = np.where(np.isnan(means), values[inner], means)
    return smooth
