"""Files as ActiGraph, Polar and COSMED write them, after each format's description."""

import io
import sqlite3
import struct
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import reduce
from itertools import zip_longest
from operator import xor

import numpy as np

from kcalibrate.base.arrays import Floats

Cell = str | float | None
GT3X_STEPS_PER_G = 256
_GT3X_SEPARATOR, _GT3X_ACTIVITY = 0x1E, 26
_COSMED_FIELD_COLUMNS = 9


def ticks(moment: datetime) -> int:
    """ActiGraph's time: tenths of a microsecond since the year 1."""
    return (moment - datetime.min) // timedelta(microseconds=1) * 10


def unix(moment: datetime) -> int:
    return int(moment.replace(tzinfo=UTC).timestamp())


def zipped(members: Mapping[str, bytes | str]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def gt3x_record(kind: int, second: int, payload: bytes) -> bytes:
    record = struct.pack("<BBIH", _GT3X_SEPARATOR, kind, second, len(payload)) + payload
    return record + bytes([~reduce(xor, record) & 0xFF])


def gt3x_log(acc_g: Floats, rate_hz: int, start: datetime) -> list[bytes]:
    """Return the records of a gt3x file's log.bin: one of 16-bit samples for each second."""
    seconds = np.rint(acc_g * GT3X_STEPS_PER_G).astype("<i2").reshape(-1, rate_hz, 3)
    return [
        gt3x_record(_GT3X_ACTIVITY, second, samples.tobytes())
        for second, samples in enumerate(seconds, unix(start))
    ]


def gt3x_info(
    subject: str, rate_hz: int, start: datetime, serial: str = "MOS2", firmware: str = "1.9.2"
) -> str:
    """Return the text of a gt3x file's info.txt."""
    info = {"Serial Number": serial, "Firmware": firmware, "Sample Rate": rate_hz}
    info |= {"Start Date": ticks(start), "TimeZone": "01:00:00", "Subject Name": subject}
    return "".join(f"{name}: {value}\r\n" for name, value in info.items())


def agd(
    columns: Mapping[str, Sequence[int]], epoch_s: int, start: datetime, subject: Mapping[str, str]
) -> bytes:
    """Return an agd file of `columns` by ActiLife's names (axis1, hr) and `subject`'s settings."""
    settings = {"epochlength": str(epoch_s), **subject}
    rows = [
        (ticks(start + timedelta(seconds=epoch * epoch_s)), *values)
        for epoch, values in enumerate(zip(*columns.values(), strict=True))
    ]
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE settings (settingID, settingName, settingValue)")
        database.execute(f"CREATE TABLE data (dataTimestamp, {', '.join(columns)})")
        database.executemany("INSERT INTO settings VALUES (1, ?, ?)", settings.items())
        database.executemany(f"INSERT INTO data VALUES (?{', ?' * len(columns)})", rows)
        database.commit()
        return database.serialize()


def polar_hrm(
    rows: Iterable[object], interval: int, start: datetime, note: str, mass_kg: int
) -> bytes:
    """Return a Polar hrm file. `interval` is the seconds of a row, or Polar's code for beat intervals."""
    lines = ["[Params]", "Version=106", f"Date={start:%Y%m%d}", f"StartTime={start:%H:%M:%S}.0"]
    lines += [f"Interval={interval}", f"Weight={mass_kg}", "", "[Note]", note, "", "[HRData]"]
    return "\r\n".join([*lines, *map(str, rows)]).encode("cp1252")


def cosmed_rows(
    fields: Sequence[Sequence[Cell]], table: Sequence[Sequence[Cell]]
) -> list[list[Cell]]:
    """Return the rows of a COSMED export, with the test's fields to the left of the table of breaths."""
    return [
        [*left, *[""] * (_COSMED_FIELD_COLUMNS - len(left)), *right]
        for left, right in zip_longest(fields, table, fillvalue=())
    ]
