"""Array types, and how far their floats can be trusted."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

ROUNDING = 1e-10  # a difference below this share of the values is the computer's, not the device's
