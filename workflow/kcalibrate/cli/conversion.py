"""What `kcalibrate convert` prints of a file's recordings."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from kcalibrate.base.arrays import Floats
from kcalibrate.readers.energy_rows import longest_step_s
from kcalibrate.readers.layout.description import AXES
from kcalibrate.readers.recording import IDLE, Recording
from kcalibrate.readers.sampling import possible, regular_rate_hz
from kcalibrate.signals.signal import ACCELERATION, TOLERANCE_S

_ROWS_AT_ONCE = 1_000_000


def describe(recordings: list[Recording], warnings: list[str]) -> Iterator[str]:
    first = min(recordings, key=lambda recording: recording.time_s[0])
    if isinstance(first.clock, timedelta):
        yield f"Start: {(datetime.min + first.clock).time()}, with no date"
    else:
        yield f"Start: {first.clock or 'not in the file'}"
    if first.time_s[0]:
        yield f"First sample: {first.time_s[0]:g} s after the start"
    if first.utc_offset is not None:
        yield f"Zone in the header: UTC{first.utc_offset.total_seconds() / 3600:+g}"
    if first.mass_kg:
        yield f"Body mass in the file: {first.mass_kg:g} kg"
    for kind in ("phases", "markers"):  # their texts are typed by hand, and may be personal
        if count := sum(bool(text) for part in recordings for _, text in getattr(part, kind)):
            yield f"{kind.capitalize()}: {count}"
    for recording in recordings:
        time_s, rate_hz = recording.time_s, recording.sampling.rate_hz
        if not rate_hz and recording.sampling.kind != "irregular":
            rate_hz = regular_rate_hz(time_s, 0.5 if ACCELERATION in recording.channels else 0.02)
        pace = f"at {rate_hz:.5g} Hz" if rate_hz else "at irregular times"
        span_s = time_s[-1] - time_s[0]
        if spans := recording.intervals_s:
            pace, span_s = f"of {', '.join(recording.channels)}", spans[1][-1] - spans[0][0]
        yield f"Rows: {len(time_s):,} {pace}, over {span_s:.7g} s"
        warnings = [*warnings, *_losses(recording, rate_hz)]
    if first.clock_doubt:
        doubt = first.clock_doubt
        warnings = [*warnings, f"The start has no date, since {doubt.cause}. {doubt.remedy}"]
    yield from (f"Warning: {text}" for text in warnings)


def write_csv(recordings: list[Recording], out: BinaryIO) -> None:
    """Write the recordings as one table. Channels of different rates share rows of equal time."""
    zero_s = min(recording.time_s[0] for recording in recordings)
    times = [np.round(recording.time_s - zero_s, 6) for recording in recordings]
    time_s = times[0] if len(times) == 1 else np.unique(np.concatenate(times))
    columns: dict[str, Floats] = {}
    for recording, recorded_s in zip(recordings, times, strict=True):
        for name, values in _columns(recording).items():
            if recorded_s is not time_s:
                values, given = columns.get(name, np.full(len(time_s), np.nan)), values
                values[np.searchsorted(time_s, recorded_s)] = given
            columns[name] = values
    axes_first = sorted(columns, key=lambda name: not name.startswith("acc_"))
    columns = {"time_s": time_s} | {name: columns[name] for name in axes_first}
    out.write(f"{','.join(columns)}\n".encode())
    for start in range(0, len(time_s), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        # Rounding hides the last bits that a change of unit leaves.
        part = {
            name: pa.array(np.round(values[rows], 9), from_pandas=True)
            for name, values in columns.items()
        }
        text = pa.BufferOutputStream()
        pyarrow.csv.write_csv(pa.table(part), text, pyarrow.csv.WriteOptions(include_header=False))
        out.write(text.getvalue())


def _columns(recording: Recording) -> dict[str, Floats]:
    """Return a recording's columns, with a device's codes for no reading emptied."""
    columns = {}
    for name, values in recording.channels.items():
        given = possible(name, values)
        if name == ACCELERATION:
            for i, axis in enumerate(AXES):
                columns[f"{axis}_g"] = np.where(given, values[:, i], np.nan)
        else:
            columns[name] = np.where(given, values, np.nan)
        if (spans := recording.intervals_s) and name != "ibi_ms":
            columns[f"{name}_for_s"] = spans[1] - spans[0]
    return columns


def _losses(recording: Recording, rate_hz: float | None) -> Iterator[str]:
    rows = len(recording.time_s)
    for name, values in recording.channels.items():
        if name == IDLE:
            if count := np.count_nonzero(values):
                yield f"{count / rows:.1%} of the rows are idle sleep, and repeat the last sample."
        elif count := np.count_nonzero(~possible(name, values)):
            yield f"{count:,} of {rows:,} values of {name} are missing."
    holes_s, span_s = _holes_s(recording, rate_hz)
    if len(holes_s):
        yield f"Gaps: {len(holes_s)}, of {holes_s.sum():.4g} s in all ({holes_s.sum() / span_s:.1%})."


def _holes_s(recording: Recording, rate_hz: float | None) -> tuple[Floats, float]:
    """Return the length of each gap, and that of the recording."""
    if spans := recording.intervals_s:
        holes_s = spans[0][1:] - spans[1][:-1]
        return holes_s[holes_s > TOLERANCE_S], spans[1][-1] - spans[0][0]
    steps_s, sampling = np.diff(recording.time_s), recording.sampling
    if rate_hz:
        return steps_s[steps_s > 1.5 / rate_hz] - 1 / rate_hz, steps_s.sum()
    is_gap = steps_s > max(sampling.least_gap_s, longest_step_s(steps_s))
    paused = np.searchsorted(recording.time_s, sampling.pauses_s) - 1
    return steps_s[is_gap | np.isin(np.arange(len(steps_s)), paused)], steps_s.sum()
