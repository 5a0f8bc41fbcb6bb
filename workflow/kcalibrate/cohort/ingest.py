"""From a cohort's recordings to sessions of signals."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from kcalibrate.cohort.axis import align
from kcalibrate.cohort.description import Description
from kcalibrate.cohort.records import Cohort, Source
from kcalibrate.cohort.session import Device, Session
from kcalibrate.errors import InputError, UnsupportedError, listing
from kcalibrate.findings import Exclusion
from kcalibrate.readers.detect import fitting_layouts
from kcalibrate.readers.recording import Recording, TableReader
from kcalibrate.readers.sampling import to_signals
from kcalibrate.readers.signal import Signal, join

Exclude = Callable[[Exclusion], None]


def ingest(cohort: Cohort, exclude: Exclude) -> Iterator[Session]:
    """Each session in turn. A recording without usable data goes to `exclude`."""
    about = cohort.description

    @lru_cache(maxsize=4)  # a file that holds many people is parsed once
    def reader(path: Path, layout: str) -> TableReader:
        return TableReader(
            path, about.layouts[layout], about.timezone, about.date_order, about.encoding
        )

    ordered = sorted(cohort.sources, key=lambda s: (s.participant, s.session, s.device, s.path))
    for (person, name), sources in itertools.groupby(ordered, lambda s: (s.participant, s.session)):
        recordings = []
        for source in sources:
            try:
                source = replace(source, format=source.format or _detect(source, about))
                recordings.append((source, reader(source.path, source.format).recording(person)))
            except UnsupportedError as why:
                exclude(_lost(source, str(why)))
        yield _session(person, name, recordings, about, exclude)


def _detect(source: Source, about: Description) -> str:
    layouts = about.layouts
    fitting = fitting_layouts(source.path, layouts, about.encoding) if len(layouts) > 1 else layouts
    if len(fitting) != 1:
        cause = f"{listing(fitting)} of the layouts fit the columns of {source.path.name}"
        raise InputError(source.place, cause, f"Set `format` to one of: {listing(layouts)}.")
    return next(iter(fitting))


def _lost(source: Source, reason: str) -> Exclusion:
    return Exclusion(
        participant=source.participant,
        session=source.session,
        stage="ingest",
        reason=f"{source.path.name}: {reason}",
        scope="recording",
    )


def _session(
    participant: str,
    name: str,
    recordings: Sequence[tuple[Source, Recording]],
    about: Description,
    exclude: Exclude,
) -> Session:
    origin, shifts = align(recordings, about.timezone)
    parts: dict[str, dict[str, list[tuple[Source, Signal]]]] = {}
    spans: dict[str, tuple[float, float]] = {}
    for (source, recording), shift_s in zip(recordings, shifts, strict=True):
        layout = about.layouts[source.format]
        shifted = replace(recording, time_s=recording.time_s + shift_s)
        signals, (start_s, end_s) = to_signals(shifted, layout, source.path)
        if not signals:
            exclude(_lost(source, "every value is missing"))
            continue
        before = spans.get(source.device, (start_s, end_s))
        spans[source.device] = (min(before[0], start_s), max(before[1], end_s))
        for channel, signal in signals.items():
            parts.setdefault(source.device, {}).setdefault(channel, []).append((source, signal))
    devices: dict[str, Device] = {
        device: {channel: _joined(channel, files) for channel, files in channels.items()}
        for device, channels in parts.items()
    }
    return Session(participant, name, origin, spans, devices)


def _joined(channel: str, files: list[tuple[Source, Signal]]) -> Signal:
    """One device's channel, which may be split over several files."""
    files.sort(key=lambda file: file[1].start_s[0])
    for (earlier, before), (later, after) in itertools.pairwise(files):
        both = f"{earlier.path.name} and {later.path.name} give {channel} of one device"
        if after.start_s[0] <= before.start_s[-1]:
            remedy = "Give them different devices or sessions, or set `start` or offset_s."
            raise InputError(later.place, f"{both} at the same time", remedy)
        if abs((after.rate_hz or 0) - (before.rate_hz or 0)) > 0.01 * (before.rate_hz or 0):
            remedy = "Give them different sessions, or set `sampling` in the layout."
            raise InputError(later.place, f"{both} at different sample rates", remedy)
    signals = [signal for _, signal in files]
    return signals[0] if len(signals) == 1 else join(signals, signals[0].rate_hz)
