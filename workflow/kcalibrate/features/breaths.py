"""Smoothing breath-by-breath gas exchange."""

from dataclasses import replace

import numpy as np

from kcalibrate.readers.signal import Signal, join


def rolling_median(breaths: Signal, width: int) -> Signal:
    """Each breath as the median of the `width` around it. Those next to a gap or an end stay."""
    parts = []
    for stretch in breaths.unbroken():
        values = stretch.values.copy()
        if len(values) >= width:
            around = np.lib.stride_tricks.sliding_window_view(stretch.values, width)
            values[width // 2 : len(values) - width // 2] = np.median(around, axis=1)
        parts.append(replace(stretch, values=values))
    return join(parts, None)
