"""Axivity's CSV: a time, then x, y and z in g, then perhaps a gyroscope. Names are optional.

The time is text, Unix-style seconds, or a spreadsheet's days. Each holds the device's wall clock.
"""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import names
from kcalibrate.readers.vendors.stamps import evened
from kcalibrate.readers.vendors.strays import without_stray_rows
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.cells import is_number
from kcalibrate.tables.elapsed import seconds_from_days

_TEXT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d([.,]\d+)?")
_SECONDS, _DAYS = re.compile(r"[12]\d{9}([.,]\d+)?"), re.compile(r"[45]\d{4}[.,]\d{7,}")
_BLOCK_JUMP_S = 1.0
_NAMES = ["accelx", "accely", "accelz"]


def _is_sample(cells: list[str]) -> bool:
    is_time = any(form.fullmatch(cells[0]) for form in (_TEXT, _SECONDS, _DAYS))
    return is_time and len(cells) > 3 and all(map(is_number, cells[1:4]))


def find_table(file: Export) -> Table | None:
    """Return the first row of samples, unless other names or values beyond any range rule it out."""
    table = file.find(_is_sample)
    if not table or any(any(cells[1:]) and names(cells[1:4]) != _NAMES for cells in table.above):
        return None
    values = [cell for _, cells in table.rows[table.at :][:100] for cell in cells[1:4]]
    return None if any(re.match(r"-?([2-9]\d|\d{3})", cell) for cell in values) else table


def read(file: Export, table: Table) -> list[Recording]:
    axes = {"x": 1, "y": 2, "z": 3}
    if _TEXT.fullmatch(table.cells[0]):
        body = read_body(file, table, axes, {"time": 0}, named=False)
        time_s, clock = body.clocks("time", file)
    else:
        body = read_body(file, table, axes | {"time": 0}, named=False)
        stamps, in_days = body.numbers["time"], _DAYS.fullmatch(table.cells[0])
        if np.isnan(stamps).any():
            raise file.fault("a row has no time")
        if in_days:
            time_s, clock = seconds_from_days(stamps)
        else:
            time_s = np.round(stamps - stamps[0], 5)
            clock = datetime(1970, 1, 1) + timedelta(seconds=round(stamps[0], 4))
    acc_g = np.column_stack([body.numbers[axis] for axis in axes])
    recording = without_stray_rows(
        file, Recording(time_s, {ACCELERATION: acc_g}, clock), _BLOCK_JUMP_S
    )
    return [replace(recording, time_s=evened(recording.time_s))]
