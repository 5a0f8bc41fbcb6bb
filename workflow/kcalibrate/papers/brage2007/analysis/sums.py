"""Each person's epochs as a few sums, from which an equation is fitted without anyone's.

Within a person every equation is a straight line in x, so these sums are all that GLS needs.
"""

from typing import NamedTuple, Self

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import Epochs


class Sums(NamedTuple):
    """The sums of a signal x and of PAI over some epochs. Each field has a value for every person."""

    n: Ints
    mean_x: Floats
    mean_y: Floats
    spread_x: Floats  # the root of the sum of squares about the mean
    along_x: Floats  # the part of y's spread that follows x
    residual: Floats  # the sum of squares about the person's own line
    highest_x: Floats

    @classmethod
    def of(cls, epochs: Epochs, x: Floats, rows: Mask) -> Self:
        who, people = epochs.who[rows], len(epochs.people)
        mean_x, mean_y = epochs.means(x, rows), epochs.means(epochs.pai, rows)
        dx, dy = x[rows] - mean_x[who], epochs.pai[rows] - mean_y[who]
        xx, xy = np.bincount(who, dx * dx, people), np.bincount(who, dx * dy, people)
        slope = np.divide(xy, xx, out=np.zeros(people), where=xx > 0)
        residual = np.bincount(who, (dy - slope[who] * dx) ** 2, people).astype(float)
        highest = np.full(people, -np.inf)
        np.maximum.at(highest, who, x[rows])
        n = np.bincount(who, minlength=people)
        return cls(n, mean_x, mean_y, np.sqrt(xx), slope * np.sqrt(xx), residual, highest)

    def rows(self, people: Mask, by_person: Floats, on_x: Mask) -> tuple[Floats, Floats]:
        """A design and a response as `fits.grouped.Condensed` takes them."""
        n, mean_x, mean_y, spread_x, along_x, residual, _ = (field[people] for field in self)
        terms, root_n = by_person[people], np.sqrt(n)
        means = terms * np.where(on_x, mean_x[:, None], 1) * root_n[:, None]
        design = np.vstack([means, terms * on_x * spread_x[:, None], np.zeros(len(on_x))])
        return design, np.concatenate([root_n * mean_y, along_x, [np.sqrt(residual.sum())]])


def derivation_rows(epochs: Epochs, segment: str) -> Mask:
    """Everyone's epochs from which a segment can be derived."""
    groups = {"hr": roles.PHASES, "walk": [roles.WALK], "run": [roles.RUN]}[segment]
    return epochs.of_group(*groups) & np.isfinite(epochs.signal(segment) + epochs.pai)


def sums_of(epochs: Epochs, segment: str) -> Sums:
    return epochs.once(
        ("sums", segment),
        lambda: Sums.of(epochs, epochs.signal(segment), derivation_rows(epochs, segment)),
    )
