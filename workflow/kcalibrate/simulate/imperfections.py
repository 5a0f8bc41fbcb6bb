"""What is ordinary in any study, and no mishap: people who stop, short gaps, and unruly days.

The sizes are round guesses. They are drawn from a random stream of their own, so
that a person is the same with and without them.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.quantities.units import MINUTES_A_DAY
from kcalibrate.simulate.protocol import Protocol

_STOPPING, _SKIPPING = 0.10, 0.05  # shares of the people
_DROPOUTS_PER_H, _DROPOUT_S = 2, (5, 120)
_CART_PAUSES_PER_H, _CART_PAUSE_S = 0.5, (15, 40)
_LOST_BREATHS, _ODD_BREATHS = 0.01, 0.006
_MOST_LOST = 0.05  # of a recording, by each cause


@dataclass(frozen=True)
class Imperfections:
    """Draws one person's imperfections. Without a random stream there are none."""

    rng: np.random.Generator | None

    @classmethod
    def of(cls, protocol: Protocol, rng: np.random.Generator) -> "Imperfections":
        return cls(None if protocol.flawless else rng.spawn(1)[0])

    def seconds_done(self, planned_s: list[int], is_hard: list[bool]) -> list[int]:
        """How long each stage lasts, 0 if it is skipped. A person stops within or before one of
        the last two hard stages, but never the first stage, and does nothing after it.
        """
        hard = [number for number in np.flatnonzero(is_hard)[-2:] if number > 0]
        if not self.rng or not hard:
            return planned_s
        draw = self.rng.random()
        if draw >= _STOPPING + _SKIPPING:
            return planned_s
        last = hard[-1] if self.rng.random() < 0.75 else hard[0]
        done_s = round(planned_s[last] * self.rng.uniform(0.4, 0.85)) if draw < _STOPPING else 0
        return [*planned_s[:last], done_s, *[0] * len(planned_s[last + 1 :])]

    def gives_up_after_s(self, earliest_s: int, planned_s: int) -> int:
        """Return how long the person keeps up a test that gets harder by the second."""
        if self.rng and self.rng.random() < _STOPPING:
            return int(self.rng.integers(earliest_s, planned_s))
        return planned_s

    def strap_dropouts(self, time_s: Floats) -> Mask:
        return self._gaps(time_s, _DROPOUTS_PER_H, _DROPOUT_S)

    def breaths(self, clean: pd.DataFrame) -> pd.DataFrame:
        """Return the breaths with some lost, singly or in pauses, and with swallows and coughs."""
        if not self.rng:
            return clean
        size = np.ones(len(clean))
        odd = self.rng.random(len(clean)) < _ODD_BREATHS
        size[odd] += self.rng.choice([-1, 1], odd.sum()) * self.rng.uniform(0.5, 0.85, odd.sum())
        lost = self.rng.random(len(clean)) < _LOST_BREATHS
        lost |= self._gaps(clean["time"].to_numpy(), _CART_PAUSES_PER_H, _CART_PAUSE_S)
        return clean.assign(vo2=clean["vo2"] * size, vco2=clean["vco2"] * size)[~lost]

    def episodes(self, awake: Mask, per_day: float, lasting_min: tuple[int, int]) -> Mask:
        """The minutes of something that happens now and then in waking hours."""
        inside = np.zeros(len(awake), bool)
        if self.rng:
            count = self.rng.poisson(per_day * len(awake) / MINUTES_A_DAY)
            for start in self.rng.choice(np.flatnonzero(awake), count):
                inside[start : start + self.rng.integers(*lasting_min)] = True
        return inside & awake

    def washing(self, awake: Mask) -> Mask:
        """Return the minutes in which the devices are off while the person washes."""
        return self.episodes(awake, 1, (10, 25))

    def lost_contact(self, minutes: int) -> Mask:
        """The minutes of a daily record in which the strap gives nothing."""
        return self._gaps(60 * np.arange(minutes, dtype=float), 0.5 / 24, (600, 5400))

    def stress_bpm(self, awake: Mask) -> Floats:
        """Heart rate that costs no energy, by the minute."""
        rise_bpm = self.rng.uniform(8, 22) if self.rng else 0.0
        return np.where(self.episodes(awake, 1.5, (10, 50)), rise_bpm, 0.0)

    def _gaps(self, time_s: Floats, per_h: float, lasting_s: tuple[int, int]) -> Mask:
        """Return which of the times lie in random gaps, of which short ones are commoner than long ones."""
        lost = np.zeros(len(time_s), bool)
        if self.rng:
            count = self.rng.poisson(per_h * time_s[-1] / 3600)
            for start_s in self.rng.uniform(0, time_s[-1], count):
                end_s = start_s + np.exp(self.rng.uniform(*np.log(lasting_s)))
                with_this = lost | ((time_s >= start_s) & (time_s < end_s))
                if with_this.mean() <= _MOST_LOST:
                    lost = with_this
        return lost
