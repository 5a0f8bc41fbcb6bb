"""From the unit that a user states for a column to the unit in our name for it."""

import math
import re
from collections.abc import Mapping

from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.worksheets.amounts import spelling_of, units_convertible_to
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.units import SECONDS_PER
from kcalibrate.tables.cells import MISSING_NUMBER, read_numbers
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.quoting import quoted

_TIMES = ("start", "end", "start_s", "end_s", "duration_s")
_OTHER_SPELLINGS = {
    "lb": "lbs pound pounds",
    "st": "stone stones",
    "in": "inch inches",
    "ft": "foot feet",
    "m": "metre metres meter meters",
    "y": "yr yrs year years",
    "months": "month mo",
    "weeks": "week wk",
    "days": "day d",
    "min": "minute minutes mins",
    "s": "sec second seconds",
    "h": "hour hours hr",
    "met": "mets",
    "w": "watt watts",
    "kcal_day": "kcal_d kcal_24h",
    "kj_day": "kj_d kj_24h",
    "mj_day": "mj_d mj_24h",
}
_USUAL_SPELLING = {other: ours for ours, more in _OTHER_SPELLINGS.items() for other in more.split()}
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
    factors = _factors(ours)
    return [*factors, *(unit for unit, (small, *_) in _IN_TWO_PARTS.items() if small in factors)]


def converted(
    cells: list[str], ours: str, unit: str, grid: Grid, theirs: str, place: str
) -> list[float]:
    """`place` is that of the setting, and `theirs` the column of the grid."""
    factors, choices = _factors(ours), unit_choices(ours)
    unit = next((choice for choice in choices if _spelling(choice) == _spelling(unit)), unit)
    if unit in choices and unit in _IN_TWO_PARTS:
        factor = factors[_IN_TWO_PARTS[unit][0]]
        return [
            factor * _of_two_parts(cell, unit, grid, theirs, row) for row, cell in enumerate(cells)
        ]
    others = {_spelling(name): size for name, size in units_convertible_to(ours).items()}
    size = factors.get(unit) or others.get(_spelling(unit))
    if not size and not choices:
        remedy = "End our name with the unit that you want, as in speed_km_h, or remove `unit`."
        raise InputError(place, f"'{ours}' has no unit into which to convert", remedy)
    if not size:
        raise InputError(place, f"'{unit}' cannot be converted to {ours}", suggest(unit, choices))
    bare = [_without_unit(cell, unit) for cell in cells]
    return [size * n for n in read_numbers(bare, grid.locate(theirs), grid.decimal_mark)]


def _factors(ours: str) -> Mapping[str, float]:
    """A quantity without file units of its own takes those of one that has its unit among them."""
    if key(ours) in _TIMES:
        return SECONDS_PER
    quantity = QUANTITIES.get(key(ours)) or quantity_of(key(ours))
    if quantity and quantity.unit:
        for other in (quantity, *QUANTITIES.values()):
            sizes = {_spelling(unit): size for unit, size in other.file_units.items() if unit}
            if ours_size := sizes.get(_spelling(quantity.unit)):
                return {unit: size / ours_size for unit, size in other.file_units.items() if unit}
    return {name.replace("_", "/"): size for name, size in units_convertible_to(ours, 1).items()}


def _spelling(unit: str) -> str:
    plain = spelling_of(unit.replace("²", "2").replace(" per ", "/"))
    return _USUAL_SPELLING.get(plain, plain)


def _without_unit(cell: str, unit: str) -> str:
    typed = re.fullmatch(r"([-+−]?[\d.,]*\d) ?([^\W\d].*)", cell)
    return typed[1] if typed and _spelling(typed[2]) == _spelling(unit) else cell


def _of_two_parts(cell: str, unit: str, grid: Grid, theirs: str, row: int) -> float:
    """In the smaller unit. 5.10 is refused, since a spreadsheet makes 5.1 of it."""
    _, parts, example = _IN_TWO_PARTS[unit]
    if cell.lower() in MISSING_NUMBER:
        return math.nan
    if ":" in unit and (clock := re.fullmatch(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)", cell)):
        hours, minutes, seconds = map(float, clock.groups())
        return _of_a_time_cell(hours, minutes, seconds, unit, grid.locate(theirs)(row))
    match = _TWO_PARTS.fullmatch(cell)
    if match and (smaller := float((match[2] or "0").replace(",", "."))) < parts:
        return int(match[1]) * parts + smaller
    cause = f"{quoted(cell)} is not in {unit}"
    refuse(InputError(grid.locate(theirs)(row), cause, f"Write it like {example}."))
    return math.nan


def _of_a_time_cell(hours: float, minutes: float, seconds: float, unit: str, place: str) -> float:
    """A spreadsheet takes a typed 4:30 for hours and minutes, and stores 4:30:00."""
    if unit == "hh:mm":
        return 60 * hours + minutes + seconds / 60
    if hours and not seconds:
        cause = "the time could be hours and minutes, or minutes and seconds"
        remedy = "Type it as 0:04:30 and remove `unit`, or format the column as text."
        raise InputError(place, cause, remedy)
    return 3600 * hours + 60 * minutes + seconds
