"""Intervals for the size of the errors."""

import numpy as np
from scipy.special import chdtri


def rmse_interval(rmse: float, n: int) -> tuple[float, float]:
    """Two-sided 95%, for n independent normal errors: exact without bias, and too wide with it."""
    low, high = rmse * np.sqrt(n / chdtri(n, [0.025, 0.975]))
    return float(low), float(high)
