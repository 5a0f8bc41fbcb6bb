"""Empatica's E4: ACC.csv, HR.csv and IBI.csv, singly or in the session's zip file.

The first row is the start in UTC, as Unix time or as a date, and the second the rate. IBI.csv has
no rate, and lists only the beats that the device trusted, each with its time and its distance
from the beat before.
"""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import numpy as np

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.storage.chunks import piecewise, side_by_side
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.repeats import pasted_twice
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.strays import without_strays
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.cells import read_decimal
from kcalibrate.tables.elapsed import counted_times

_UNIX = re.compile(r"1\d{9}([.,]\d+)?")
_DATED = re.compile(r"20\d\d-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?")
_SIGNALS, _TAGS = ("acc.csv", "hr.csv", "ibi.csv"), "tags.csv"
_ACC, _HEART = (3, 32), (1, 1)  # columns, and rate in Hz
_OTHERS = ((1, 4), (1, 64))  # skin conductance or temperature; the pulse wave
_STEPS_PER_G, _RANGE_G = 64, 2.0
_SAME_BEAT_S = 0.01
_NOTHING = "the file has no acceleration, heart rate or beat intervals"


def recognises(file: Export) -> bool:
    names = {PurePosixPath(member).name.lower() for member in file.members}
    return len(names & {*_SIGNALS, "bvp.csv"}) > 1 or _table(file) is not None


def read(file: Export) -> list[Recording]:
    table = _table(file)
    return [_recording(file, table)] if table else _read_archive(file)


def _width_and_rate(table: Table) -> tuple[int, float | None] | None:
    """Return the number of columns and the rate, if the first two rows have one value each."""
    starts, rates = (list(filter(None, row)) for row in (table.cells, table.below()))
    is_plain = len(set(map(_unix_s, starts))) == len(set(map(read_decimal, rates))) == 1
    is_plain &= len(starts) == len(rates)
    return (len(starts), read_decimal(rates[0])) if is_plain else None


def _unix_s(cell: str) -> float | None:
    if _DATED.fullmatch(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell).replace(tzinfo=UTC).timestamp()
    return read_decimal(cell) if _UNIX.fullmatch(cell) else None


def _is_beats(table: Table) -> bool:
    """Whether the start is followed by IBI, or where it is a date, by itself."""
    others = [cell.upper() for cell in table.cells[1:] if cell]
    return others == ["IBI"] or (others == table.cells[:1] and bool(_DATED.fullmatch(others[0])))


def _table(file: Export) -> Table | None:
    table = file.find(lambda cells: _unix_s(cells[0]) is not None)
    if not table or sum(map(any, table.above)) > 2:
        return None
    return table if _is_beats(table) or _width_and_rate(table) in (_ACC, _HEART, *_OTHERS) else None


def _recording(file: Export, table: Table) -> Recording:
    clock = datetime.fromtimestamp(_unix_s(table.cells[0]) or 0, UTC)
    if _is_beats(table):
        return _beats(file, table, clock)
    if (kind := _width_and_rate(table)) not in (_ACC, _HEART):
        raise UnsupportedError(_NOTHING)
    width, rate_hz = _ACC if kind == _ACC else _HEART
    columns = {name: i for i, name in enumerate("xyz" if width > 1 else ["hr_bpm"])}
    body = read_body(file, next(table.following()), columns, counted=True)
    file.warnings += pasted_twice(list(body.numbers.values()), lambda row: f"row {row + 1}")
    time_s = counted_times(len(body), rate_hz)
    if kind == _HEART:
        return Recording(time_s, body.numbers, clock, Sampling(rate_hz))
    acc_g = piecewise(lambda steps: steps / _STEPS_PER_G, side_by_side([*body.numbers.values()]))
    return Recording(time_s, {ACCELERATION: acc_g}, clock, Sampling(rate_hz), range_g=_RANGE_G)


def _beats(file: Export, table: Table, clock: datetime) -> Recording:
    numbers = read_body(file, table, {"time": 0, "ibi": 1}).numbers
    rows = np.flatnonzero((numbers["time"] >= 0) & (numbers["ibi"] > 0))
    rows = rows[without_strays(file, numbers["time"][rows])]
    end_s, ibi_s = numbers["time"][rows], numbers["ibi"][rows]
    before_s = np.append(-np.inf, end_s[:-1])[: len(rows)]
    start_s = np.where(end_s - ibi_s < before_s + _SAME_BEAT_S, before_s, end_s - ibi_s)
    channels, sampling = {"ibi_ms": 1000 * ibi_s}, Sampling(kind="irregular")
    return Recording(end_s, channels, clock, sampling, intervals_s=(start_s, end_s))


def _read_archive(file: Export) -> list[Recording]:
    with TemporaryDirectory() as folder:
        paths = _unpacked(file, Path(folder))
        recordings = [part for name in _SIGNALS if (part := _member(file, paths.get(name)))]
        tags = paths[_TAGS].read_text("latin-1").splitlines() if _TAGS in paths else []
    if not recordings:
        raise UnsupportedError(_NOTHING)
    clock = min(part.clock for part in recordings if isinstance(part.clock, datetime))
    first, *others = (part.counted_from(clock) for part in recordings)
    pressed_s = sorted(filter(None, (_unix_s(tag.strip()) for tag in tags)))
    markers = [(at_s - clock.timestamp(), f"tag {i}") for i, at_s in enumerate(pressed_s, start=1)]
    return [replace(first, markers=markers), *others]


def _unpacked(file: Export, folder: Path) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    with file.archive() as archive:
        for member in archive.namelist():
            if (name := PurePosixPath(member).name.lower()) in paths:
                cause = "the zip file holds several sessions of an E4"
                raise InputError(file.path, cause, "Unpack it, and list each session by itself.")
            if name in (*_SIGNALS, _TAGS):
                paths[name] = folder / name
                with archive.open(member) as source, paths[name].open("wb") as target:
                    shutil.copyfileobj(source, target)
    return paths


def _member(file: Export, path: Path | None) -> Recording | None:
    """Return an unpacked file's recording, or None if it has nothing, as often no beats in exercise."""
    if path is None or not (member := replace(file, path=path)).opening.strip():
        return None
    try:
        if not (table := _table(member)):
            raise member.fault("the first rows are not an E4's start and rate")
        return _recording(member, table)
    except UnsupportedError:
        return None
    except InputError as fault:
        place = str(fault.place).replace(str(path), f"{file.path}, {path.name}")
        raise InputError(place, fault.cause, fault.remedy) from None
