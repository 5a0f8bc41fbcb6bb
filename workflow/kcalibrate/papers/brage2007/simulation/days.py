"""Simulated days with movement, whose true PAI is known for every minute.

How long people do what is a round guess. Walking and running cost what they do on the treadmill.
"""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.quantities.units import MINUTES_A_DAY


class Activity(NamedTuple):
    bouts_a_day: float
    lasts_min: tuple[int, int]
    net_vo2: float  # mL/min/kg
    acc_m_s2: float


_ACTIVITIES = {  # a later one interrupts an earlier
    "chores": Activity(14, (3, 25), 3.5, 0.2),
    "strolling": Activity(8, (2, 10), 3.2 * 100 / 6 * 0.1, 0.35 * 3.2 - 0.2),
    "walking": Activity(3, (5, 25), 5.2 * 100 / 6 * 0.1, 0.35 * 5.2 - 0.2),
    "cycling": Activity(0.6, (10, 40), 17, 0.4),
    "running": Activity(0.2, (15, 40), 9 * 100 / 6 * 0.19, 3.5 + 0.35 * 9),
}


def minutes_asleep(minutes: int) -> Mask:
    """Return which of so many minutes from noon are spent asleep."""
    since_noon = np.arange(minutes) % MINUTES_A_DAY
    return (since_noon >= 11 * 60) & (since_noon < 19 * 60)


def course_of_days(rng: np.random.Generator, asleep: Mask) -> tuple[Floats, Floats]:
    """Draw each minute's net VO2 and acceleration, for a person of usual economy and vigour."""
    net_vo2, acc = np.full(len(asleep), 0.4), rng.exponential(0.015, len(asleep))
    habit = rng.lognormal(0, 0.35)
    for activity in _ACTIVITIES.values():
        count = rng.poisson(habit * activity.bouts_a_day * len(asleep) / MINUTES_A_DAY)
        for start in rng.choice(np.flatnonzero(~asleep), count):
            bout = slice(start, start + rng.integers(*activity.lasts_min))
            effort = rng.lognormal(0, 0.1)
            net_vo2[bout], acc[bout] = effort * activity.net_vo2, effort * activity.acc_m_s2
    turning = 0.02 * (rng.random(len(asleep)) < 0.05)
    acc = np.where(asleep, turning, acc) * rng.lognormal(0, 0.08, len(asleep))
    return np.where(asleep, 0, net_vo2), acc
