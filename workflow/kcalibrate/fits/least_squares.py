"""Ordinary least squares, for the many fits of selection and cross-validation."""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError

_RANK_TOLERANCE = 1e-9


class Solution(NamedTuple):
    coefficients: Floats
    rss: float


def orthonormal_basis(x: Floats, names: list[str] | None = None) -> tuple[Floats, Floats]:
    """Return orthonormal columns `q` that span a design, and `back`, such that `x @ back == q`.

    The design's first column is the intercept. Rows may be weighted, and the intercept with them.
    TAV runs to 300,000 and its square to 1e11; on this basis neither costs any precision.
    """
    rows, size = x.shape
    if rows <= size:
        raise UnsupportedError(f"{rows} epochs are too few for {size} coefficients")
    centre, centred = _means_and_centred(x)
    scale = np.linalg.norm(centred, axis=0)
    scale[scale <= _RANK_TOLERANCE * np.linalg.norm(x, axis=0)] = np.inf  # a constant column
    q, r = np.linalg.qr(centred / scale)
    redundant = np.flatnonzero(np.abs(np.diag(r)) < _RANK_TOLERANCE)
    if len(redundant):
        name = names[redundant[0]] if names else "a term"
        raise UnsupportedError(f"{name} is constant, or follows from the other terms")
    back = np.diag(1 / scale)
    back[0] -= centre / scale
    return q, back @ np.linalg.inv(r)


def _means_and_centred(x: Floats) -> tuple[Floats, Floats]:
    """Return the columns' means, and the centred design. The intercept stays as it is."""
    centre = np.append(0, x[:, 0] @ x[:, 1:] / (x[:, 0] @ x[:, 0]))
    return centre, x - x[:, :1] * centre


def least_squares(x: Floats, y: Floats, names: list[str] | None = None) -> Solution:
    q, back = orthonormal_basis(x, names)
    projection = q.T @ y
    return Solution(back @ projection, float(np.sum((y - q @ projection) ** 2)))


def r_squared(measured: Floats, predicted: Floats) -> float:
    """Return 1 - residual / total sum of squares. Out of sample it can be negative."""
    total = np.sum((measured - measured.mean()) ** 2)
    return float(1 - np.sum((measured - predicted) ** 2) / total) if total else np.nan


def squared_correlation(measured: Floats, predicted: Floats) -> float:
    """The r² of papers and of Stata. Unlike `r_squared`, it is blind to bias and to scale."""
    a, b = measured - measured.mean(), predicted - predicted.mean()
    constant = np.ptp(predicted) <= 1e-12 * np.abs(predicted).max() or not a.any()
    return np.nan if constant else float((a @ b) ** 2 / ((a @ a) * (b @ b)))


def independent_columns(x: Floats) -> list[int]:
    """The intercept, and each further column that does not follow from those before it."""
    centred = _means_and_centred(x)[1][:, 1:]
    products, sizes = centred.T @ centred, (x[:, 1:] ** 2).sum(axis=0)
    floors, kept = np.maximum(1e-10 * np.diag(products), 1e-18 * sizes), [0]
    for i, floor in enumerate(floors):
        if products[i, i] > floor:
            kept.append(i + 1)
            products -= np.outer(products[i], products[i]) / products[i, i]
    return kept
