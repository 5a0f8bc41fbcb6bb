"""Cross-products kept by participant, from which any one of them can be taken out exactly.

Least squares, REML and random-effects GLS all depend on the data only through these, so a
leave-one-participant-out fit needs no second pass over the epochs, and all folds go at once.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.least_squares import orthonormal_basis

# A fold in which some direction of the design keeps less than this is refitted from its epochs.
_LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Folds:
    """Samples side by side along the first axis: the whole, or each without one participant.

    The variables are an orthonormal basis of the design and, last, the scaled residual of least
    squares. Both are of order one whatever the units, so subtracting loses no precision.
    """

    within: Floats  # cross-products about each participant's own mean
    between: Floats  # of the participants' means, summed for each distinct size
    sizes: Floats  # the distinct numbers of epochs
    counts: Floats  # how many participants have each

    def take(self, folds: Mask) -> "Folds":
        return Folds(self.within[folds], self.between[folds], self.sizes, self.counts[folds])

    @property
    def epochs(self) -> Floats:
        return self.counts @ self.sizes

    def weights(self, ratio: Floats) -> Floats:
        """Return the weight of a person's mean, if `ratio` is variance between over within."""
        return self.sizes / (1 + ratio[..., None] * self.sizes)

    def weighted_between(self, weights: Floats) -> Floats:
        folds, sizes, width, _ = self.between.shape
        flat = weights[..., None, :] @ self.between.reshape(folds, sizes, width * width)
        return flat.reshape(*flat.shape[:-2], width, width)

    def cross_products(self, ratio: Floats) -> Floats:
        """Z' V⁻¹ Z for a random intercept. A ratio of 0 gives ordinary least squares."""
        return self.within + self.weighted_between(self.weights(ratio))


class OnABasis(ABC):
    """A regression on an orthonormal basis of its design, in the variables of `Folds`."""

    def _variables(self, x: Floats, y: Floats, names: list[str] | None) -> Floats:
        q, self.back = orthonormal_basis(x, names)
        self.ols = q.T @ y
        residual = y - q @ self.ols
        self.is_exact = np.linalg.norm(residual) <= 1e-12 * np.linalg.norm(y)
        self.scale = 1.0 if self.is_exact else float(np.linalg.norm(residual))
        return np.column_stack([q, residual / self.scale])

    @abstractmethod
    def whole(self) -> Folds: ...

    def coefficients(self, cross_products: Floats) -> Floats:
        """Each fold's generalised least-squares estimate, in the design's own units."""
        shift = np.linalg.solve(cross_products[:, :-1, :-1], cross_products[:, :-1, -1:])[..., 0]
        return (self.ols + self.scale * shift) @ self.back.T

    def covariance(self, cross_products: Floats, df: float) -> tuple[Floats, float]:
        """Return one fold's covariance of the coefficients, and its residual SD."""
        inverse, right = np.linalg.inv(cross_products[:-1, :-1]), cross_products[:-1, -1]
        sd = self.scale * np.sqrt(max(cross_products[-1, -1] - right @ inverse @ right, 0) / df)
        return sd**2 * self.back @ inverse @ self.back.T, float(sd)


class Condensed(OnABasis):
    """A regression from a few rows that have the same cross-products as all the epochs.

    `sizes` counts each person's epochs. The first rows are the people's means, times the root of
    their sizes. The other rows are within people.
    """

    def __init__(self, x: Floats, y: Floats, sizes: Ints, names: list[str] | None = None) -> None:
        if sizes.sum() <= x.shape[1]:
            raise UnsupportedError(
                f"{sizes.sum()} epochs are too few for {x.shape[1]} coefficients"
            )
        self._z, self._size = self._variables(x, y, names), sizes

    def whole(self) -> Folds:
        means, within = np.split(self._z, [len(self._size)])
        counts = np.bincount(self._size)
        sizes = np.flatnonzero(counts)
        alike = np.split(
            means[np.argsort(self._size, kind="stable")], np.cumsum(counts[sizes])[:-1]
        )
        between = np.array([rows.T @ rows for rows in alike]) / sizes[:, None, None]
        return Folds(
            (within.T @ within)[None],
            between[None],
            sizes.astype(float),
            counts[None, sizes].astype(float),
        )


class Grouped(OnABasis):
    def __init__(self, x: Floats, y: Floats, groups: Ints, names: list[str] | None = None) -> None:
        z = self._variables(x, y, names)[np.argsort(groups, kind="stable")]
        self._size = np.bincount(groups)
        starts = np.cumsum(self._size) - self._size
        means = np.add.reduceat(z, starts) / self._size[:, None]
        z -= np.repeat(means, self._size, axis=0)
        self._between = means[:, :, None] * means[:, None, :]
        sizes, kind = np.unique(self._size, return_inverse=True)
        self._sizes, self._has_size = sizes.astype(float), np.eye(len(sizes))[kind]
        self._within = np.empty_like(self._between)
        for size in sizes:
            alike = np.flatnonzero(self._size == size)
            centred = z.take(starts[alike, None] + np.arange(size), axis=0)
            self._within[alike] = centred.swapaxes(1, 2) @ centred

    def whole(self) -> Folds:
        between = np.einsum("gk,gab->kab", self._has_size, self._between)
        within, counts = self._within.sum(axis=0), self._has_size.sum(axis=0)
        return Folds(within[None], between[None], self._sizes, counts[None])

    def without_each(self) -> tuple[Folds, Mask]:
        """The folds that still determine every coefficient, and which participants' those are."""
        whole = self.whole()
        left_out = self._has_size[:, :, None, None] * self._between[:, None]
        folds = Folds(
            whole.within - self._within,
            whole.between - left_out,
            self._sizes,
            whole.counts - self._has_size,
        )
        design = folds.cross_products(np.zeros(len(left_out)))[:, :-1, :-1]
        # No eigenvalue exceeds 1, so the determinant bounds the smallest from below.
        sound = (np.linalg.det(design) > _LEAST_SHARE) & (folds.epochs > design.shape[1])
        return folds.take(sound), sound

    def by_participant(self, sound: Mask, coefficients: Floats) -> Floats:
        """Return a row of coefficients for each participant; NaN where no fold was solved."""
        rows = np.full((len(sound), len(self.ols)), np.nan)
        rows[sound] = coefficients
        return rows


def varies_within(x: Floats, groups: Ints) -> Mask:
    """For each column, whether it differs between the epochs of any participant."""
    first = np.unique(groups, return_index=True)[1]
    return np.abs(x - x[first[groups]]).max(axis=0) > 1e-12 * np.abs(x).max(axis=0)
