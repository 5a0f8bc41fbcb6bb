"""Fast samples that share a time stamp, as when a packet is stamped on arrival."""

import numpy as np

from kcalibrate.base.arrays import Floats

_SLOWEST_STEP_S, _COARSEST_TICK_S = 0.2, 0.5


def spread(time_s: Floats) -> Floats | None:
    """Rows of one stamp take the free places after it, or else those before it.

    None if the rows are no fast samples, but such as breaths, or if stamps lack their fractions.
    """
    firsts = np.flatnonzero(np.diff(time_s, prepend=-np.inf) > 0)
    if len(firsts) < 3:
        return None
    stamps_s, counts = time_s[firsts], np.diff(firsts, append=len(time_s))
    between_s = np.diff(stamps_s)
    is_unbroken = between_s <= 2 * (counts[:-1] + counts[1:]) * np.median(between_s / counts[:-1])
    step_s = between_s[is_unbroken].sum() / counts[:-1][is_unbroken].sum()
    if step_s > _SLOWEST_STEP_S or np.median(between_s) > _COARSEST_TICK_S:
        return None
    after_s, before_s = np.append(between_s, np.inf), np.append(0, between_s)
    needed_s = (counts - 0.5) * step_s
    goes_back = (after_s < needed_s) & (before_s >= needed_s) & (np.append(1, counts[:-1]) == 1)
    apart_s = np.where(goes_back, step_s, np.minimum(step_s, after_s / counts))
    starts_s = stamps_s - goes_back * (counts - 1) * step_s
    places = np.arange(len(time_s)) - np.repeat(firsts, counts)
    return np.repeat(starts_s, counts) + places * np.repeat(apart_s, counts)


def spread_warning(count: int) -> str:
    return f"Samples that have the time stamp of the one before were placed evenly beside it: {count:,}."
