"""activPAL's raw CSV: a spreadsheet's days, perhaps a sample's number, then x, y and z in steps.

The activPAL3 spans ±2 g with the steps 1 to 253. Later models span ±4 g with 10 bits. A compressed
export leaves out the samples that repeat the one before, which their numbers show.
"""

import re

import numpy as np

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats
from kcalibrate.base.storage.chunks import piecewise, side_by_side
from kcalibrate.readers.recording import IDLE, Recording
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import names
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.clock import Clock
from kcalibrate.tables.elapsed import DAY_S, seconds_from_days

DAYS = re.compile(r"[3-5]\d{4}([.,]\d+)?")
_WHOLE = re.compile(r"[0-9]{1,10}([.,]0+)?")
_NUMBERED = ["time", "uncompressedsampleindex", "x", "y", "z"]
_8_BITS, _10_BITS = (127, 63.0, 2.0), (513.5, 1019 / 8, 4.0)  # zero, steps to the g, range in g
_IDLE_S = 2


def _is_sample(cells: list[str]) -> bool:
    steps = list(filter(None, cells[1:]))
    are_steps = len(steps) in (3, 4) and all(map(_WHOLE.fullmatch, steps))
    return are_steps and bool(DAYS.fullmatch(cells[0]))


def find_table(file: Export) -> Table | None:
    """Return the first row of samples. Without names above it, their pace and size must fit."""
    if not (table := file.find(_is_sample)):
        return None
    titles = [names(filter(None, cells)) for cells in table.above if any(cells[1:])]
    if _is_numbered(table):
        return table if _NUMBERED in titles else None
    rows = [cells[:4] for _, cells in table.rows[table.at :][:50] if cells and _is_sample(cells)]
    values = np.array([[cell.replace(",", ".") or 0 for cell in row] for row in rows], dtype=float)
    if len(rows) < 2 or titles[-1:] not in ([], [["time", "x", "y", "z"]]):
        return None
    step_s, level = np.median(np.diff(values[:, 0])) * DAY_S, np.median(values[:, 1:])
    return table if 0.01 < step_s < 0.11 and 50 < level < 700 else None


def _is_numbered(table: Table) -> bool:
    return any(table.cells[4:])


def read(file: Export, table: Table) -> list[Recording]:
    order = ["time", *(["number"] if _is_numbered(table) else []), *"xyz"]
    numbers = read_body(file, table, {name: i for i, name in enumerate(order)}, named=False).numbers
    time_s, clock = from_days(file, numbers["time"])
    steps = side_by_side([numbers[axis] for axis in "xyz"])
    if np.nanmin(steps) < 0 or (highest := np.nanmax(steps)) > 1023:
        raise file.fault("the values are not steps from 0 to 1023")
    zero, per_g, range_g = _8_BITS if highest <= 255 else _10_BITS
    if highest > 255:
        file.warnings.append(
            "The file does not state its scale. Its values were taken as 10 bits over ±4 g; "
            "`calibrate_gravity` in cohort.yaml corrects what remains."
        )
    channels = {ACCELERATION: piecewise(lambda piece: (piece - zero) / per_g, steps)}
    if "number" in numbers:
        time_s, channels = _uncompressed(file, numbers["number"], time_s, channels[ACCELERATION])
    return [Recording(time_s, channels, clock, range_g=range_g)]


def from_days(file: Export, days: Floats) -> tuple[Floats, Clock]:
    """Return the seconds from the first row, and its time."""
    if not (days.min() > 2 and days.max() < 1e5):
        raise file.fault("a row has no time, or one that is no date")
    return seconds_from_days(days)


def _uncompressed(
    file: Export, numbers: Floats, time_s: Floats, acc_g: Floats
) -> tuple[Floats, dict[str, np.ndarray]]:
    """Return the samples with their repeats put back. Long runs of those are marked as idle."""
    repeats = np.diff(numbers, append=numbers[-1] + 1)
    if not (repeats > 1).any():
        return time_s, {ACCELERATION: acc_g}
    if not (repeats >= 1).all():
        raise file.fault("the numbers of the samples do not rise")
    limits.refuse_more_samples(int(repeats.sum()), file.path)
    if time_s[-1] < (numbers[-1] - numbers[0]) / 100:
        raise file.fault("the numbers of the samples do not fit their times")
    rows = np.repeat(np.arange(len(numbers)), repeats.astype(int))
    is_idle = (np.diff(time_s, append=time_s[-1]) > _IDLE_S)[rows] & (
        np.diff(rows, prepend=-1) == 0
    )
    time_s = np.interp(np.arange(len(rows)), numbers - numbers[0], time_s)
    return time_s, {ACCELERATION: acc_g[rows], IDLE: is_idle}
