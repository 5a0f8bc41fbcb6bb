"""Readings are rounded, so they tie with each other and with cuts. Arithmetic on them is inexact,
and differs between computers, so the last digit must not break a tie.
"""

from collections.abc import Sequence

import numpy as np

from kcalibrate.base.arrays import ROUNDING, Floats, Ints


def sides_of(values: Floats, centre: float, tolerance: float) -> Floats:
    """-1 below the centre, 1 above it, and 0 on it."""
    return np.sign(values - centre) * (np.abs(values - centre) > tolerance)


def class_numbers(values: Floats, cuts: Sequence[float]) -> Ints:
    """From 0. A value on a cut is in the class above."""
    return np.digitize(values, np.asarray(cuts) - ROUNDING * np.abs(cuts))


def levelled(values: Floats, tolerance: float) -> Floats:
    """Each value as the least of those that it ties with."""
    rising = np.sort(values)
    distinct = rising[np.diff(rising, prepend=-np.inf) > tolerance]
    return distinct[np.searchsorted(distinct, values, "right") - 1]
