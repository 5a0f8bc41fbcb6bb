"""Faults of the heart-rate strap in a visit, whether it gives rates or beat intervals."""

from functools import partial

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject, columns_swapped, during, saved


def hr_frozen(subject: Subject) -> Planted:
    strap, rows, when = _strap_and_stretch(subject)
    if "hr" in strap.columns:
        strap.freeze(["hr"], rows)
    else:
        times_s, interval_s = strap.time_s[rows], np.median(strap.values("ibi")[rows][:5]) / 1000
        _replace_beats(strap, rows, np.arange(times_s[0], times_s[-1], round(interval_s, 3)))
    return saved(strap, f"Heart rate holds one value {when}.")


def hr_dead(subject: Subject) -> Planted:
    strap, rows, when = _strap_and_stretch(subject)
    if "hr" in strap.columns:
        strap.put("hr", rows, 0)
    else:
        strap.table = strap.table[~rows]
    return saved(strap, f"The strap is dead {when}.")


def hr_missing_code(subject: Subject) -> Planted:
    strap, rows, when = _strap_and_stretch(subject, 120)
    strap.put("hr" if "hr" in strap.columns else "ibi", rows, -999)
    return saved(strap, f"The strap gives -999 {when}.")


def hr_breathing_swapped(subject: Subject) -> Planted:
    strap = subject.in_visit("hr")
    return columns_swapped(strap, "hr", "breathing_rate", "heart rate and breathing rate")


def _strap_and_stretch(
    subject: Subject, length_s: float | None = None
) -> tuple[Recording, Mask, str]:
    strap = subject.in_visit("hr", "ibi")
    rows = subject.stretch(strap, length_s)
    return strap, rows, during(strap, rows)


def _miscounted(subject: Subject, factor: float, how: str) -> Planted:
    strap, rows, when = _strap_and_stretch(subject, 300)
    if "hr" in strap.columns:
        strap.scale(["hr"], rows, factor)
    else:
        beats = np.arange(rows.sum())
        counted = np.arange(0, beats[-1] + 0.1, 1 / factor)
        _replace_beats(strap, rows, np.interp(counted, beats, strap.time_s[rows]))
    return saved(strap, f"Heart rate is {how} {when}.")


hr_doubled = partial(_miscounted, factor=2, how="doubled")
hr_halved = partial(_miscounted, factor=0.5, how="halved")


def _replace_beats(strap: Recording, rows: Mask, times_s: Floats) -> None:
    """Replace the beats of these rows by beats at `times_s`, of which the first stays as it was."""
    times_s, (first, last) = np.round(times_s, 3), np.flatnonzero(rows)[[0, -1]]
    beats = {strap.time_column: times_s[1:], strap.columns["ibi"]: np.rint(1000 * np.diff(times_s))}
    strap.table = pd.concat(
        [strap.table[: first + 1], pd.DataFrame(beats), strap.table[last + 1 :]]
    )
