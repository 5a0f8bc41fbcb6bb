"""The minutes of a long record, and the days that they belong to."""

import math
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from kcalibrate.base.errors import InputError
from kcalibrate.cohort.session import Session
from kcalibrate.config.schema import FreeLiving
from kcalibrate.readers.clock import zone
from kcalibrate.signals.averaging import time_covered_s

MINUTE = ["day", "date", "clock_s", "in_record", "recorded_s"]  # a minute's own columns
LIES_STILL = "lies_still"  # 1 in the minutes in which raw acceleration shows non-wear
MINUTE_S = 60
_DAY_S = 86_400
_YEARS = range(1899, 2200)  # a clock that was never set may show the first
_MARGIN_MIN = 26 * 60  # more than the longest day


def minute_grid(session: Session, timezone: str | None, day_starts_h: float | None) -> pd.DataFrame:
    """Every minute of every day that the session touches, on the local clock's whole minutes.

    `day` counts from 1, and a day has 23 or 25 hours when the clocks change. `clock_s` is the
    time of day. Without `day_starts_h`, or without a clock, days are 24 hours from the first
    minute. `in_record` marks the minutes between the first and the last sample.
    """
    first_s = min(start for start, _ in session.spans.values())
    last_s = max(end for _, end in session.spans.values())
    origin = session.origin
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
    wall = (zero + pd.to_timedelta(start_s, unit="s")).round("s")
    if wall.tz:
        wall = wall.tz_convert(zone(timezone or "UTC")).tz_localize(None)
    if day_starts_h is None or origin is None:
        day = number * MINUTE_S // _DAY_S
    else:
        day = (wall - pd.Timedelta(hours=day_starts_h) - pd.Timestamp(0)).days.to_numpy()
    in_record = (number >= 0) & (number < count)
    grid = pd.DataFrame({"day": day - day[in_record][0] + 1, "start_s": start_s})
    grid["end_s"], grid["in_record"] = start_s + MINUTE_S, in_record
    grid["clock_s"] = (wall - wall.normalize()).total_seconds() if origin is not None else np.nan
    grid["date"] = (
        wall.to_numpy("datetime64[D]").astype(str) if isinstance(origin, datetime) else ""
    )
    return grid[grid["day"].between(1, grid.loc[in_record, "day"].max())].reset_index(drop=True)


def free_living_minutes(session: Session, timezone: str | None, rules: FreeLiving) -> pd.DataFrame:
    """The grid as epochs, with the seconds of each that any signal covers."""
    grid = minute_grid(session, timezone, 0 if rules.days == "calendar" else None)
    start_s, end_s = grid["start_s"].to_numpy(), grid["end_s"].to_numpy()
    signals = [signal for device in session.devices.values() for signal in device.values()]
    grid["recorded_s"] = np.max(
        [time_covered_s(signal, start_s, end_s) for signal in signals], axis=0
    ).round(3)
    return grid.assign(participant=session.participant, session=session.name, activity=session.name)
