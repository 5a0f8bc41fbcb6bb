"""Runs of equal neighbours in an array, such as a person's minutes or an hour without movement."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Ints, Mask


def begins_a_run(values: np.ndarray | pd.Series) -> Mask:
    """Mark each row that differs from the one before. A missing value is a run of its own."""
    cells, begins = getattr(values, "array", values), np.ones(len(values), bool)
    differs = cells[1:] != cells[:-1]
    begins[1:] = differs if isinstance(differs, np.ndarray) else differs.fillna(True)
    return begins


class Runs(NamedTuple):
    firsts: Ints  # the row at which each begins
    lengths: Ints

    @classmethod
    def of(cls, *columns: np.ndarray | pd.Series) -> Self:
        """Find the runs of rows in which none of the columns changes."""
        return cls.beginning_at(np.logical_or.reduce([begins_a_run(c) for c in columns]))

    @classmethod
    def beginning_at(cls, begins: Mask) -> Self:
        firsts = np.flatnonzero(begins)
        return cls(firsts, np.diff(firsts, append=len(begins)))

    @property
    def lasts(self) -> Ints:
        return self.firsts + self.lengths - 1

    def slices(self) -> list[slice]:
        return list(map(slice, self.firsts.tolist(), (self.firsts + self.lengths).tolist()))

    def sums(self, values: np.ndarray | pd.Series) -> np.ndarray:
        """Return each run's sum; for a mask, its count."""
        values = np.asarray(values)
        return np.add.reduceat(values, self.firsts, dtype=int if values.dtype == bool else None)

    def spread(self, of_each: np.ndarray) -> np.ndarray:
        """Repeat each run's value for all of its rows."""
        return np.repeat(of_each, self.lengths)


def run_lengths(values: np.ndarray) -> Ints:
    """Return, for each row, the length of its run."""
    runs = Runs.of(values)
    return runs.spread(runs.lengths)
