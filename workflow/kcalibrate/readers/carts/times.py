"""A cart's times since the start of its test, however a spreadsheet has changed them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.cells import Locate, read_numbers
from kcalibrate.tables.clock import read_stopwatch
from kcalibrate.tables.elapsed import DAY_S
from kcalibrate.tables.grid import Grid

_SECONDS_PER = {"s": 1, "sec": 1, "sek": 1, "min": 60, "ms": 1e-3}
_TIME_CELL = re.compile(r"(?:(?:1899|1900)-\d\d-\d\d[ T])?(\d+:[\d:.,]+)")


@dataclass(frozen=True)
class Stopwatch:
    """How a file writes its times, so that those of its events are read as those of its rows."""

    number_s: float  # what a plain 1 is
    hours_are_minutes: bool = False

    def seconds(self, cells: Sequence[str], locate: Locate) -> Floats:
        if not any(":" in cell for cell in cells):
            return np.array(read_numbers(cells, locate, ".")) * self.number_s
        cells = [match[1] if (match := _TIME_CELL.fullmatch(cell)) else cell for cell in cells]
        time_s = np.array(read_stopwatch(cells, locate))
        return np.where(self.hours_are_minutes & _in_three(cells), time_s / 60, time_s)


def read_times(file: Export, grid: Grid, unit: str) -> tuple[Floats, Stopwatch]:
    """Of the column `time`."""
    cells = grid.text("time")
    if not any(":" in cell for cell in cells):
        return _from_numbers(file, grid, unit)
    stopwatch = Stopwatch(_SECONDS_PER.get(unit, np.nan))
    time_s = stopwatch.seconds(cells, grid.locate("time"))
    if "h" in unit or not _were_taken_for_hours(time_s[_in_three(cells)]):
        return time_s, stopwatch
    file.warnings.append("A spreadsheet turned mm:ss into hours; this was undone.")
    stopwatch = Stopwatch(stopwatch.number_s, hours_are_minutes=True)
    return stopwatch.seconds(cells, grid.locate("time")), stopwatch


def _from_numbers(file: Export, grid: Grid, unit: str) -> tuple[Floats, Stopwatch]:
    numbers = np.array(grid.numbers("time"))
    if np.isnan(numbers).any():
        raise file.fault("the row has no time", grid.rows[int(np.isnan(numbers).argmax())][0])
    if unit != "min" and numbers.max() < 2 and np.median(np.diff(numbers)) < 0.01:
        return np.round(numbers * DAY_S, 3), Stopwatch(DAY_S)  # times without their format
    if unit not in _SECONDS_PER:
        cause = "the times are plain numbers, with no unit"
        raise InputError(grid.place(0), cause, "Export it with its units, or write a layout.")
    return numbers * _SECONDS_PER[unit], Stopwatch(_SECONDS_PER[unit])


def _in_three(cells: Sequence[str]) -> np.ndarray:
    return np.array([cell.count(":") == 2 for cell in cells], bool)


def _were_taken_for_hours(time_s: Floats) -> bool:
    """A spreadsheet takes 05:30 for hours and minutes. A cart's rows come whole minutes apart only
    as even bins, and long bins do not go on for hours.
    """
    steps_s = np.diff(time_s)
    if len(steps_s) <= 2 or (time_s % 60).any():
        return False
    usual_s = np.median(steps_s)
    is_uneven = len(steps_s) > 20 and np.mean(steps_s == usual_s) < 0.8
    return bool(is_uneven or (usual_s >= 300 and time_s.max() > 4 * 3600))
