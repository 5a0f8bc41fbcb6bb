"""Placing a session's bouts on its time axis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import cast

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key, matches
from kcalibrate.cohort.records import Bout, Traits
from kcalibrate.cohort.sessions.axis import seconds_from
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.record.exclusions import EndedEarlier, NoBouts, OutsideRecording, Reason
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import LateStart
from kcalibrate.tables.clock import Clock, HoursAndMinutes
from kcalibrate.tables.elapsed import DAY_S

SAME_VISIT_S = 6 * 3600
_LATE_START_S = 60
_OR_EXCLUDE = "To list such bouts and go on, set `windows: {outside_recording: exclude}`."
Phases = Mapping[str, Mapping[str, tuple[float, float]]]


@dataclass(frozen=True)
class PlacedBout:
    activity: str
    start_s: float
    end_s: float
    traits: Traits = field(default_factory=dict)
    outside: Reason | None = None  # why no recording covers it, if none does
    excluded: Reason | None = None  # by the user


def shared_bout(session: Session, place: str, *, stop: bool) -> PlacedBout:
    """Return the one bout of a session without a bouts sheet: the time its recordings share."""
    start_s = max(start for start, _ in session.spans.values())
    end_s = min(end for _, end in session.spans.values())
    if end_s > start_s:
        return PlacedBout(session.name, start_s, end_s)
    cause = f"the recordings share no time ({_spans_text(session)})"
    if stop:
        raise InputError(place, cause, f"Align them with `start` or offset_s. {_OR_EXCLUDE}")
    return PlacedBout(session.name, end_s, start_s, outside=OutsideRecording(cause))


def from_their_start(
    bouts: Sequence[Bout], session: Session, device: str | None, notes: list[Fact]
) -> list[Bout]:
    """Count a protocol's bouts from the start of a device's recording, or else of the session."""
    starts_s = {name: start_s for name, (start_s, _) in session.spans.items()}
    if device and key(device) not in starts_s:
        raise UnsupportedError(NoBouts(f"no recording of {key(device)} starts the protocol"))
    spans_s = [(cast(float, bout.start), cast(float, bout.end)) for bout in bouts]
    zero_s = starts_s[key(device)] if device else 0.0
    if not device and min(starts_s.values()) >= spans_s[-1][1]:  # as where times count from 1970
        zero_s = min(starts_s.values())
    late = [name for name, start_s in starts_s.items() if start_s - zero_s > _LATE_START_S]
    if late and not device:
        notes.append(LateStart(tuple(late), _LATE_START_S))
    return [
        replace(bout, start=zero_s + start_s, end=zero_s + end_s)
        for bout, (start_s, end_s) in zip(bouts, spans_s, strict=True)
    ]


def place_bouts(
    bouts: Sequence[Bout],
    session: Session,
    timezone: str | None,
    decide: Callable[[PlacedBout], PlacedBout],
    *,
    stop: bool,
) -> list[PlacedBout]:
    """Place bouts on the session's axis, let the user `decide` on each, and return them in order.

    A bout that misses every recording is a fault in the sheet, unless the devices were merely
    off: it is in clock time, within hours of the recordings, and other bouts do meet them.
    """
    first_s = min(start for start, _ in session.spans.values())
    last_s = max(end for _, end in session.spans.values())
    decided = [
        decide(
            PlacedBout(it.activity, *_on_axis(it, session, timezone, first_s, last_s), it.traits)
        )
        for it in bouts
    ]
    misses_s = [max(first_s - it.end_s, it.start_s - last_s) for it in decided]
    placed = []
    for bout, it, miss_s in zip(bouts, decided, misses_s, strict=True):
        outside, start_s, end_s, stops = "", it.start_s, it.end_s, stop and not it.excluded
        if miss_s >= 0:
            outside = (
                f"the bout ({start_s:g} to {end_s:g} s) is outside its recording "
                f"({_spans_text(session)})"
            )
            by_clock = session.origin is not None and not isinstance(bout.start, float)
            if stops and not (by_clock and miss_s < SAME_VISIT_S and min(misses_s) < 0):
                place = f"{bout.place} ({bout.participant}, {bout.activity})"
                cause = outside + (f", where 0 s is {session.origin}" if by_clock else "")
                remedy = f"Correct its times, or the recording's `start` or offset_s. {_OR_EXCLUDE}"
                refuse(InputError(place, cause, remedy))
        elif (beyond_s := max(first_s - start_s, end_s - last_s)) > _most_beyond_s(first_s, last_s):
            outside = f"the bout reaches {limits.span_text(beyond_s)} beyond its recordings"
            if stops:
                place = f"{bout.place} ({bout.participant}, {bout.activity})"
                refuse(InputError(place, outside, f"Correct its times. {_OR_EXCLUDE}"))
        why = OutsideRecording(outside) if outside else None
        placed.append(replace(it, outside=why))
    return sorted(placed, key=lambda bout: (bout.start_s, bout.activity))


def _most_beyond_s(first_s: float, last_s: float) -> float:
    """Return how far a bout may reach beyond its recordings.

    A sensor may give out early in a bout of weeks, but hardly in its first hundredth.
    """
    return max(DAY_S, 100 * (last_s - first_s))


def _on_axis(
    bout: Bout, session: Session, timezone: str | None, first_s: float, last_s: float
) -> tuple[float, float]:
    def seconds(time: Clock | float, near_s: float) -> float:
        if isinstance(time, float):
            return time
        if session.origin is not None:
            return seconds_from(session.origin, time, timezone, bout.place, near_s)
        if isinstance(time, datetime | HoursAndMinutes):
            raise InputError(
                bout.place,
                "the bout has clock times, but its recordings have no clock",
                "Give each recording its `start`, or write the bout in seconds or h:mm:ss.",
            )
        return time.total_seconds()

    undated = isinstance(bout.start, timedelta) and session.origin is not None
    start_s = seconds(bout.start, (first_s + last_s) / 2)
    if undated and (start_s - DAY_S >= first_s or start_s + DAY_S < last_s):
        cause = f"the recording passes this time of day more than once ({_spans_text(session)})"
        remedy = "Add the date. If the session took less than a day, correct its recordings' times."
        raise InputError(bout.place, cause, remedy)
    end_s = seconds(bout.end, start_s)
    if end_s <= start_s:
        raise InputError(bout.place, "the bout does not end after it starts", "Correct its times.")
    return start_s, end_s


def _spans_text(session: Session) -> str:
    return "; ".join(f"{name}: {a:g} to {b:g} s" for name, (a, b) in session.spans.items())


def phases_of(bout: PlacedBout, phases: Phases) -> list[PlacedBout]:
    """Return each phase as a bout of its own, cut short where the person stopped.

    The last pattern that fits the bout counts; with none, the bout stays whole.
    """
    fitting = [spans for pattern, spans in phases.items() if matches(bout.activity, [pattern])]
    if not fitting or bout.outside:
        return [bout]
    parts = []
    for name, (from_s, to_s) in fitting[-1].items():
        start_s, end_s = (min(bout.start_s + time_s, bout.end_s) for time_s in (from_s, to_s))
        outside = (
            EndedEarlier(bout.activity, bout.end_s - bout.start_s) if end_s <= start_s else None
        )
        parts.append(replace(bout, activity=name, start_s=start_s, end_s=end_s, outside=outside))
    return parts
