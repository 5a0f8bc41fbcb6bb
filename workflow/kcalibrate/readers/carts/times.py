"""A cart's times since the start of its test, however a spreadsheet has changed them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.quantities.units import factor, parse_unit
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.cells import Locate, read_numbers
from kcalibrate.tables.clock import read_stopwatch
from kcalibrate.tables.day_numbers import digits_of_seconds, without_day_zero
from kcalibrate.tables.elapsed import DAY_S
from kcalibrate.tables.grid import Grid


@dataclass(frozen=True)
class Stopwatch:
    """How a file writes its times, so that those of its events are read as those of its rows."""

    number_s: float  # what a plain 1 is
    hours_are_minutes: bool = False

    def seconds(self, cells: Sequence[str], locate: Locate) -> Floats:
        if not any(":" in cell for cell in cells):
            return np.array(read_numbers(cells, locate, ".")) * self.number_s
        cells = without_day_zero(cells)
        time_s = np.array(read_stopwatch(cells, locate))
        return np.where(self.hours_are_minutes & _have_hours(cells), time_s / 60, time_s)


def read_times(file: Export, grid: Grid, unit: str) -> tuple[Floats, Stopwatch]:
    """Return the seconds in the column `time`, and how they are written."""
    cells, parsed = grid.text("time"), parse_unit(unit)
    unit = parsed.symbol if parsed else unit.lower()  # a format such as hh:mm:ss stays
    if not any(":" in cell for cell in cells):
        return _from_numbers(file, grid, unit)
    stopwatch = Stopwatch(factor(unit, "s") or np.nan)
    time_s = stopwatch.seconds(cells, grid.locate("time"))
    # From the first hour on, a time has its own hours, and a spreadsheet leaves it alone.
    hour = np.flatnonzero((time_s[:-1] > 55 * 3600) & (time_s[1:] < 1.1 * 3600))
    first = slice(hour[0] + 1 if len(hour) else None)
    if "h" in unit or not _were_taken_for_hours(time_s[first][_have_hours(cells[first])]):
        return time_s, stopwatch
    file.warnings.append("A spreadsheet turned mm:ss into hours; this was undone.")
    stopwatch = Stopwatch(stopwatch.number_s, hours_are_minutes=True)
    time_s[first] = stopwatch.seconds(cells[first], grid.locate("time"))
    return time_s, stopwatch


def _from_numbers(file: Export, grid: Grid, unit: str) -> tuple[Floats, Stopwatch]:
    numbers = np.array(grid.numbers("time"))
    if np.isnan(numbers).any():
        raise file.fault("the row has no time", grid.rows[int(np.isnan(numbers).argmax())][0])
    unit_s = factor(unit, "s")
    if unit_s != 60 and numbers.max() < 2 and np.median(np.diff(numbers)) < 0.01:  # day numbers
        return np.round(numbers * DAY_S, digits_of_seconds(numbers.tolist())), Stopwatch(DAY_S)
    if not unit_s:
        cause = "the times are plain numbers, with no unit"
        raise InputError(grid.place(0), cause, "Export it with its units, or write a layout.")
    return numbers * unit_s, Stopwatch(unit_s)


def _have_hours(cells: Sequence[str]) -> np.ndarray:
    return np.array([cell.count(":") == 2 for cell in cells], bool)


def _were_taken_for_hours(time_s: Floats) -> bool:
    """Whether a spreadsheet has taken times such as 05:30 for hours and minutes.

    A cart's rows come whole minutes apart only as even bins, and long bins do not go on for hours.
    """
    steps_s = np.diff(time_s)
    if len(steps_s) <= 2 or (time_s % 60).any():
        return False
    usual_s = np.median(steps_s)
    is_uneven = len(steps_s) > 20 and np.mean(steps_s == usual_s) < 0.8
    return bool(is_uneven or (usual_s >= 300 and time_s.max() > 4 * 3600))
