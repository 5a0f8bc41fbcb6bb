"""Non-wear in raw acceleration, after van Hees et al. 2013 (PLOS ONE 8:e61691).

The limits, and marking the whole window, are those of the authors' program GGIR, in which they
were read. Its second pass, which also discards short wear between long non-wear, is left out.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.storage.chunks import groups
from kcalibrate.signals.averaging import rows_of
from kcalibrate.signals.signal import Signal

WINDOW_MIN, _STEP_MIN = 60, 15
_MOST_SD_G, _MOST_RANGE_G, _STILL_AXES = 0.013, 0.15, 2
_LEAST_MINUTES = 45  # of a window, with samples


def lies_still(acc: Signal, start_s: Floats, end_s: Floats) -> Mask:
    """Mark the consecutive minutes that lie in an hour in which two axes hardly vary."""
    still = np.zeros(len(start_s), bool)
    if len(start_s) < WINDOW_MIN:
        return still
    count, total, squares, low, high = (
        sliding_window_view(part, WINDOW_MIN, axis=0)[::_STEP_MIN]
        for part in _by_minute(acc, start_s, end_s)
    )
    samples = count.sum(axis=2).clip(min=1)
    variance = squares.sum(axis=2) / samples - (total.sum(axis=2) / samples) ** 2
    is_flat = (variance < _MOST_SD_G**2) & (high.max(axis=2) - low.min(axis=2) < _MOST_RANGE_G)
    is_flat &= (count > 0).sum(axis=2) >= _LEAST_MINUTES
    for first in _STEP_MIN * np.flatnonzero(is_flat.sum(axis=1) >= _STILL_AXES):
        still[first : first + WINDOW_MIN] = True
    return still


def _by_minute(acc: Signal, start_s: Floats, end_s: Floats) -> Floats:
    """Each axis's number of samples, sum, sum of squares, lowest and highest."""
    first, last = rows_of(acc, start_s, end_s)
    parts = np.zeros((5, len(first), 3))
    parts[3], parts[4] = np.inf, -np.inf
    for nearby in groups(first):
        for i in nearby.start + np.flatnonzero(last[nearby] > first[nearby]):
            axes = np.ascontiguousarray(acc.values[first[i] : last[i]].T, float)
            parts[0, i] = axes.shape[1]
            parts[1:, i] = axes.sum(1), np.square(axes).sum(1), axes.min(1), axes.max(1)
    return parts
