"""Clocks that nobody set before the visit."""

from functools import partial

import pandas as pd

from kcalibrate.simulate.mishaps.edits import later
from kcalibrate.simulate.mishaps.motion import MOTION
from kcalibrate.simulate.mishaps.subject import Planted, Subject


def _shift_clock(subject: Subject, channels: tuple[str, ...], ahead_s: int) -> Planted:
    """Shift the times of all that the device with these channels recorded in the visit."""
    one_file = subject.in_visit(*channels)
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


clock_two_minutes_off = partial(_shift_clock, channels=MOTION, ahead_s=120)
clock_hour_off = partial(_shift_clock, channels=MOTION, ahead_s=3600)
cart_clock_two_minutes_off = partial(_shift_clock, channels=("vo2",), ahead_s=-120)
