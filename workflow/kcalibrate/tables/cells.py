"""Numbers and missing values as people type them."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Literal

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.tables.quoting import quoted

Mark = Literal[".", ","]
Locate = Callable[[int], str]

MISSING_TEXT = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "--", "–", "—", "."})
MISSING_NUMBER = MISSING_TEXT | {"none", "missing", "?", "n.a.", "#na", "#nv", "<na>", "\\n"}
MISSING_NUMBER |= {"unknown", "n.d.", "nd", "n/d", "k.a.", "n.v.", "#n/d", "#n/b", "---", "nil"}
SUMMARY_ROWS = {"total", "totals", "sum", "mean", "average", "median", "grand_total"}

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = {
    group: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+(\{mark}[0-9]*)?")
    for group, mark in (",.", ".,")
}
_DATE_OR_TIME = re.compile(
    r"(\d+[-/.](\d+|[a-z]{3})[-/.]\d+|\d+ [a-z]{3,9} \d{4})?((?<=\d)(,? +|T)(?=\d))?"
    r"(\d+:\d\d(:\d\d)?([.,:]\d+)? ?([AP]M|Z|UTC|[+-][\d:]+)?)?(?<=\S)|\d{8}[\d\-:+ TZ]+",
    re.IGNORECASE,
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("+"), ord("9") + 1)}
_SPACED = re.compile(r"[+-]?[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]*)?")


def read_number(cell: str, mark: Mark) -> float | None:
    """Return the value of a cell under one decimal mark, or None if it is then no number."""
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH).replace("−", "-")
    group = "," if mark == "." else "."
    if _SPACED.fullmatch(cell):
        cell = re.sub("[ '’]", "", cell)
    if group in cell:
        if not _GROUPED[group].fullmatch(cell):
            return None
        cell = cell.replace(group, "")
    cell = cell.replace(",", ".")
    return float(cell) if _PLAIN.fullmatch(cell) and math.isfinite(float(cell)) else None


def read_decimal(text: str) -> float | None:
    """Return a number that has no separator of thousands, so that a comma is its decimal mark."""
    return read_number(text.strip().replace(",", "."), ".")


def is_number(cell: str) -> bool:
    return read_number(cell, ".") is not None or read_number(cell, ",") is not None


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return _DATE_OR_TIME.fullmatch(cell) is not None or is_number(cell)


def is_word(cell: str) -> bool:
    """Whether a cell is neither a value nor missing."""
    return cell.lower() not in MISSING_NUMBER and not is_value(cell)


def evident_marks(cells: Iterable[str]) -> set[Mark]:
    """Return the decimal marks that these cells prove. `1,5` proves one; `1,500` does not."""
    marks: set[Mark] = set()
    for cell in cells:
        if "," in cell or ("." in cell and "." not in marks):
            point, comma = read_number(cell, "."), read_number(cell, ",")
            if (point is None) != (comma is None):
                marks.add("." if comma is None else ",")
    return marks


def column_mark(cells: Iterable[str], fallback: Mark | None) -> Mark | None:
    """Return the one decimal mark that the cells prove, or `fallback` if they prove none."""
    marks = evident_marks(cells)
    if not marks:
        return fallback
    return marks.pop() if len(marks) == 1 else None


def read_numbers(
    cells: Sequence[str], locate: Locate, fallback: Mark | None, missing: Collection[str] = ()
) -> list[float]:
    """Return a column as numbers, NaN where missing.

    The column's own cells decide the decimal mark, then `fallback`. With neither, `1.234` has
    a decimal point and `1,234` is refused.
    """
    distinct = dict.fromkeys(cells)
    present = [cell for cell in distinct if cell.lower() not in MISSING_NUMBER]
    present = [cell for cell in present if cell not in missing]
    mark = column_mark(present, fallback)
    values = {}
    for cell in present:
        point = read_number(cell, ".")
        comma = read_number(cell, ",") if "," in cell or (mark or fallback) == "," else None
        if point is None and comma is None:
            remedy = (
                "Correct or empty the cell. A code for no value goes under `missing`, in the "
                "layout or in the settings of the sheet."
            )
            refuse(InputError(locate(cells.index(cell)), f"{quoted(cell)} is not a number", remedy))
        elif point is None or comma is None or point == comma:
            values[cell] = comma if point is None else point
        elif mark:
            values[cell] = point if mark == "." else comma
        else:
            cause = f"'{cell}' could be {point:g} or {comma:g}"
            remedy = (
                "Set `decimal_mark: '.'` or `','` in cohort.yaml, or under a study's `ready_table`; "
                "or write all numbers with a decimal point and no thousands separator."
            )
            refuse(InputError(locate(cells.index(cell)), cause, remedy))
    return [math.nan if (value := values.get(cell)) is None else value for cell in cells]


def unmistakable(number: str) -> str:
    """Return 1.234 as 1.2340, which cannot be read as 1234 beside text with decimal commas."""
    return f"{number}0" if number[-4:-3] == "." and number[-3:].isdigit() else number
