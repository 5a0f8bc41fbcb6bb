"""Faults in records of daily life. Days count from the record's start."""

from functools import partial

import numpy as np

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.simulate.mishaps.files import copied
from kcalibrate.simulate.mishaps.motion import at_another_rate
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject, columns_swapped, during, saved

_DAY_S, _HOUR_S = 86_400, 3600


def _monitor(subject: Subject) -> Recording:
    return subject.in_days("counts", "hr")


daily_record_of_another = partial(copied, find=_monitor)
daily_shorter_epoch = partial(at_another_rate, find=_monitor, factor=2)
daily_longer_epoch = partial(at_another_rate, find=_monitor, factor=0.5)


def daily_counts_dead(subject: Subject) -> Planted:
    monitor = subject.in_days("counts")
    monitor.put("counts", slice(None), 0)
    return saved(monitor, "Counts are 0 on all days.")


def daily_counts_dead_some_days(subject: Subject) -> Planted:
    monitor = subject.in_days("counts")
    days = max(1, _days_in_record(monitor) // 3)
    monitor.put("counts", _last_days(monitor, days), 0)
    return saved(monitor, f"Counts are 0 on the last {days} of {_days_in_record(monitor)} days.")


def daily_counts_stuck(subject: Subject) -> Planted:
    monitor = subject.in_days("counts")
    start_s = _some_day_s(subject, monitor) + subject.rng.uniform(9, 15) * _HOUR_S
    rows = monitor.between(start_s, start_s + 6 * _HOUR_S)
    monitor.put("counts", rows, 32_767)
    return saved(monitor, f"Counts are 32767 {during(monitor, rows)}.")


def daily_hr_frozen(subject: Subject) -> Planted:
    monitor = subject.in_days("hr")
    start_s = _some_day_s(subject, monitor)
    rows = monitor.between(start_s, start_s + _DAY_S) & np.isfinite(monitor.values("hr"))
    monitor.freeze(["hr"], rows)
    return saved(monitor, f"Heart rate holds one value {during(monitor, rows)}.")


def daily_hr_artefacts(subject: Subject) -> Planted:
    monitor = subject.in_days("hr")
    onsets = subject.rng.random(len(monitor.table)) < 0.01
    rows = (np.convolve(onsets, np.ones(4), "same") > 0) & np.isfinite(monitor.values("hr"))
    monitor.put("hr", rows, subject.rng.uniform(190, 240, rows.sum()))
    return saved(monitor, f"{rows.sum()} heart rates, in short bursts, are 190 to 240 beats/min.")


def daily_day_repeated(subject: Subject) -> Planted:
    monitor = _monitor(subject)
    start_s = _some_day_s(subject, monitor)
    rows = monitor.between(start_s, start_s + _DAY_S)
    day_before = np.searchsorted(monitor.time_s, monitor.time_s[rows] - _DAY_S - 0.5)
    for channel in monitor.columns:
        monitor.put(channel, rows, monitor.values(channel)[day_before])
    return saved(monitor, f"The rows {during(monitor, rows)} repeat the day before.")


def daily_on_table(subject: Subject) -> Planted:
    monitor = _monitor(subject)
    days = max(1, _days_in_record(monitor) // 3)
    for channel in monitor.columns:
        monitor.put(channel, _last_days(monitor, days), 0 if channel == "counts" else np.nan)
    return saved(
        monitor, f"The monitor lies still for the last {days} of {_days_in_record(monitor)} days."
    )


def daily_in_post(subject: Subject) -> Planted:
    """Put the monitor in the post, where vans and sorting belts shake it in some hours, day and night."""
    monitor, rng = subject.in_days("counts"), subject.rng
    rows = _last_days(monitor, 3)
    hour = (monitor.time_s[rows] // _HOUR_S).astype(int)
    shaken = (rng.random(hour[-1] + 1) < 0.35)[hour] & (rng.random(len(hour)) < 0.6)
    monitor.put("counts", rows, shaken * rng.lognormal(np.log(150), 1, len(hour)))
    if "hr" in monitor.columns:
        monitor.put("hr", rows, np.nan)
    return saved(monitor, f"The monitor is in the post {during(monitor, rows)}.")


def daily_counts_hr_swapped(subject: Subject) -> Planted:
    return columns_swapped(subject.in_days("counts"), "counts", "hr", "counts and heart rate")


def sleeping_hr_above_waking(subject: Subject) -> Planted:
    median_bpm = round(float(np.nanmedian(subject.in_days("hr").values("hr"))))
    subject.set_trait("shr_bpm", median_bpm + 15)
    return Planted(f"shr_bpm was typed as {median_bpm + 15}; the record's median is {median_bpm}.")


def _days_in_record(monitor: Recording) -> int:
    days = round(monitor.time_s[-1] / _DAY_S)
    if days < 2:
        raise UnsupportedError("a record of two days or more")
    return days


def _last_days(monitor: Recording, days: int) -> Mask:
    return monitor.between((_days_in_record(monitor) - days) * _DAY_S, np.inf)


def _some_day_s(subject: Subject, monitor: Recording) -> int:
    """The start of any day but the first."""
    return _DAY_S * int(subject.rng.integers(1, _days_in_record(monitor)))
