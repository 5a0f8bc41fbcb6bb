"""A sheet's columns of times: seconds, durations with their units, or clock times."""

import math

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.tables.cells import MISSING_TEXT, is_number, read_numbers
from kcalibrate.tables.clock import (
    Clock,
    DateOrder,
    DoubtfulDateError,
    proven_order,
    read_clocks,
    read_duration,
    stopwatch_s,
)
from kcalibrate.tables.day_numbers import Times, without_day_zero
from kcalibrate.tables.grid import Grid


def read_times(
    grid: Grid, names: list[str], order: DateOrder | None
) -> tuple[list[Times], set[int]]:
    """Return the columns' times, and the rows with a fault.

    The columns are read together, since a date in any may tell the day from the month.
    """
    cells = without_day_zero([cell for name in names for cell in grid.text(name)])
    size, faulty = len(grid.rows), set()

    def locate(i: int) -> str:
        return grid.locate(names[i // size])(i % size)

    numeric = [cell if is_number(cell) else "" for cell in cells]
    seconds = read_numbers(numeric, locate, grid.decimal_mark)
    times: Times = [None if math.isnan(s) else s for s in seconds]
    order, doubted = order or proven_order(cells), False
    for i, cell in enumerate(cells):
        if numeric[i] or cell.lower() in MISSING_TEXT:
            continue
        try:
            duration_s = read_duration(cell)
            times[i] = _clock(cell, locate(i), order) if duration_s is None else duration_s
        except InputError as fault:
            faulty.add(i % size)
            if not (doubted and isinstance(fault, DoubtfulDateError)):  # one setting mends all
                refuse(fault)
            doubted |= isinstance(fault, DoubtfulDateError)
    return [times[i : i + size] for i in range(0, len(times), size)], faulty


def read_seconds(grid: Grid, name: str) -> list[float]:
    """Return a column of signed durations: `-40`, `-40 s`, `2 min` or `-0:00:40`. NaN where missing."""
    cells = grid.text(name)
    spelt_s = [stopwatch_s(cell) if cell.count(":") == 2 else read_duration(cell) for cell in cells]
    plain = [cell if s is None else "" for cell, s in zip(cells, spelt_s, strict=True)]
    numbers = read_numbers(plain, grid.locate(name), grid.decimal_mark)
    return [number if s is None else s for number, s in zip(numbers, spelt_s, strict=True)]


def _clock(cell: str, place: str, order: DateOrder | None) -> Clock:
    return read_clocks([cell], lambda _: place, order)[0]
