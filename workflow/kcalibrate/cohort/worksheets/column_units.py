"""From the unit that a user states for a column to the unit in our name for it."""

import math
import re

from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.worksheets.amounts import unit_in_name
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.units import SECONDS_PER, Unit, factor, parse_unit
from kcalibrate.tables.cells import MISSING_NUMBER, read_numbers
from kcalibrate.tables.clock import stopwatch_s
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.quoting import quoted

_TIMES = ("start", "end", "start_s", "end_s", "duration_s")
# Offered for a column whose quantity has no usual units of its own.
_USUAL_UNITS = [unit for quantity in QUANTITIES.values() for unit in quantity.usual_units]
_USUAL_UNITS += ["kJ", "kcal", "MJ", "km/h", "mph", "m/s", "m/min", "km", "min", "h"]
# Units of two parts: the smaller, how many of it make the larger, and an example.
_IN_TWO_PARTS = {
    "ft-in": ("in", 12, "5'10\""),
    "st-lb": ("lb", 14, "11 st 4"),
    "mm:ss": ("s", 60, "4:30"),
    "hh:mm": ("min", 60, "1:30"),
}
_TWO_PARTS = re.compile(
    r"(\d+)(?: ?(?:(?:ft|feet|st|stone)\.?|['’\u2032:-]| ) ?"
    r"(?:(\d+(?:[.,]\d+)?) ?(?:in|inch|inches|lbs?|''|[\"”\u2033])?)?)",
    re.IGNORECASE,
)


def unit_choices(ours: str) -> list[str]:
    """Return the usual units that convert to the one in our name, to offer in messages."""
    if not (wanted := _unit_of(ours)):
        return []
    quantity = quantity_of(key(ours))
    of_quantity = quantity.usual_units if quantity else ()
    own = SECONDS_PER if key(ours) in _TIMES else of_quantity
    units = [unit for unit in dict.fromkeys(own or _USUAL_UNITS) if factor(unit, wanted)]
    in_two_parts = [unit for unit, (small, *_) in _IN_TWO_PARTS.items() if small in units]
    return [*units, *in_two_parts] or [wanted.symbol]


def converted(
    cells: list[str], ours: str, unit: str, grid: Grid, theirs: str, place: str
) -> list[float]:
    """Return the cells as numbers in the unit of our name for their column.

    `place` is that of the setting, and `theirs` the column of the grid.
    """
    if not (wanted := _unit_of(ours)):
        remedy = "End our name with the unit that you want, as in speed_km_h, or remove `unit`."
        raise InputError(place, f"'{ours}' has no unit into which to convert", remedy)
    for name, (small, *_) in _IN_TWO_PARTS.items():
        if key(name) == key(unit) and (size := factor(small, wanted)):
            rows, locate = enumerate(cells), grid.locate(theirs)
            return [size * _of_two_parts(cell, name, locate(row)) for row, cell in rows]
    if not (size := factor(unit, wanted)):
        remedy = suggest(unit, unit_choices(ours))
        raise InputError(place, f"'{unit}' cannot be converted to {ours}", remedy)
    bare = [_without_unit(cell, wanted, size) for cell in cells]
    return [size * n for n in read_numbers(bare, grid.locate(theirs), grid.decimal_mark)]


def _unit_of(ours: str) -> Unit | None:
    return parse_unit("s") if key(ours) in _TIMES else unit_in_name(ours)


def _without_unit(cell: str, wanted: Unit, size: float) -> str:
    """Return the number alone, if the cell repeats the stated unit."""
    typed = re.fullmatch(r"([-+−]?[\d.,]*\d) ?((?:[^\d.,]|(?<= )1/).*)", cell)
    return typed[1] if typed and factor(typed[2], wanted) == size else cell


def _of_two_parts(cell: str, unit: str, place: str) -> float:
    """Return a cell such as 5'10 in the smaller unit. 5.10 is refused: a spreadsheet makes it 5.1."""
    _, parts, example = _IN_TWO_PARTS[unit]
    if cell.lower() in MISSING_NUMBER:
        return math.nan
    if ":" in unit and cell.count(":") == 2 and (time_s := stopwatch_s(cell)) is not None:
        return _of_a_time_cell(time_s, unit, place)
    match = _TWO_PARTS.fullmatch(cell)
    if match and (smaller := float((match[2] or "0").replace(",", "."))) < parts:
        return int(match[1]) * parts + smaller
    cause = f"{quoted(cell)} is not in {unit}"
    refuse(InputError(place, cause, f"Write it like {example}."))
    return math.nan


def _of_a_time_cell(time_s: float, unit: str, place: str) -> float:
    """Return h:mm:ss in the smaller unit. A spreadsheet stores a typed 4:30 as 4:30:00."""
    if unit == "hh:mm":
        return time_s / 60
    if time_s >= 3600 and not time_s % 60:
        cause = "the time could be hours and minutes, or minutes and seconds"
        remedy = "Type it as 0:04:30 and remove `unit`, or format the column as text."
        raise InputError(place, cause, remedy)
    return time_s
