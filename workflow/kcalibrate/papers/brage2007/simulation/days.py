"""Simulated days with movement, whose true PAI is known for every minute.

How long people do what is a round guess. Walking and running cost what they do on the treadmill.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.papers.brage2007.roles import M_S2_PER_COUNT
from kcalibrate.quantities.units import MINUTES_A_DAY
from kcalibrate.simulate.imperfections import Imperfections

_UPRIGHT_BPM = 4  # awake and out of bed, at no cost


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


class Course(NamedTuple):
    """Sleep, cost and movement by the minute from noon, for a person of usual economy and vigour."""

    asleep: Mask
    net_vo2: Floats
    acc_m_s2: Floats


def course_of_days(rng: np.random.Generator, days: int) -> Course:
    """Draw the course of half a day followed by so many whole days."""
    minute = np.arange(MINUTES_A_DAY // 2 + days * MINUTES_A_DAY)
    asleep = (minute % MINUTES_A_DAY >= 11 * 60) & (minute % MINUTES_A_DAY < 19 * 60)
    net_vo2, acc = np.full(len(minute), 0.4), rng.exponential(0.015, len(minute))
    habit = rng.lognormal(0, 0.35)
    for activity in _ACTIVITIES.values():
        count = rng.poisson(habit * activity.bouts_a_day * len(minute) / MINUTES_A_DAY)
        for start in rng.choice(np.flatnonzero(~asleep), count):
            bout = slice(start, start + rng.integers(*activity.lasts_min))
            effort = rng.lognormal(0, 0.1)
            net_vo2[bout], acc[bout] = effort * activity.net_vo2, effort * activity.acc_m_s2
    turning = 0.02 * (rng.random(len(minute)) < 0.05)
    acc = np.where(asleep, turning, acc) * rng.lognormal(0, 0.08, len(minute))
    return Course(asleep, np.where(asleep, 0, net_vo2), acc)


def record_of(
    rng: np.random.Generator,
    course: Course,
    shr_bpm: float,
    awake_bpm: Floats,
    vigour: float,
    flaws: Imperfections,
) -> pd.DataFrame:
    """Return the sensor's heart rate and counts by the minute.

    The 30th lowest of 480 minutes asleep lies 1.53 SD under their mean.
    """
    asleep, size = course.asleep, len(course.asleep)
    awake_bpm = awake_bpm + _UPRIGHT_BPM + rng.normal(0, 3, size) + flaws.stress_bpm(~asleep)
    hr = np.where(asleep, shr_bpm + rng.normal(1.53 * 2, 2, size), awake_bpm).round(1)
    counts = np.rint(vigour * course.acc_m_s2 / M_S2_PER_COUNT)
    is_off = flaws.washing(~asleep)
    hr[is_off | flaws.lost_contact(size)], counts[is_off] = np.nan, 0
    return pd.DataFrame({"time": 60 * np.arange(size), "hr": hr, "counts": counts})


def paee_kj_kg_d(pai: Floats) -> float:
    """Return the mean PAEE of the whole days, from PAI by the minute."""
    return float(pai[MINUTES_A_DAY // 2 :].mean() * MINUTES_A_DAY / 1000)
