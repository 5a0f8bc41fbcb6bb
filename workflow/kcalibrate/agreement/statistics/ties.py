"""Comparisons in which a float's last digit breaks no tie.

Rounded readings tie with each other and with cuts, but arithmetic differs between computers.
"""

from collections.abc import Sequence

import numpy as np

from kcalibrate.base.arrays import ROUNDING, Floats, Ints


def sides_of(values: Floats, centre: float, tolerance: float) -> Floats:
    """Return -1 for each value below the centre, 1 above it, and 0 on it."""
    return np.sign(values - centre) * (np.abs(values - centre) > tolerance)


def class_numbers(values: Floats, cuts: Sequence[float]) -> Ints:
    """Return each value's class, counted from 0. A value on a cut is in the class above."""
    return np.digitize(values, np.asarray(cuts) - ROUNDING * np.abs(cuts))


def levelled(values: Floats, tolerance: float) -> Floats:
    """Replace each value by the least of those that it ties with."""
    rising = np.sort(values)
    distinct = rising[np.diff(rising, prepend=-np.inf) > tolerance]
    return distinct[np.searchsorted(distinct, values, "right") - 1]
