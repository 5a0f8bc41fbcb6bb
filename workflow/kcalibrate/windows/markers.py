"""A session's bouts from the markers, the phases or the activity column in a device's files."""

import itertools
import re
from collections.abc import Sequence

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.names import key, matches, tidy
from kcalibrate.cohort.sessions.session import Marks, Session
from kcalibrate.cohort.worksheets.mapping import CodeBook
from kcalibrate.config.bouts import Markers, is_pause
from kcalibrate.record.exclusions import NoBouts
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import MarkersAndPhases
from kcalibrate.windows.bouts import PlacedBout

_END = r"(?:end|ends|stop|finish|ende)"
_ENDING = re.compile(rf"{_END}(?:[ _:-]+.*)?|.*[ _:-]{_END}", re.IGNORECASE)
_BEGINNING = re.compile(r"^(?:start|begin)(?: of)?[ _:-]+|[ _:-]+(?:start|begin)$", re.IGNORECASE)
_SHORTEST_S, _TYPING_S = 1.0, 5.0

_Events = Sequence[tuple[float, str]]


def marked_bouts(session: Session, settings: Markers, notes: list[Fact]) -> list[PlacedBout]:
    """Return a bout from each marker to the next; the last lasts until the recording ends."""
    device = _marking_device(session, settings)
    events, are_phases = _events(session.marks[device], settings, device, notes)
    book, spellings = CodeBook(settings.codes), dict[str, str]()
    events = [(at_s, text) for at_s, text in events if not matches(tidy(text), settings.ignore)]
    events = events if are_phases else _without_late_endings(events)
    last_s = max(end_s for _, end_s in session.spans.values())
    end_s = session.spans[device][1] if device in session.spans else last_s  # a log has no span
    bouts: list[PlacedBout] = []
    for i, (start_s, text) in enumerate(events):
        next_s = min(events[i + 1][0], end_s) if i + 1 < len(events) else end_s
        name = _activity(tidy(text), book, len(bouts) + 1, is_phase=are_phases)
        name = spellings.setdefault(name.casefold(), name)
        goes_on = bouts and bouts[-1].activity == name and start_s - bouts[-1].end_s < _SHORTEST_S
        if goes_on and are_phases:
            bouts[-1] = PlacedBout(name, bouts[-1].start_s, next_s)
        elif name and next_s - start_s >= _SHORTEST_S - 1e-6:
            bouts.append(PlacedBout(name, start_s, next_s))
    if not bouts:
        raise UnsupportedError(NoBouts(f"nothing in the files of {device} begins one"))
    return _named_in_order(bouts, settings.activities, device)


def _marking_device(session: Session, settings: Markers) -> str:
    if settings.device:
        device = key(settings.device)
        if device not in (*session.spans, *session.marks):
            raise UnsupportedError(NoBouts(f"the session has no recording of {device}"))
        if device not in session.marks:
            raise UnsupportedError(NoBouts(f"the files of {device} hold no markers or phases"))
        return device
    if not session.marks:
        raise UnsupportedError(NoBouts("no file holds markers, phases or an activity column"))
    first, *others = session.marks
    if any(session.marks[other] != session.marks[first] for other in others):
        raise UnsupportedError(
            NoBouts(
                f"those of {listing(session.marks)} differ, so name one in cohort.yaml, "
                "as `bouts: {markers: {device: ...}}`"
            )
        )
    return first


def _events(
    marks: Marks, settings: Markers, device: str, notes: list[Fact]
) -> tuple[_Events, bool]:
    """Return the events that begin bouts, and whether they are phases rather than markers.

    Where a file has both kinds, it is the one with more codes, or else with more names.
    """
    book = CodeBook(settings.codes)

    def weight(events: _Events) -> tuple[int, int]:
        names = {text for _, text in events if text and not matches(text, settings.ignore)}
        return sum(book.meaning(name) is not None for name in names), len(names)

    use = settings.use or ("phases" if marks.phases else "markers")
    if not settings.use and marks.markers and marks.phases:
        are_markers = settings.activities or weight(marks.markers) > weight(marks.phases)
        use = "markers" if are_markers else "phases"
        notes.append(MarkersAndPhases(device, use))
    return (marks.phases, True) if use == "phases" else (marks.markers, False)


def _without_late_endings(markers: _Events) -> _Events:
    """Drop an ending that was typed late: `walk end` just after `run start` does not end the run."""
    kept = list(markers[:1])
    for (before_s, before), (at_s, text) in itertools.pairwise(markers):
        follows = at_s - before_s <= _TYPING_S and not _ENDING.fullmatch(before)
        ends_another = key(_BEGINNING.sub("", before)) not in key(text) and "_" in key(text)
        if not (follows and ends_another and _ENDING.fullmatch(text)):
            kept.append((at_s, text))
    return kept


def _activity(text: str, book: CodeBook, number: int, *, is_phase: bool) -> str:
    """Return the activity that a marker begins, or empty text if it only ends a bout."""
    if (meaning := book.meaning(text)) is not None:
        return meaning
    if is_phase:
        return "" if re.fullmatch(_END, text, re.IGNORECASE) else text
    if _ENDING.fullmatch(text):
        return ""
    name = _BEGINNING.sub("", text)
    meaning = book.meaning(name)
    return (name or f"marker {number}") if meaning is None else meaning


def _named_in_order(bouts: list[PlacedBout], names: Sequence[str], device: str) -> list[PlacedBout]:
    if not names:
        return bouts
    if len(names) != len(bouts):
        raise UnsupportedError(
            NoBouts(
                f"the files of {device} begin {len(bouts)} bouts, but `activities` "
                f"names {len(names)}"
            )
        )
    return [
        PlacedBout(name, bout.start_s, bout.end_s)
        for name, bout in zip(names, bouts, strict=True)
        if not is_pause(name)
    ]
