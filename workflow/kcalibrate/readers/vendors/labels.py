"""Column names, units and header fields, in the languages in which devices write them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from kcalibrate.base.errors import InputError
from kcalibrate.quantities.units import factor
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.clock import (
    Clock,
    DoubtfulDateError,
    month_named,
    proven_order,
    read_clocks,
)
from kcalibrate.tables.day_numbers import spelt_out, without_day_zero
from kcalibrate.tables.pages import padded

_CONDITIONS = re.compile(r"[(\[](STPD|BTPS|ATPS)[)\]]|(_|, ?)?(STPD|BTPS|ATPS),?", re.IGNORECASE)
_MASS = {"weight", "bodymass", "bodyweight", "gewicht", "poids", "peso", "vekt", "vikt", "vægt"}


class Label(NamedTuple):
    name: str
    unit: str


class Start(NamedTuple):
    clock: Clock | None = None
    doubt: InputError | None = None


@lru_cache(maxsize=2**15)  # detection asks each format about the same cells
def label(cell: str) -> Label:
    """Return `V'O2 (STPD) [L/min]` as `vo2` and `l/min`. Accents, dots and blanks do not count."""
    cell = _CONDITIONS.sub("", cell[:200])
    match = re.fullmatch(r"(.*?)[(\[](.*)[)\]][\s:]*", cell)
    name, unit = match.groups() if match else (cell, "")
    letters = unicodedata.normalize("NFKD", name).casefold()
    return Label(re.sub(r"[^\w/%#]|_", "", letters), unit.strip().lower())


def names(cells: Iterable[str]) -> list[str]:
    return [label(cell).name for cell in cells]


def position(cells: Sequence[str], *synonyms: str) -> int | None:
    """Return where the first of these names is found."""
    labels = names(cells)
    return next((labels.index(name) for name in synonyms if name in labels), None)


def twin_warning(channel: str, column: int) -> str:
    return (
        f"Several columns give {channel}. Column {column + 1} was read; a layout can take another."
    )


def field(rows: Iterable[Sequence[str]], synonyms: Collection[str]) -> tuple[str, list[str]]:
    """Return the unit in a header field's label, and the cells after it from the first with a value."""
    for cells in rows:
        for i, cell in enumerate(cells):
            if label(cell).name in synonyms:
                # A merged label is followed by an empty cell; an empty value by another label.
                after = list(cells[i + 1 :] if any(cells[i + 1 : i + 2]) else cells[i + 2 :])
                if after and _is_value(after[0]):
                    return label(cell).unit, after
    return "", []


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, a time or a date, and so not the label of the next field."""
    named = re.match(r"([^\W\d]+)\.? \d\d?,? \d", cell)
    return cell[:1].isdigit() or bool(named and month_named(named[1]))


def first_value(rows: Iterable[Sequence[str]], synonyms: Collection[str]) -> str:
    _, cells = field(rows, synonyms)
    return cells[0] if cells else ""


def body_mass_kg(rows: Iterable[Sequence[str]]) -> float | None:
    """Return a header's body mass. Its unit is in its cell, the next, or the label; by default kg."""
    unit, cells = field(rows, _MASS)
    value, *more = padded([cell.lower().replace(",", ".") for cell in cells], 4)
    if factor(more[0], "kg"):  # and then perhaps the same in another unit
        value = " ".join([value, *(more if factor(more[2], "kg") else more[:1])])
    stated = re.findall(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)(?![\d.]) ?([^\W\d]*)", value)
    if not stated:
        return None
    number, its_unit = next((pair for pair in stated if pair[1] == "kg"), stated[0])
    kg = factor(its_unit or unit or "kg", "kg")
    if not kg or kg > 1:  # stones, whose pounds would be lost
        return None
    return float(number) * kg or None


def header_start(file: Export, date: str, time_of_day: str, clues: Iterable[str] = ()) -> Start:
    """Return the start that a header gives. Other dates in it, as `clues`, may show the order.

    `time_of_day` may include the date. A date alone gives no clock.
    """
    date = spelt_out(date)
    (time_of_day,) = without_day_zero([spelt_out(" ".join(time_of_day.split()))])
    if not time_of_day and ":" in date and not re.search(r"[ T]00:00(:00[.0]*)?$", date):
        time_of_day = date
    if not time_of_day:
        return Start()
    order = file.date_order or proven_order([time_of_day, date, *clues])

    def read(cell: str) -> Clock:
        return read_clocks([cell], lambda _: f"{file.path}, the start in the header", order)[0]

    try:
        try:
            clock = read(time_of_day)
            day = read(date) if date and isinstance(clock, timedelta) else None
        except DoubtfulDateError as doubt:
            return Start(read(re.sub(r"^\S+/\S+ |^\S+-\S+ ", "", time_of_day)), doubt)
    except InputError:
        file.warnings.append("The start in the header is not understood, so the file has no clock.")
        return Start()
    if isinstance(day, datetime) and isinstance(clock, timedelta):
        return Start(datetime.combine(day, time()) + clock)
    return Start(clock)
