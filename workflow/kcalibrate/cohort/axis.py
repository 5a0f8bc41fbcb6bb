"""One time axis for all that was recorded in a session.

Where recordings have clocks, the axis counts seconds from the first sample of the earliest.
Where none has, it is the files' own time columns.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from kcalibrate.cohort.records import Source
from kcalibrate.errors import InputError
from kcalibrate.readers.clock import Clock
from kcalibrate.readers.recording import DAY_S, Recording


def align(
    recordings: Sequence[tuple[Source, Recording]], timezone: str | None
) -> tuple[Clock | None, list[float]]:
    """The clock time at which the axis is 0, and the seconds to add to each recording's times."""
    clocks = [_clock(source, recording) for source, recording in recordings]
    if all(clock is None for clock in clocks):
        return None, [source.offset_s for source, _ in recordings]
    dated = [clock for clock in clocks if isinstance(clock, datetime)]
    origin = min(dated, key=str) if dated else clocks[0]
    shifts, firsts = [], []
    for (source, recording), clock in zip(recordings, clocks, strict=True):
        if clock is None or origin is None:
            raise InputError(
                source.place,
                "this recording has no clock, while another of the session has",
                "Give the clock time at which its time column is 0, under `start`.",
            )
        shifts.append(seconds_from(origin, clock, timezone, source.place) + source.offset_s)
        firsts.append(shifts[-1] + (0 if source.start is not None else recording.time_s[0]))
    assert origin is not None
    if isinstance(origin, datetime):
        origin = _absolute(origin, timezone, recordings[0][0].place)
    return origin + timedelta(seconds=min(firsts)), [shift - min(firsts) for shift in shifts]


def seconds_from(
    origin: Clock, clock: Clock, timezone: str | None, place: str, near_s: float = 0
) -> float:
    """Where a clock time lies on the axis. One without a date takes the day nearest `near_s`."""
    if isinstance(origin, datetime) and isinstance(clock, datetime):
        origin, clock = _absolute(origin, timezone, place), _absolute(clock, timezone, place)
        _need_zone((origin.tzinfo is None) != (clock.tzinfo is None), place)
        return (clock - origin).total_seconds()
    if isinstance(origin, datetime) and timezone:  # a day need not have 24 hours
        near = _absolute(origin, timezone, place) + timedelta(seconds=near_s)
        wall = near.astimezone(ZoneInfo(timezone)).replace(tzinfo=None)
        wall += timedelta(seconds=seconds_from(wall, clock, None, place))
        return seconds_from(origin, wall, timezone, place)
    apart = _time_of_day_s(clock, timezone, place) - _time_of_day_s(origin, timezone, place)
    return apart + DAY_S * round((near_s - apart) / DAY_S)


def _clock(source: Source, recording: Recording) -> Clock | None:
    """A file's own clock; `start` stands in for it, or lends a time of day its date."""
    own, start = recording.clock, source.start
    if own is None or start is None:
        return start if own is None else own
    if isinstance(own, datetime):
        remedy = "Leave `start` empty; correct a wrong clock with offset_s."
        raise InputError(source.place, "the file has a clock of its own", remedy)
    is_date = isinstance(start, datetime) and start.time() == time()
    if is_date or abs(seconds_from(start, own, None, source.place)) < 1:
        return datetime.combine(start, time()) + own if isinstance(start, datetime) else own
    raise InputError(
        source.place,
        f"`start` is not the time of day at which the file begins ({own})",
        "Give only the date. If the file's times count from its start, use `unit: mm:ss`.",
    )


def _absolute(clock: datetime, timezone: str | None, place: str) -> datetime:
    """In UTC, if the zone is known."""
    if clock.tzinfo is None and timezone:
        clock = clock.replace(tzinfo=ZoneInfo(timezone))
        if clock.utcoffset() != clock.replace(fold=1).utcoffset():
            cause = f"{clock:%Y-%m-%d %H:%M} falls in a change of the clocks in {timezone}"
            raise InputError(place, cause, "Add its offset from UTC, such as +01:00.")
    return clock.astimezone(UTC) if clock.tzinfo else clock


def _time_of_day_s(clock: Clock, timezone: str | None, place: str) -> float:
    if isinstance(clock, datetime):
        if clock.tzinfo:
            _need_zone(not timezone, place)
            clock = clock.astimezone(ZoneInfo(timezone or "UTC")).replace(tzinfo=None)
        clock = clock - datetime.combine(clock, time())
    return clock.total_seconds()


def _need_zone(lacking: bool, place: str) -> None:
    if lacking:
        cause = "some times of this session state their offset from UTC and others do not"
        raise InputError(place, cause, "Set `timezone` in cohort.yaml.")
