"""The signals of a simulated visit."""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.simulate.person import Person

SENSOR_NOISE_G = 0.004
BREATH_NOISE = 0.10  # coefficient of variation of one breath's VO2
# Amplitude, and frequency in steps, of the harmonics of x (sideways), y (up) and z (forward).
_HARMONICS = (((0.3, 0.5), (0.1, 1.5)), ((1, 1), (0.3, 2), (0.1, 3)), ((0.5, 1), (0.15, 2)))


def gait(rng: np.random.Generator, time_s: Floats, amplitude_g: float, step_hz: float) -> Floats:
    """Dynamic acceleration whose mean magnitude is `amplitude_g`; stride and force wander."""
    slow = 2 * np.pi * time_s[:, None] / rng.uniform(15, 70, 2) + rng.uniform(0, 2 * np.pi, 2)
    phase = 2 * np.pi * step_hz * time_s + 1.5 * np.sin(slow[:, 0])
    axes = [
        sum(size * np.sin(multiple * phase + rng.uniform(0, 2 * np.pi)) for size, multiple in axis)
        for axis in _HARMONICS
    ]
    shape = np.column_stack(axes) * (1 + 0.05 * np.sin(slow[:, 1:]))
    return shape * amplitude_g / np.linalg.norm(shape, axis=1).mean()


def gravity(person: Person, *, lying: bool) -> Floats:
    angle = person.tilt_rad + (np.pi / 2 if lying else 0)
    return np.array([0, np.cos(angle), np.sin(angle)])


def follow(target: Floats, tau_s: float) -> Floats:
    """First-order kinetics towards a target that is given second by second."""
    return pd.Series(target).ewm(alpha=1 - np.exp(-1 / tau_s), adjust=False).mean().to_numpy()


def breaths(
    rng: np.random.Generator, vo2_ml_min: Floats, rer: Floats, breathing_rate: Floats
) -> dict[str, Floats]:
    """Noisy breaths, each stamped at its end, from the true values by the second."""
    times_s = [0.0]
    while times_s[-1] < len(vo2_ml_min) - 1:
        times_s.append(times_s[-1] + 60 / breathing_rate[int(times_s[-1])] * rng.lognormal(0, 0.12))
    stamps_s = np.round(times_s, 2)
    lengths_s = np.diff(stamps_s)
    middle_s, seconds = stamps_s[1:] - lengths_s / 2, np.arange(len(vo2_ml_min))
    vo2 = np.interp(middle_s, seconds, vo2_ml_min) * rng.normal(1, BREATH_NOISE, len(middle_s))
    vco2 = vo2 * np.interp(middle_s, seconds, rer) * rng.normal(1, 0.03, len(middle_s))
    return {"time": stamps_s[1:], "vo2": vo2, "vco2": vco2, "breathing": 60 / lengths_s}


def beats(rng: np.random.Generator, hr_bpm: Floats, breathing_rate: Floats) -> pd.DataFrame:
    """Beat times and intervals from a heart rate given by the second. Sinus arrhythmia fades as
    the rate rises, and one beat in 300 is missed.
    """
    seconds = np.arange(len(hr_bpm) + 1)
    count = np.append(0, np.cumsum(hr_bpm / 60))
    time_s = np.interp(np.arange(1, int(count[-1])), count, seconds)
    breath = 2 * np.pi * np.interp(time_s, seconds[1:], np.cumsum(breathing_rate / 60))
    sway_s = 0.025 * (60 / np.interp(time_s, seconds[1:], hr_bpm)) ** 2.5 * rng.lognormal(0, 0.2)
    time_s += sway_s * (np.sin(breath) + np.sin(0.6 * time_s) + rng.normal(0, 0.3, len(time_s)))
    time_s = np.round(time_s[rng.random(len(time_s)) > 1 / 300], 3)
    return pd.DataFrame({"time": time_s[1:], "ibi": np.rint(1000 * np.diff(time_s))})
