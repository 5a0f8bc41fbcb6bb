"""Filling the minutes of a day that have no estimate, from like times on the person's other days."""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.quantities.units import MINUTES_A_DAY

NIGHT_MIN = 9 * 60
MOST_UNLIKE_MIN = 180  # of a valid day


class Imputed(NamedTuple):
    kj_min: Floats  # NaN where the minute counts as rest
    is_unlike: Mask  # a waking minute for which no other day has a like time


def imputed(above_rest: Floats, time_of_day: Ints, in_record: Mask) -> Imputed:
    """Return an estimate above rest for each of a person's minutes. `above_rest` is NaN without one.

    A minute takes the mean of the same time on other days, as in GGIR, and failing that the mean of
    the waking hours. The night is the person's nine least active hours. There, a time that is not
    worn on most other days is sleep, whatever one late evening showed.
    """
    is_known = ~np.isnan(above_rest)

    def by_time(marks: Mask, weights: Floats | None = None) -> Floats:
        return np.bincount(time_of_day[marks], weights, MINUTES_A_DAY).astype(float)

    sums, counts, days = (
        by_time(is_known, above_rest[is_known]),
        by_time(is_known),
        by_time(in_record),
    )
    is_night = _least_active(np.maximum(sums, 0) / np.maximum(days, 1) + 1e-9 * counts)
    is_like = (counts > 0) & (~is_night | (2 * counts >= days - 1))
    waking = sums[~is_night].sum() / max(counts[~is_night].sum(), 1)
    usual = np.where(is_like, sums / np.maximum(counts, 1), np.where(is_night, np.nan, waking))
    return Imputed(usual[time_of_day], (~is_like & ~is_night)[time_of_day] & ~is_known)


def _least_active(activity: Floats) -> Mask:
    """Mark the `NIGHT_MIN` consecutive minutes of the clock that have the lowest sum."""
    so_far = np.cumsum(np.concatenate([[0], activity, activity[: NIGHT_MIN - 1]]))
    first = int((so_far[NIGHT_MIN:] - so_far[:-NIGHT_MIN]).argmin())
    return (np.arange(MINUTES_A_DAY) - first) % MINUTES_A_DAY < NIGHT_MIN
