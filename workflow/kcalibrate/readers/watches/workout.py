"""What FIT and TCX share: a watch's heart rate, its laps and its pauses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.intervals import TOTAL, Lap, Rates, Span, as_phases
from kcalibrate.readers.vendors.stamps import advancing
from kcalibrate.readers.vendors.strays import without_strays
from kcalibrate.tables.clock import Clock

LONGEST_STEP_S = 120  # of smart recording
_MOST_STEP_BACK_S = 60
_SKIPPING_SHARE = 0.25


def in_order(file: Export, time_s: Floats) -> Mask:
    kept = without_strays(file, time_s, _MOST_STEP_BACK_S)
    kept[kept] = advancing(file, time_s[kept], _MOST_STEP_BACK_S)
    return kept


def heart_recording(
    time_s: Floats, hr_bpm: Floats, clock: Clock | None, zero_s: float, pauses: Sequence[Span] = ()
) -> Recording:
    """Return a watch's heart rate. `clock` is the time at `zero_s`.

    Smart recording writes a row only when something changes, so its long steps are no gaps.
    """
    sampling = Sampling()
    if len(time_s) > 1 and np.mean(np.diff(time_s) > 1.5) > _SKIPPING_SHARE:
        pauses_s = tuple((stop_s + resume_s) / 2 - zero_s for stop_s, resume_s in pauses)
        sampling = Sampling(least_gap_s=LONGEST_STEP_S, pauses_s=pauses_s)
    return Recording(time_s - zero_s, {"hr_bpm": hr_bpm}, clock, sampling)


def with_energy(
    heart: Recording, energy: Rates, laps: Sequence[Lap], zero_s: float
) -> list[Recording]:
    """Return the recordings of heart rate and of energy. The first has the laps as its phases."""
    recordings = [heart] if len(heart.time_s) > 1 else []
    first, *others = [*recordings, energy.recording(TOTAL, heart.clock, zero_s)]
    return [replace(first, phases=as_phases(laps, zero_s)), *others]
