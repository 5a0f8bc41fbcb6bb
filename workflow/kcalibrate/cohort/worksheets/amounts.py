"""Columns in which numbers are typed with their unit, such as `4.5 km/h`.

As text they would be fitted as categories. But `10 mg` may well name a group.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.base.synonyms import words_of
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.named_units import endings_of
from kcalibrate.quantities.units import Dimension, Unit, parse_unit
from kcalibrate.tables.cells import MISSING_NUMBER, MISSING_TEXT, is_number, read_numbers
from kcalibrate.tables.grid import Grid

_ByCell = Mapping[str, tuple[str, Unit]]  # its number and its unit

# A few distinct values in one of these, such as 10 mg or 6 weeks, name groups.
_DOSES = {"g", "mg", "ug", "g/kg", "mg/kg", "L", "mL", "day", "weeks", "months", "J", "V"}
_MOST_DOSES = 6
_LABELS = {"group", "arm", "condition", "treatment", "dose", "label", "category", "class", "type"}
_LABELS |= {"stage", "level", "task", "trial", "visit", "timepoint", "phase", "protocol", "name"}
_LABELS |= {"id", "code", "note", "notes", "comment", "comments", "activity", "event", "test"}
_AMOUNT = re.compile(r"([-+−]?[\d.,]*\d) ?((?:[^\W\d]|[%°/]|(?<= )1/).{0,40})")
_ORDINAL = re.compile(r"(?<!1)1st$")


def read_amounts(grid: Grid, column: str, remarks: list[str]) -> list[float] | list[str | None]:
    """Return a column that is not plain numbers as numbers in one unit, or else as labels."""
    cells = grid.text(column)
    filled = Counter(cell for cell in cells if cell.lower() not in MISSING_NUMBER)
    named = unit_in_name(column)
    amounts = {cell: parts for cell in filled if (parts := _number_and_unit(cell, named))}
    units = Counter(amounts[cell][1] for cell in filled.elements() if cell in amounts)
    bare = [cell for cell in filled if is_number(cell)]
    words = [cell for cell in filled if cell not in amounts and not is_number(cell)]
    if not amounts or sum(filled[cell] for cell in words) >= units.total():
        return _as_labels(cells)
    usual = units.most_common(1)[0][0]
    as_categories = (
        f"A formula takes the column '{column}' as categories, since it holds text. "
        "If it holds amounts, type the numbers alone, all in one unit."
    )
    if not named and _holds_labels(column, usual, len(filled)):
        if _LABELS.isdisjoint(words_of(column)):
            remarks.append(as_categories)
        return _as_labels(cells)
    unit = named or usual
    foreign = [cell for cell, (_, given) in amounts.items() if given.dimension != unit.dimension]
    if foreign and quantity_of(key(column)):
        cause = "the cell's unit is not that of the column's name"
        remedy = "Convert it, and type the number alone."
        refuse(InputError(grid.locate(column)(cells.index(foreign[0])), cause, remedy))
    are_few = 10 * sum(filled[cell] for cell in foreign) <= len(cells)
    are_slips = are_few and usual.dimension == unit.dimension
    if (foreign and not are_slips) or any(not word[0].isdigit() for word in words):
        remarks.append(as_categories)
        return _as_labels(cells)
    if words or foreign or not _share_a_unit(bare, filled, units, unit):
        rarest = min(amounts, key=lambda cell: units[amounts[cell][1]])
        text = _with_one_stray(cells, amounts, usual, [*words, *foreign, rarest][0])
        is_mostly_bare = sum(filled[cell] for cell in bare) >= units.total()
        remarks.append(
            f"The column '{column}' mixes units. Type the numbers alone, all in one unit."
        )
        return _as_labels(cells if is_mostly_bare else text)
    return _converted(grid, column, amounts, unit, remarks)


def _as_labels(cells: list[str]) -> list[str | None]:
    spellings: dict[str, str] = {}
    return [
        None if cell.lower() in MISSING_TEXT else spellings.setdefault(cell.casefold(), cell)
        for cell in cells
    ]


def _with_one_stray(cells: list[str], amounts: _ByCell, usual: Unit, stray: str) -> list[str]:
    """Return the cells without the usual unit, but for one stray. A model refuses text that is
    mostly numbers, with its first other cell, while a study that does not use the column goes on.
    """
    alone = {cell: number for cell, (number, unit) in amounts.items() if unit == usual}
    text = [alone.get(cell, cell) for cell in cells]
    text[cells.index(stray)] = stray
    return text


def _converted(
    grid: Grid, column: str, amounts: _ByCell, unit: Unit, remarks: list[str]
) -> list[float]:
    cells = grid.text(column)
    typed = [amounts[cell][0] if cell in amounts else cell for cell in cells]
    numbers = read_numbers(typed, grid.locate(column), grid.decimal_mark)
    factors = {cell: float(given.size / unit.size) for cell, (_, given) in amounts.items()}
    spellings = (_AMOUNT.sub(r"\2", cell) for cell in amounts if factors[cell] == 1)
    remarks.append(
        f"The column '{column}' has units in its cells, and was read as numbers in "
        f"{next(spellings, 'the unit of its name')}. "
        f"For categories, write C({column}) in the formula."
    )
    return [n * factors.get(cell, 1) for n, cell in zip(numbers, cells, strict=True)]


def has_unit(cell: str) -> bool:
    return _number_and_unit(cell) is not None


def _number_and_unit(cell: str, like: Unit | None = None) -> tuple[str, Unit] | None:
    """Return a cell's number and unit. An unknown unit counts if it is a ratio, as mmol/L is."""
    match = _AMOUNT.fullmatch(cell)
    if not match or not is_number(match[1]) or _ORDINAL.search(cell):
        return None
    unit = parse_unit(match[2], like) or parse_unit(match[2])
    if unit and any(unit.dimension):
        return match[1], unit
    is_ratio = re.fullmatch(r"[^\W\d]*(/[^\W\d]+[2²]?)+", match[2])
    return (match[1], _unknown_unit(match[2])) if is_ratio else None


def _unknown_unit(text: str) -> Unit:
    """Return a unit that converts only to itself."""
    return Unit("", Dimension((key(text),)), Fraction(1))


def unit_in_name(column: str) -> Unit | None:
    """Return the unit of the column's quantity, or else the one after the first word of its name."""
    if quantity := quantity_of(key(column)):
        return quantity.parsed_unit or _unknown_unit("none")
    units = (ending.unit() for ending in endings_of(column) if key(ending.before))
    unit = next((unit for unit in units if unit and any(unit.dimension)), None)
    return None if unit is None or unit.symbol in _DOSES else unit


def _holds_labels(column: str, usual: Unit, distinct: int) -> bool:
    is_dose = usual.symbol in _DOSES and distinct <= _MOST_DOSES
    return is_dose or words_of(column)[-1] in _LABELS


def _share_a_unit(
    bare: Sequence[str], filled: Counter[str], units: Counter[Unit], unit: Unit
) -> bool:
    """Whether numbers without a unit can be taken to have that of the others. 0 has any."""
    others = [cell for cell in bare if cell.strip("0.,")]
    if not others:
        return True
    is_fraction = unit.symbol == "%" and all(re.match("-?0?[.,]", cell) for cell in others)
    are_few = sum(filled[cell] for cell in others) < units.total()
    is_one_unit = all((it.dimension, it.size) == (unit.dimension, unit.size) for it in units)
    return is_one_unit and are_few and not is_fraction
