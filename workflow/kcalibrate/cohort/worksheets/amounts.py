"""Columns in which numbers are typed with their unit, such as `4.5 km/h`.

As text they would be fitted as categories. But `10 mg` may well name a group.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.base.synonyms import words_of
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.units import KJ_MIN_PER_W, KJ_PER_KCAL
from kcalibrate.tables.cells import MISSING_NUMBER, is_number, read_numbers
from kcalibrate.tables.grid import Grid


class Unit(NamedTuple):
    kind: str
    size: float  # in the first unit of its kind


class Amounts(NamedTuple):
    numbers: list[float]  # none if the column is to stay text
    text: list[str]
    remark: str


_ByCell = Mapping[str, tuple[str, Unit]]  # its number and its unit

# Spellings are as `spelling_of` gives them.
_SIZES: dict[str, Mapping[str, float]] = {
    "speed": {
        "km_h kmh kph kmph km_hr km_t": 1,
        "mph mi_h": 1.609344,
        "m_s m_sec mps": 3.6,
        "m_min": 0.06,
    },
    "mass": {"kg kgs kilo kilos": 1, "lb lbs pounds": 0.45359237},
    "length": {"m": 1, "cm": 0.01, "mm": 1e-3, "km": 1000, "in inch inches": 0.0254, "ft": 0.3048},
    "time": {"s sec secs seconds": 1, "ms": 1e-3, "min mins minutes": 60, "h hr hrs hours": 3600},
    "age": {"y yr yrs year years jahre yo": 1},
    "share": {"% percent pct": 1},
    "angle": {"deg degrees": 1},
    "temperature": {"degc deg_c": 1},
    "rate": {"bpm rpm spm min_1 1_min beats_min breaths_min steps_min": 1, "hz": 60},
    "power": {
        "w watt watts": KJ_MIN_PER_W,
        "kj_min": 1,
        "kcal_min": KJ_PER_KCAL,
        "kcal_d kcal_day": KJ_PER_KCAL / 1440,
        "kj_d kj_day": 1 / 1440,
        "mj_d mj_day": 1 / 1.44,
    },
    "energy": {"kj": 1, "kcal": KJ_PER_KCAL, "mj": 1000},
    "flow": {"ml_min": 1, "l_min": 1000},
    "uptake": {"ml_min_kg ml_kg_min": 1, "met mets": 3.5},
    "dose": {"mg": 1, "g": 1000, "ug μg mcg": 1e-3},
    "dose by mass": {"mg_kg": 1, "g_kg": 1000},
    "volume": {"ml": 1, "l": 1000},
}
_UNITS = {
    spelling: Unit(kind, size)
    for kind, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_DOSES = ("dose", "dose by mass", "volume")
_MOST_DOSES = 6
_LABELS = {"group", "arm", "condition", "treatment", "dose", "label", "category", "class", "type"}
_LABELS |= {"stage", "level", "task", "trial", "visit", "timepoint", "phase", "protocol", "name"}
_LABELS |= {"id", "code", "note", "notes", "comment", "comments", "activity", "event", "test"}
_AMOUNT = re.compile(r"([-+−]?[\d.,]*\d) ?((?:[^\W\d]|[%°/]).{0,15})")


def read_amounts(grid: Grid, column: str) -> Amounts:
    """Of a column that does not hold plain numbers."""
    cells = grid.text(column)
    filled = Counter(cell for cell in cells if cell.lower() not in MISSING_NUMBER)
    amounts = {cell: parts for cell in filled if (parts := _parts(cell))}
    units = Counter(amounts[cell][1] for cell in filled.elements() if cell in amounts)
    bare = [cell for cell in filled if is_number(cell)]
    words = [cell for cell in filled if cell not in amounts and not is_number(cell)]
    if not amounts or sum(filled[cell] for cell in words) >= units.total():
        return Amounts([], cells, "")
    named, usual = _unit_in_name(column), units.most_common(1)[0][0]
    as_categories = (
        f"A formula takes the column '{column}' as categories, since it holds text. "
        "If it holds amounts, type the numbers alone, all in one unit."
    )
    if not named and _holds_labels(column, usual, len(filled)):
        return Amounts([], cells, "" if _LABELS.intersection(words_of(column)) else as_categories)
    unit = named or usual
    foreign = [cell for cell, (_, given) in amounts.items() if given.kind != unit.kind]
    if foreign and quantity_of(key(column)):
        cause = "the cell's unit is not that of the column's name"
        remedy = "Convert it, and type the number alone."
        refuse(InputError(grid.locate(column)(cells.index(foreign[0])), cause, remedy))
    are_slips = usual.kind == unit.kind and 10 * sum(map(filled.__getitem__, foreign)) <= len(cells)
    if (foreign and not are_slips) or any(not word[0].isdigit() for word in words):
        return Amounts([], cells, as_categories)
    if words or foreign or not _share_a_unit(bare, filled, units, unit):
        rarest = min(amounts, key=lambda cell: units[amounts[cell][1]])
        text = _with_one_stray(cells, amounts, usual, [*words, *foreign, rarest][0])
        is_mostly_bare = sum(filled[cell] for cell in bare) >= units.total()
        remark = f"The column '{column}' mixes units. Type the numbers alone, all in one unit."
        return Amounts([], cells if is_mostly_bare else text, remark)
    return _converted(grid, column, amounts, unit)


def _with_one_stray(cells: list[str], amounts: _ByCell, usual: Unit, stray: str) -> list[str]:
    """The usual unit is taken off. A model refuses text that is mostly numbers, with its first
    other cell, while a study that does not use the column goes on.
    """
    alone = {cell: number for cell, (number, unit) in amounts.items() if unit == usual}
    text = [alone.get(cell, cell) for cell in cells]
    text[cells.index(stray)] = stray
    return text


def _converted(grid: Grid, column: str, amounts: _ByCell, unit: Unit) -> Amounts:
    cells = grid.text(column)
    typed = [amounts[cell][0] if cell in amounts else cell for cell in cells]
    numbers = read_numbers(typed, grid.locate(column), grid.decimal_mark)
    factors = {cell: given.size / unit.size for cell, (_, given) in amounts.items()}
    spellings = (_AMOUNT.sub(r"\2", cell) for cell in amounts if factors[cell] == 1)
    remark = (
        f"The column '{column}' has units in its cells, and was read as numbers in "
        f"{next(spellings, 'the unit of its name')}. "
        f"For categories, write C({column}) in the formula."
    )
    converted = [n * factors.get(cell, 1) for n, cell in zip(numbers, cells, strict=True)]
    return Amounts(converted, cells, remark)


def has_unit(cell: str) -> bool:
    return _parts(cell) is not None


def units_convertible_to(column: str, spellings: int | None = None) -> dict[str, float]:
    """Those of the kind that the column's name ends in, each as a multiple of that one."""
    unit = _unit_in_name(column)
    if unit is None:
        return {}
    return {
        spelling: size / unit.size
        for names, size in _SIZES.get(unit.kind, {unit.kind: 1}).items()
        for spelling in names.split()[:spellings]
    }


def _parts(cell: str) -> tuple[str, Unit] | None:
    """The number and the unit. One that we do not know counts if it is a ratio, as mmol/L is."""
    match = _AMOUNT.fullmatch(cell)
    if not match or not is_number(match[1]):
        return None
    spelling = spelling_of(match[2])
    if spelling in _UNITS:
        return match[1], _UNITS[spelling]
    is_ratio = re.fullmatch(r"[^\W\d]*(/[^\W\d]+[2²]?)+", match[2])
    return (match[1], Unit(spelling, 1)) if is_ratio else None


def spelling_of(unit: str) -> str:
    plain = re.sub(r"(?<=\w)\^?(-1|−1|⁻¹)", "", unit.replace("°", "deg"))
    return {"min": "min_1"}.get(key(plain), key(plain)) if plain[0] == "/" else key(plain)


def _unit_in_name(column: str) -> Unit | None:
    words = key(column).split("_")
    if quantity := quantity_of(key(column)):
        spelling = spelling_of(quantity.unit or "none")
        return _UNITS.get(spelling, Unit(spelling, 1))
    endings = ("_".join(words[first:]) for first in range(1, len(words)))
    unit = next((_UNITS[ending] for ending in endings if ending in _UNITS), None)
    return None if unit is None or unit.kind in _DOSES else unit


def _holds_labels(column: str, usual: Unit, distinct: int) -> bool:
    is_dose = usual.kind in _DOSES and distinct <= _MOST_DOSES
    return is_dose or words_of(column)[-1] in _LABELS


def _share_a_unit(
    bare: Sequence[str], filled: Counter[str], units: Counter[Unit], unit: Unit
) -> bool:
    """Whether numbers without a unit can be taken to have that of the others. 0 has any."""
    others = [cell for cell in bare if cell.strip("0.,")]
    if not others:
        return True
    is_fraction = unit.kind == "share" and all(re.match("-?0?[.,]", cell) for cell in others)
    are_few = sum(filled[cell] for cell in others) < units.total()
    return set(units) == {unit} and are_few and not is_fraction
