"""A simulated visit, second by second, from which devices of any vendor can be written."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from scipy.signal import lfilter

from tests import devices as d

LEAD_S = 120  # of rest before the cart starts
STAGES = [
    ("sit", 150, 0),
    ("walk", 210, 0.3),
    ("stand", 120, 0),
    ("run", 270, 0.8),
    ("stroll", 180, 0.15),
    ("lie", 150, 0),
]


def lagging(values, tau_s, delay_s=0):
    keep = np.exp(-1 / tau_s)
    return np.pad(lfilter([1 - keep], [1, -keep], values), (delay_s, 0))[: len(values)]


@dataclass
class Visit:
    seed: int = 0
    vo2_delay_s: int = 15

    def __post_init__(self):
        self.rng = np.random.default_rng(self.seed)
        levels = [0, *(g * self.rng.uniform(0.8, 1.2) for *_, g in STAGES), 0]
        self.effort = np.repeat(levels, [LEAD_S, *(s for _, s, _ in STAGES), LEAD_S])
        wander = lagging(self.rng.normal(0, 6, len(self.effort)), 8)
        self.hr = np.rint(65 + 110 * lagging(self.effort, 20) + wander).astype(int)
        self.vo2 = 280 + 2600 * lagging(self.effort, 35, self.vo2_delay_s)
        self.times = np.cumsum(self.rng.integers(2, 5, 999))
        self.noise = self.rng.normal(1, 0.08, 999)

    def breaths(self, heart=True):
        rows = []
        for t, noise in zip(self.times.tolist(), self.noise, strict=True):
            if t < len(self.effort) - 2 * LEAD_S + 10:
                vo2 = float(round(self.vo2[LEAD_S + t - 2] * noise))
                rows.append((t, vo2, 0.9 * vo2, int(self.hr[LEAD_S + t - 2]) * heart))
        return rows

    def acc(self, rate_hz, size=1.0):
        time_s = np.arange(len(self.effort) * rate_hz) / rate_hz
        swing = size * np.repeat(self.effort, rate_hz) * np.sin(2 * np.pi * 1.9 * time_s)
        noise = np.random.default_rng([self.seed, rate_hz]).normal(0, 0.005, (len(swing), 3))
        return np.outer(swing, [0.3, 1, 0.5]) + noise + [0, 1, 0]

    def add_bouts(self, lab, name):
        start = d.START
        for activity, length_s, _ in STAGES:
            end = start + timedelta(seconds=length_s)
            lab.bout(name, activity, start, end)
            start = end


def began(ahead_s=0):
    """When the wearables start, by a clock that is this far ahead."""
    return d.START + timedelta(seconds=ahead_s - LEAD_S)
