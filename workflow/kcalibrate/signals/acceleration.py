"""Summaries of one epoch of raw acceleration, given as an array of samples by three axes, in g."""

import numpy as np

from kcalibrate.base.arrays import Floats

MG_PER_G = 1000


def overall_dynamic_body_acceleration(
    acc_g: Floats, rate_hz: float, baseline_g: Floats | None = None
) -> float:
    """ODBA in mg·s: the time integral of |x - mean x| + |y - mean y| + |z - mean z|.

    Weippert 2013 takes the means over the whole activity: pass those as `baseline_g`.
    """
    baseline_g = acc_g.mean(axis=0) if baseline_g is None else baseline_g
    return float(np.abs(acc_g - baseline_g).sum() / rate_hz * MG_PER_G)


def total_acceleration_variability(acc_g: Floats) -> float:
    """TAV in mg: the sum of |a[k] - a[k-1]|, the distances between successive samples.

    Weippert 2013. For an epoch, begin with the sample before it, where there is one.
    """
    return float(norm(np.diff(acc_g, axis=0)).sum() * MG_PER_G)


def vector_dynamic_body_acceleration(acc_g: Floats) -> float:
    """VeDBA in mg: the sum of |r - mean r|, where r is a sample's magnitude.

    Weippert 2013 prints this without the absolute value, which is always zero. It is not the
    ecologists' VeDBA, the norm of the dynamic vector.
    """
    return mean_amplitude_deviation(acc_g) * len(acc_g)


def mean_amplitude_deviation(acc_g: Floats) -> float:
    """MAD in mg: the mean of |r - mean r|."""
    return float(mad_of_magnitudes(norm(acc_g)))


def euclidean_norm_minus_one(acc_g: Floats) -> float:
    """ENMO in mg: the mean of r - 1 g, with negative values set to zero."""
    return float(enmo_of_magnitudes(norm(acc_g)))


def mad_of_magnitudes(r_g: Floats) -> Floats:
    """Return MAD in mg from one epoch's magnitudes, or from several as the rows of a matrix."""
    deviations = r_g - r_g.mean(axis=-1, keepdims=True)
    return np.abs(deviations, out=deviations).mean(axis=-1) * MG_PER_G


def enmo_of_magnitudes(r_g: Floats) -> Floats:
    """Return ENMO in mg from one epoch's magnitudes, or from several as the rows of a matrix."""
    excess = r_g - 1
    return np.maximum(excess, 0, out=excess).mean(axis=-1) * MG_PER_G


def norm(vectors: Floats) -> Floats:
    squares = np.square(vectors[:, 0], dtype=float)
    for axis in vectors.T[1:]:
        squares += np.square(axis, dtype=float)
    return np.sqrt(squares, out=squares)
