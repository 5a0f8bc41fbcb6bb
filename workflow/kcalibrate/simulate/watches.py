"""Three made-up watches, and what each makes of a simulated body.

None imitates a real product. Each adds its estimate of the cost of moving to the resting
expenditure that Mifflin's equation predicts, and gives total energy by the minute.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.quantities.resting import mifflin_kj_min
from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.quantities.weir import weir_kj_min
from kcalibrate.simulate.person import USUAL_HR_PER_VO2, Person

ARM_SWING_SD = 0.15  # of its logarithm, between people
_PULSE_NOISE_BPM, _WRIST_NOISE, _FIDGETING_G = 2, 0.04, 0.004  # in a minute's mean
# The cost of steps in mL/min/kg, as in walking and running.
_STEPPING_FROM_G, _STEPPING_VO2, _VO2_PER_G = 0.05, 1.5, 30
_ASSUMED_RER = 0.85
_HEART_WEIGHT = 0.6  # in the blend
_SHAKEN_FROM_G, _LOSES_PULSE_PER_MIN = 0.6, 0.08
_MOST_LOST = 0.1  # of a recording


@dataclass(frozen=True)
class Wearer:
    person: Person  # as on a usual day, which is how the watches know them
    arm_swing: float  # the wrist's movement over the trunk's


def watch_minutes(rng: np.random.Generator, wearer: Wearer, body: pd.DataFrame) -> pd.DataFrame:
    """A column of kcal/min for each watch, and a row for each whole minute of `Visit.body`."""
    whole = body.iloc[: len(body) // 60 * 60]
    minutes = whole.groupby(whole.index // 60).mean()
    hr_bpm = minutes["hr_bpm"].to_numpy()
    wrist_g = wearer.arm_swing * minutes["dynamic_g"].to_numpy()
    person = wearer.person
    blend = _HEART_WEIGHT * _net_vo2_by_heart(rng, person, hr_bpm)
    blend += (1 - _HEART_WEIGHT) * _net_vo2_by_wrist(rng, wrist_g)
    blend[_pulse_is_lost(rng, wrist_g)] = np.nan
    net_vo2 = {
        "watch_a": _net_vo2_by_heart(rng, person, hr_bpm),
        "watch_b": _net_vo2_by_wrist(rng, wrist_g),
        "watch_c": blend,
    }
    return pd.DataFrame({watch: _total_kcal_min(person, net) for watch, net in net_vo2.items()})


def _net_vo2_by_heart(rng: np.random.Generator, person: Person, hr_bpm: Floats) -> Floats:
    """Estimate net VO2 from the pulse above rest, blind to fitness, and so wrong alike at each visit."""
    above_rest_bpm = hr_bpm + rng.normal(0, _PULSE_NOISE_BPM, len(hr_bpm)) - person.rest_hr_bpm
    return np.maximum(above_rest_bpm, 0) / USUAL_HR_PER_VO2


def _net_vo2_by_wrist(rng: np.random.Generator, wrist_g: Floats) -> Floats:
    """Estimate net VO2 by taking all movement for steps, which misses the work against pedals."""
    sensed_g = wrist_g * rng.lognormal(0, _WRIST_NOISE, len(wrist_g))
    sensed_g += rng.exponential(_FIDGETING_G, len(wrist_g))
    return _STEPPING_VO2 * (sensed_g > _STEPPING_FROM_G) + _VO2_PER_G * sensed_g


def _pulse_is_lost(rng: np.random.Generator, wrist_g: Floats) -> Mask:
    """Return the minutes in which the watch has no pulse.

    Once a hard swing of the arm has shaken it off, the pulse is lost until that swing ends. An
    early loss is put off until it takes less than `_MOST_LOST` of the recording.
    """
    shaken = wrist_g > _SHAKEN_FROM_G
    lost = shaken & np.maximum.accumulate(shaken & (rng.random(len(shaken)) < _LOSES_PULSE_PER_MIN))
    still_to_lose = np.cumsum(lost[::-1])[::-1]
    return lost & (still_to_lose < _MOST_LOST * len(lost))


def _total_kcal_min(person: Person, net_vo2: Floats) -> Floats:
    rest_kj_min = mifflin_kj_min(person.mass_kg, person.height_cm, person.age_y, person.male)
    net_ml_min = net_vo2 * person.mass_kg
    total_kj_min = rest_kj_min + weir_kj_min(net_ml_min, _ASSUMED_RER * net_ml_min)
    return np.round(total_kj_min / KJ_PER_KCAL, 2)
