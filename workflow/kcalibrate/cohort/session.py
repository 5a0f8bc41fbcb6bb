"""An ingested session, and how a batch of them is kept on disk."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from kcalibrate.readers.clock import Clock
from kcalibrate.readers.signal import Signal

Device = Mapping[str, Signal]


@dataclass(frozen=True)
class FileFacts:
    """What reading a file showed besides its signals."""

    device: str
    name: str
    zero_s: float  # where its clock's start lies on the axis
    span_s: tuple[float, float]
    warnings: list[str]
    range_g: float | None
    mass_kg: float | None


@dataclass(frozen=True)
class Session:
    """Every device's signals on one axis, and the time that each device's files span."""

    participant: str
    name: str
    origin: Clock | None
    spans: dict[str, tuple[float, float]]
    devices: dict[str, Device]
    files: list[FileFacts] = field(default_factory=list)  # only until the session is stored


def write_sessions(folder: str | Path, sessions: Iterable[Session]) -> None:
    """Takes one session at a time, so that a batch needs no more memory than its largest."""
    signals = Path(folder, "signals")
    signals.mkdir(parents=True, exist_ok=True)
    index = []
    for i, session in enumerate(sessions):
        files: dict[str, dict[str, tuple[str, float | None]]] = {}
        for j, (device, own) in enumerate(session.devices.items()):
            files[device] = {}
            for k, (name, signal) in enumerate(own.items()):
                files[device][name] = (f"{i}-{j}-{k}.parquet", signal.rate_hz)
                _write_signal(signals / files[device][name][0], signal)
        origin = session.origin
        stamp = origin.total_seconds() if isinstance(origin, timedelta) else origin and str(origin)
        index.append([session.participant, session.name, stamp, session.spans, files])
    Path(signals, "index.json").write_text(json.dumps(index), encoding="utf-8")


def read_sessions(folder: str | Path) -> Iterator[Session]:
    """Sessions whose signals are read from disk when first used."""
    signals = Path(folder, "signals")
    index = json.loads(Path(signals, "index.json").read_text(encoding="utf-8"))
    for participant, name, stamp, spans, files in index:
        origin: Clock | None = None
        if stamp is not None:
            origin = (
                datetime.fromisoformat(stamp) if isinstance(stamp, str) else timedelta(0, stamp)
            )
        devices: dict[str, Device] = {d: _StoredDevice(signals, own) for d, own in files.items()}
        yield Session(participant, name, origin, {d: tuple(s) for d, s in spans.items()}, devices)


def _write_signal(path: Path, signal: Signal) -> None:
    values = signal.values.reshape(len(signal), -1).T
    columns = {"start_s": signal.start_s, "end_s": signal.end_s}
    columns |= {f"value_{i}": column for i, column in enumerate(values)}
    pq.write_table(pa.table(columns), path, use_dictionary=False)


class _StoredDevice(Mapping[str, Signal]):
    def __init__(self, folder: Path, files: dict[str, tuple[str, float | None]]) -> None:
        self._folder, self._files = folder, files
        self._read: dict[str, Signal] = {}

    def __getitem__(self, name: str) -> Signal:
        if name not in self._read:
            file, rate_hz = self._files[name]
            table = pq.ParquetFile(self._folder / file).read()
            start_s, end_s, *values = (column.to_numpy() for column in table.columns)
            stacked = values[0] if len(values) == 1 else np.column_stack(values)
            self._read[name] = Signal(start_s, end_s, stacked, rate_hz)
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)
