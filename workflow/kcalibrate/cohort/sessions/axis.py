"""One time axis for all that was recorded in a session.

Where recordings have clocks, the axis counts seconds from the first sample of the earliest.
Where none has, it is the files' own time columns.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

import numpy as np

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.base.storage.chunks import piecewise
from kcalibrate.cohort.records import Source
from kcalibrate.readers.recording import Recording
from kcalibrate.tables.clock import Clock, zone
from kcalibrate.tables.elapsed import DAY_S


def align(
    recordings: Sequence[tuple[Source, Recording]], timezone: str | None
) -> tuple[Clock | None, list[float]]:
    """Return the clock time at the axis's 0, and the seconds to add to each recording's times."""
    clocks = [
        _in_source_zone(source, _clock(source, recording)) for source, recording in recordings
    ]
    clocks = _with_borrowed(clocks, [source for source, _ in recordings])
    if all(clock is None for clock in clocks):
        shifts = [source.offset_s for source, _ in recordings]
        _refuse_far_apart(recordings, shifts)
        return None, shifts
    placed = []
    for (source, recording), clock in zip(recordings, clocks, strict=True):
        if clock is None:
            raise InputError(
                source.place,
                "this recording has no clock, while another of the session has",
                "Give the clock time at which its time column is 0, under `start`; or in its "
                "pattern, the device that it `starts_with`.",
            )
        placed.append((source, clock, float(recording.time_s[-1])))
    dated = [placing for placing in placed if isinstance(placing[1], datetime)]
    origin = min((clock for _, clock, _ in dated), key=str, default=placed[0][1])
    ends_s = [seconds_from(origin, clock, timezone, s.place) + last_s for s, clock, last_s in dated]
    end_s, shifts = max(ends_s, default=0), []
    for source, clock, last_s in placed:
        undated = bool(dated) and not isinstance(clock, datetime)
        near_s = (end_s - last_s) / 2 if undated else 0
        shift_s = seconds_from(origin, clock, timezone, source.place, near_s)
        if undated and (shift_s - DAY_S >= 0 or shift_s + last_s + DAY_S <= end_s):
            cause = "this recording has no date, and fits the others on more than one day"
            raise InputError(source.place, cause, "Give its date under `start`.")
        shifts.append(shift_s + source.offset_s)
    _refuse_far_apart(recordings, shifts)
    if isinstance(origin, datetime):
        origin = _absolute(origin, timezone, recordings[0][0].place)
    return origin + timedelta(seconds=min(shifts)), [shift - min(shifts) for shift in shifts]


def _with_borrowed(clocks: list[Clock | None], sources: Sequence[Source]) -> list[Clock | None]:
    """Return the clocks, each lacking one taken from the earliest of the device that it starts with."""

    def earliest(device: str) -> Clock | None:
        theirs = [c for c, source in zip(clocks, sources, strict=True) if source.device == device]
        return min((clock for clock in theirs if clock is not None), key=str, default=None)

    return [
        earliest(source.starts_with) if clock is None and source.starts_with else clock
        for clock, source in zip(clocks, sources, strict=True)
    ]


def _refuse_far_apart(recordings: Sequence[tuple[Source, Recording]], shifts: list[float]) -> None:
    firsts_s = [part.time_s[0] + s for (_, part), s in zip(recordings, shifts, strict=True)]
    if not firsts_s or (apart_s := max(firsts_s) - min(firsts_s)) <= limits.SPAN_S:
        return
    early, late = (recordings[firsts_s.index(end(firsts_s))][0] for end in (min, max))
    raise InputError(
        f"{early.place} and {late.place.rpartition(', ')[2]}",
        f"these recordings of one session lie {limits.span_text(apart_s)} apart, over the limit "
        f"of {limits.SPAN_DAYS} days",
        "Correct `start` or offset_s, or the device's clock with offset_s; or give them different "
        "sessions.",
    )


def on_axis(source: Source, recording: Recording, shift_s: float) -> Recording:
    """Return the recording with its times shifted, and stretched by the device's drift from its 0 s."""
    stretch, sampling = 1 + source.drift_s_per_h / 3600, recording.sampling
    if stretch == 1 and shift_s == 0:
        return recording
    sampling = replace(
        sampling,
        rate_hz=sampling.rate_hz / stretch if sampling.rate_hz else None,
        zero_s=None if sampling.zero_s is None else sampling.zero_s + shift_s,
    )
    # A file's own times may begin anywhere. Drift then counts from the first of them.
    since_s = recording.time_s[0] if recording.clock is None and source.start is None else 0

    def moved(time_s: Floats) -> Floats:
        return time_s * stretch + (shift_s - since_s * (stretch - 1))

    intervals_s = recording.intervals_s
    return replace(
        recording,
        time_s=piecewise(moved, recording.time_s),
        sampling=replace(sampling, pauses_s=tuple(moved(np.array(sampling.pauses_s)))),
        markers=[(float(moved(np.array(at_s))), text) for at_s, text in recording.markers],
        phases=[(float(moved(np.array(at_s))), text) for at_s, text in recording.phases],
        intervals_s=(moved(intervals_s[0]), moved(intervals_s[1])) if intervals_s else None,
    )


def zone_warnings(source: Source, recording: Recording, timezone: str | None) -> list[str]:
    """Return a warning if the header's offset from UTC is not that of the cohort's zone on that day."""
    clock, stated = recording.clock, recording.utc_offset
    if source.timezone or not timezone or stated is None or not isinstance(clock, datetime):
        return []
    if clock.tzinfo or zone(timezone).utcoffset(clock) == stated:
        return []
    return [
        f"The header says UTC{stated.total_seconds() / 3600:+g}, but its times were read as "
        f"{timezone}. If the header is right, give the recording its own `timezone`."
    ]


def seconds_from(
    origin: Clock, clock: Clock, timezone: str | None, place: str, near_s: float = 0
) -> float:
    """Return a clock time's place on the axis. One without a date takes the day nearest `near_s`."""
    if isinstance(origin, datetime) and isinstance(clock, datetime):
        origin, clock = _absolute(origin, timezone, place), _absolute(clock, timezone, place)
        _need_zone((origin.tzinfo is None) != (clock.tzinfo is None), place)
        return (clock - origin).total_seconds()
    if isinstance(origin, datetime) and timezone:  # a day need not have 24 hours
        near = _absolute(origin, timezone, place) + timedelta(seconds=near_s)
        wall = near.astimezone(zone(timezone)).replace(tzinfo=None)
        wall += timedelta(seconds=seconds_from(wall, clock, None, place))
        return seconds_from(origin, wall, timezone, place)
    apart = _time_of_day_s(clock, timezone, place) - _time_of_day_s(origin, timezone, place)
    return apart + DAY_S * round((near_s - apart) / DAY_S)


def _clock(source: Source, recording: Recording) -> Clock | None:
    """Return a file's own clock. `start` stands in for it, or lends a time of day its date."""
    in_file, start = recording.clock, source.start
    if recording.clock_doubt and not isinstance(start, datetime):
        raise recording.clock_doubt
    if in_file is None or start is None:
        return start if in_file is None else in_file
    is_date = isinstance(start, datetime) and start.time() == time()
    if recording.clock_is_nominal and not is_date:
        if isinstance(in_file, datetime) and isinstance(start, timedelta):
            return datetime.combine(in_file, time()) + start
        return start
    if isinstance(in_file, datetime):
        remedy = "Leave `start` empty; correct a wrong clock with offset_s."
        raise InputError(source.place, "the file has a clock of its own", remedy)
    if is_date or abs(seconds_from(start, in_file, None, source.place)) < 1:
        return datetime.combine(start, time()) + in_file if isinstance(start, datetime) else in_file
    raise InputError(
        source.place,
        f"`start` is not the time of day at which the file begins ({in_file})",
        "Give only the date. If the file's times count from its start, use `unit: mm:ss`.",
    )


def _in_source_zone(source: Source, clock: Clock | None) -> Clock | None:
    if clock is None or not source.timezone:
        return clock
    if not isinstance(clock, datetime):
        cause = "the recording has a `timezone`, but no date on which to apply it"
        raise InputError(source.place, cause, "Give its date under `start`.")
    return _absolute(clock, source.timezone, source.place)


def _absolute(clock: datetime, timezone: str | None, place: str) -> datetime:
    """Return a clock time in UTC if its zone is known, and else as it is."""
    if clock.tzinfo is None and timezone:
        clock = clock.replace(tzinfo=zone(timezone))
        if clock.utcoffset() != clock.replace(fold=1).utcoffset():
            cause = f"{clock:%Y-%m-%d %H:%M} falls in a change of the clocks in {timezone}"
            raise InputError(place, cause, "Add its offset from UTC, such as +01:00.")
    return clock.astimezone(UTC) if clock.tzinfo else clock


def _time_of_day_s(clock: Clock, timezone: str | None, place: str) -> float:
    if isinstance(clock, datetime):
        if clock.tzinfo:
            _need_zone(not timezone, place)
            clock = clock.astimezone(zone(timezone or "UTC")).replace(tzinfo=None)
        clock = clock - datetime.combine(clock, time())
    return clock.total_seconds()


def _need_zone(lacking: bool, place: str) -> None:
    if lacking:
        cause = "some times of this session state their offset from UTC and others do not"
        raise InputError(place, cause, "Set `timezone` in cohort.yaml.")
