"""The minutes of a long record, and the days that they belong to."""

import math
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Ints
from kcalibrate.base.errors import InputError
from kcalibrate.base.runs import Runs
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.config.schema import FreeLiving
from kcalibrate.signals.averaging import time_covered_s
from kcalibrate.tables.clock import zone

Minutes = dict[str, np.ndarray]  # the columns of one record's
MINUTE = ["day", "date", "clock_s", "in_record", "recorded_s"]  # a minute's own columns
LIES_STILL = "lies_still"  # 1 in the minutes in which raw acceleration shows non-wear
MINUTE_S = 60
_DAY_S = 86_400
_YEARS = range(1899, 2200)  # a clock that was never set may show the first
_MARGIN_MIN = 26 * 60  # more than the longest day


def minute_grid(session: Session, timezone: str | None, day_starts_h: float | None) -> Minutes:
    """Return every minute of every day that the session touches, on the local clock's minutes.

    `day` counts from 1, and a day has 23 or 25 hours when the clocks change. `clock_s` is the
    time of day. Without `day_starts_h`, or without a clock, days are 24 hours from the first
    minute. `in_record` marks the minutes between the first and the last sample.
    """
    first_s = min(start for start, _ in session.spans.values())
    last_s = max(end for _, end in session.spans.values())
    origin, timezone = session.origin, timezone or session.own_zone
    if isinstance(origin, datetime) and origin.tzinfo and not timezone:
        raise InputError(
            f"participant {session.participant}, session {session.name}",
            "the times are in UTC, so local midnight is unknown",
            "Set `timezone` in cohort.yaml.",
        )
    if isinstance(origin, datetime) and origin.year not in _YEARS:
        raise InputError(
            f"participant {session.participant}, session {session.name}",
            f"the record begins in the year {origin.year}",
            "Correct `start` or offset_s in the recordings sheet.",
        )
    zero = pd.Timestamp(0) + origin if isinstance(origin, timedelta) else pd.Timestamp(origin or 0)
    late_s = (zero - zero.floor("min")).total_seconds() if origin is not None else -first_s
    first = math.floor((first_s + late_s) / MINUTE_S + 1e-9)
    count = math.ceil((last_s + late_s) / MINUTE_S - 1e-9) - first
    number = np.arange(-_MARGIN_MIN, count + _MARGIN_MIN)
    start_s = (first + number) * float(MINUTE_S) - late_s
    wall_s = _local_times_s(zero + pd.Timedelta(seconds=start_s[0]), len(number), timezone)
    if day_starts_h is None or origin is None:
        day = number * MINUTE_S // _DAY_S
    else:
        day = (wall_s - math.ceil(3600 * day_starts_h)) // _DAY_S
    in_record = (number >= 0) & (number < count)
    day = day - day[in_record][0] + 1
    grid = {
        "day": day,
        "start_s": start_s,
        "end_s": start_s + MINUTE_S,
        "in_record": in_record,
        "clock_s": wall_s % _DAY_S + (np.nan if origin is None else 0.0),
        "date": (wall_s // _DAY_S).view("datetime64[D]"),
    }
    if not isinstance(origin, datetime):
        grid["date"][:] = np.datetime64("NaT")
    is_touched = (day >= 1) & (day <= day[in_record].max())
    return {name: column[is_touched] for name, column in grid.items()}


def _local_times_s(first: pd.Timestamp, count: int, timezone: str | None) -> Ints:
    """Return what the local clock shows in each of so many minutes, as seconds since 1970."""
    since_s = round(first.timestamp()) + MINUTE_S * np.arange(count)
    if not first.tz:
        return since_s
    moments = pd.DatetimeIndex(since_s.view("datetime64[s]"), tz="UTC")
    return moments.tz_convert(zone(timezone or "UTC")).tz_localize(None).asi8


def day_spans_s(
    session: Session, timezone: str | None, rules: FreeLiving
) -> dict[int, tuple[float, float]]:
    """Return the start and the end of each day of a record, by its number."""
    grid = minute_grid(session, timezone, 0 if rules.days == "calendar" else None)
    days = Runs.of(grid["day"])
    edges_s = zip(grid["start_s"][days.firsts], grid["end_s"][days.lasts], strict=True)
    return dict(zip(grid["day"][days.firsts].tolist(), edges_s, strict=True))


def free_living_minutes(session: Session, timezone: str | None, rules: FreeLiving) -> Minutes:
    """Return a record's minutes, with the seconds of each that any signal covers."""
    grid = minute_grid(session, timezone, 0 if rules.days == "calendar" else None)
    signals = [signal for device in session.devices.values() for signal in device.values()]
    covered_s = [time_covered_s(signal, grid["start_s"], grid["end_s"]) for signal in signals]
    return grid | {"recorded_s": np.max([0 * grid["start_s"], *covered_s], axis=0).round(3)}
