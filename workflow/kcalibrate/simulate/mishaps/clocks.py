"""Clocks that nobody set before the visit."""

import pandas as pd

from kcalibrate.simulate.mishaps.edits import later
from kcalibrate.simulate.mishaps.motion import MOTION
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject


def clock_two_minutes_off(subject: Subject) -> Planted:
    return _shift_clock(subject, subject.in_visit(*MOTION), 120)


def clock_hour_off(subject: Subject) -> Planted:
    return _shift_clock(subject, subject.in_visit(*MOTION), 3600)


def cart_clock_two_minutes_off(subject: Subject) -> Planted:
    return _shift_clock(subject, subject.in_visit("vo2"), -120)


def _shift_clock(subject: Subject, one_file: Recording, ahead_s: int) -> Planted:
    """Shift the times of all that this file's device recorded in its session."""
    sheet, shift = subject.cohort.sheets["recordings"], pd.Timedelta(seconds=ahead_s)
    for file in subject.recordings():
        if (file.session, file.device) != (one_file.session, one_file.device):
            continue
        if file.listed_start:
            sheet.loc[file.row, "start"] = str(file.start + shift)
        else:
            file.table[file.time_column] = later(file.table[file.time_column], shift)
            file.save()
    what = f"The clock is {abs(ahead_s)} s {'ahead' if ahead_s > 0 else 'behind'}."
    return Planted(what, one_file.session, one_file.device)
