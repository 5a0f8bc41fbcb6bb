"""Smoothing breath-by-breath gas exchange."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.signals.signal import TOLERANCE_S, Signal, join


def rolling_median(breaths: Signal, width: int) -> Signal:
    """Each breath as the median of the `width` around it. Those next to a gap or an end stay."""
    parts = []
    for stretch in breaths.unbroken():
        values = pd.Series(stretch.values)
        medians = values.rolling(width, center=True).median().fillna(values)
        parts.append(replace(stretch, values=medians.to_numpy()))
    return join(parts, None)


def trimmed_means(breaths: Signal, start_s: Floats, end_s: Floats) -> Floats:
    """The plain mean of the breaths that end in each epoch, without the highest and the lowest.

    With fewer than three, none is dropped.
    """
    firsts, lasts = (np.searchsorted(breaths.end_s, t - TOLERANCE_S) for t in (start_s, end_s))
    means = np.full(len(start_s), np.nan)
    for i in np.flatnonzero(lasts > firsts):
        values = np.sort(breaths.values[firsts[i] : lasts[i]])
        means[i] = (values[1:-1] if len(values) > 2 else values).mean()
    return means


def moving_mean(values: Floats, usable: Mask, width: int) -> Floats:
    """Return a centred moving mean. An epoch at an end, or near an unusable one, is unchanged."""
    smooth = values.copy()
    if len(values) >= width:
        around = np.lib.stride_tricks.sliding_window_view(np.where(usable, values, np.nan), width)
        means, inner = around.mean(axis=1), slice(width // 2, len(values) - width // 2)
        smooth[inner] = np.where(np.isnan(means), values[inner], means)
    return smooth
