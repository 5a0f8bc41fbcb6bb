"""The columns of a sheet that describe a person or a bout, each with its type."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from kcalibrate.base.errors import InputError, listing, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.worksheets.amounts import has_unit, read_amounts
from kcalibrate.quantities.named_units import spelt_in
from kcalibrate.quantities.quantity import Quantity
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.tables.cells import (
    MISSING_NUMBER,
    SUMMARY_ROWS,
    is_number,
    read_numbers,
)
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.quoting import is_quotable, quoted

WORDS = {
    "sex": {
        "male": (
            *("m", "male", "man", "men", "boy", "männlich", "maennlich", "mann", "mand", "mies"),
            *("mannelijk", "h", "homme", "masculin", "hombre", "homem", "masculino", "varón"),
            *("maschio", "maschile", "uomo", "mężczyzna"),
        ),
        "female": (
            *("f", "female", "woman", "women", "girl", "w", "weiblich", "frau", "k", "kvinna"),
            *("kvinne", "kvinde", "nainen", "vrouw", "vrouwelijk", "femme", "féminin", "feminin"),
            *(
                "mujer",
                "mulher",
                "femenino",
                "feminino",
                "femmina",
                "femminile",
                "donna",
                "kobieta",
            ),
        ),
    },
    "sample": {
        "development": ("development", "developmental", "dev", "training", "train"),
        "validation": ("validation", "cross_validation", "val", "test"),
    },
}
# Beside these, M may be mujer or mulher.
_IBERIAN_MALE = {"h", "hombre", "homem", "varón"}
RESTING = [name for name, quantity in QUANTITIES.items() if quantity.measures == "resting energy"]


def read_traits(grid: Grid, besides: Collection[str], remarks: list[str]) -> list[Traits]:
    """Return each row's other columns. Sex also appears as `male`, 1 or 0. Adds to `remarks`."""
    columns: dict[str, list[float] | list[str | None]] = {}
    for name in filter(None, grid.header.names):
        known = key(name)
        if known in besides:
            continue
        quantity = QUANTITIES.get(known)
        if known in WORDS:
            columns[known] = _words(grid, known)
        elif quantity and quantity.is_trait:
            columns[known] = _possible_values(grid, quantity)
        else:
            is_ours = known == "male" or (quantity and quantity.in_names)
            columns[known if is_ours else name] = _numbers_or_labels(grid, name, remarks)
    columns = columns | _rest_under_our_name(columns)
    if "sex" in columns:
        code = {"male": 1.0, "female": 0.0}
        columns["male"] = [code.get(str(sex), math.nan) for sex in columns["sex"]]
    return [{name: cells[row] for name, cells in columns.items()} for row in range(len(grid.rows))]


def _rest_under_our_name(columns: Mapping[str, Sequence[object]]) -> dict[str, list[float]]:
    """Return resting expenditure from a column such as `RMR (kJ/day)`, unless one has our name."""
    if any(name in columns for name in RESTING):
        return {}
    for name, cells in columns.items():
        device, quantity, factor = spelt_in(name) or ("", "", 1)
        numbers = [cell * factor for cell in cells if isinstance(cell, float)]
        if quantity in RESTING and not device and len(numbers) == len(cells):
            return {quantity: numbers}
    return {}


def read_names(grid: Grid, column: str, known: Iterable[str] = ()) -> list[str]:
    """Return a column in which every row has a name. Those that differ only in case become one."""
    spellings = {name.casefold(): name for name in known}
    cells = grid.text(column)
    for row, cell in enumerate(cells):
        if not cell:
            refuse(InputError(grid.locate(column)(row), "the cell is empty", "Fill it in."))
        if column == "participant" and key(cell) in SUMMARY_ROWS:
            cause = f"'{cell}' looks like a summary row, not a participant"
            remedy = f"Delete the row, or pass over it: `participant: {{missing: [{cell}]}}` under `columns`."
            refuse(InputError(grid.place(row), cause, remedy))
    return [spellings.setdefault(cell.casefold(), cell) for cell in cells]


def unlisted(name: str, people: Collection[str], place: str) -> InputError:
    who = f"participant '{name}'" if is_quotable(name, people) else "this row's participant"
    remedy = f"Add them there, or correct the name. {suggest(name, people)}"
    return InputError(place, f"{who} is not in the participants sheet", remedy)


def _words(grid: Grid, column: str) -> list[str | None]:
    meanings = {word: meaning for meaning, words in WORDS[column].items() for word in words}
    cells = grid.text(column)
    for row, cell in enumerate(cells):
        if key(cell) not in meanings and cell.lower() not in MISSING_NUMBER:
            remedy = f"Write one of: {listing(WORDS[column])}; or leave it empty."
            if is_number(cell):
                remedy += (
                    f" Or say what the numbers mean, as `columns: {{{column}: {{codes: ...}}}}`."
                )
            cause = f"{quoted(cell, meanings)} is not understood"
            refuse(InputError(grid.locate(column)(row), cause, remedy))
    keys = [key(cell) for cell in cells]
    if column == "sex" and "m" in keys and _IBERIAN_MALE & set(keys):
        cause = "beside H or hombre, 'M' could be male or mujer"
        refuse(InputError(grid.locate(column)(keys.index("m")), cause, "Write male and female."))
    return [meanings.get(key(cell)) for cell in cells]


def _possible_values(grid: Grid, quantity: Quantity) -> list[float]:
    cells, locate = grid.text(quantity.name), grid.locate(quantity.name)
    for row in [row for row, cell in enumerate(cells) if has_unit(cell)]:
        remedy = f"Type the number alone, in {quantity.unit}; convert it if it is in another unit."
        refuse(InputError(locate(row), f"{quoted(cells[row])} is not a number", remedy))
        cells[row] = ""
    values, (low, high) = read_numbers(cells, locate, grid.decimal_mark), quantity.possible
    for row, value in enumerate(values):
        if value < low or value > high:
            remedy = "Give it in the unit of the column's name, or leave the cell empty."
            for (least, most), guess in quantity.mistaken_units.items():
                remedy = guess if least <= value <= most else remedy
            cause = f"{value:g} is outside {low:g} to {high:g}"
            refuse(InputError(locate(row), cause, remedy))
            values[row] = math.nan
    return values


def _numbers_or_labels(
    grid: Grid, column: str, remarks: list[str]
) -> list[float] | list[str | None]:
    """Return numbers if every cell is one, else text. A model refuses text that is mostly numbers."""
    cells = grid.text(column)
    if all(is_number(cell) or cell.lower() in MISSING_NUMBER for cell in set(cells)):
        return grid.numbers(column)
    return read_amounts(grid, column, remarks)
