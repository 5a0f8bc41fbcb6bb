"""Signals: samples that each know the time they cover, so that gaps stay gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kcalibrate.arrays import Floats

# Times closer than this are the same time: 0.1 + 0.2 must not fall into the next epoch.
TOLERANCE_S = 1e-6
ACCELERATION = "acc_g"  # the one signal with three columns


@dataclass(frozen=True)
class Signal:
    """Samples in time order, each covering `[start_s, end_s)`. Missing samples are absent.

    A regular sample is stamped at its start; `rate_hz` is None for breaths and beats.
    """

    start_s: Floats
    end_s: Floats
    values: Floats
    rate_hz: float | None

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: slice | np.ndarray) -> Self:
        return type(self)(self.start_s[rows], self.end_s[rows], self.values[rows], self.rate_hz)

    def between(self, start_s: float, end_s: float) -> Self:
        """The samples that start in `[start_s, end_s)`."""
        first, last = np.searchsorted(self.start_s, [start_s - TOLERANCE_S, end_s - TOLERANCE_S])
        return self.take(slice(first, last))

    def unbroken(self) -> list[Self]:
        """The stretches between gaps."""
        breaks = np.flatnonzero(self.start_s[1:] > self.end_s[:-1] + TOLERANCE_S) + 1
        edges = [0, *breaks, len(self)] if len(self) else []
        return [self.take(slice(edges[i], edges[i + 1])) for i in range(len(edges) - 1)]


def join(parts: Sequence[Signal], rate_hz: float | None) -> Signal:
    """Signals that follow one another, as one."""
    return Signal(
        np.concatenate([part.start_s for part in parts]),
        np.concatenate([part.end_s for part in parts]),
        np.concatenate([part.values for part in parts]),
        rate_hz,
    )
