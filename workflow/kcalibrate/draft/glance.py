"""A first look at a table of which nothing is known: its header, and its columns' cells."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.names import key, tidy
from kcalibrate.base.synonyms import stands_for
from kcalibrate.base.text import HEAD_BYTES, decode, read_bytes, read_head, read_opening
from kcalibrate.draft.words import Meaning, meaning_of, unit_in
from kcalibrate.tables.cells import MISSING_NUMBER, Mark, evident_marks, is_number, read_number
from kcalibrate.tables.grid import Row, is_workbook, split_rows
from kcalibrate.tables.workbook import read_sheets

_DELIMITERS = "\t;|, "  # a comma may be a decimal mark, and a space a part of a name
_WHOLE_BYTES, _MOST_ROWS = 2**22, 20_000
_MOMENT = re.compile(r"\d[\d\-/.:,+ TZ]*( ?[AP]M)?", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[].*")


@dataclass(frozen=True)
class Column:
    title: str  # empty in a file without a header
    position: int  # from 1
    cells: list[str]
    below: str = ""  # its cell in a row of units

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.lower() not in MISSING_NUMBER]

    @cached_property
    def values(self) -> Floats:
        """NaN where a cell is no number."""
        mark: Mark = "," if evident_marks(self.filled) == {","} else "."
        numbers = {cell: read_number(cell, mark) for cell in set(self.cells)}
        return np.array([numbers[cell] for cell in self.cells], float)

    @cached_property
    def numbers(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def is_numeric(self) -> bool:
        return len(self.numbers) > 0.7 * len(self.filled)

    @cached_property
    def meaning(self) -> Meaning:
        return meaning_of(f"{self.title} {self.below}")

    @property
    def unit(self) -> str:
        return unit_in(f"{self.title} {self.below}")

    def stands_for(self, ours: str, *others: str) -> bool:
        bare = _BRACKETS.sub("", self.title)
        return key(bare) in (ours, *others) or stands_for(bare, ours)


@dataclass(frozen=True)
class Glance:
    path: Path
    sheet: str  # empty in a text file
    columns: list[Column]
    above: list[list[str]]  # the rows above the header that hold anything
    first_line: int  # of the data
    is_whole: bool

    @property
    def has_header(self) -> bool:
        return any(column.title for column in self.columns)

    @property
    def signature(self) -> tuple[str, ...]:
        return tuple(key(column.title) for column in self.columns)

    @property
    def name(self) -> str:
        return self.path.name + (f", sheet '{self.sheet}'" if self.sheet else "")


def named(columns: Iterable[Column], ours: str, *others: str) -> Column | None:
    """The column that goes by our name, or else the first by another for it."""
    fitting = [column for column in columns if column.stands_for(ours, *others) and column.filled]
    return min(fitting, key=lambda column: key(column.title) != ours, default=None)


def glance_at(path: Path, *, whole: bool = False) -> list[Glance]:
    """One for each worksheet that holds a table. Of a long text file, only the start is read."""
    head = read_head(path)
    if is_workbook(head):
        sheets = read_sheets(read_bytes(path), path)
        tables = {name: list(enumerate(rows, start=1)) for name, rows in sheets.items()}
    elif whole or len(head) < HEAD_BYTES:
        tables = {"": _rows(decode(read_bytes(path), path)[0], path)}
    else:
        rows = _rows(read_opening(path), path)
        return list(filter(None, [_table(path, "", rows, is_whole=False)]))
    glances = (_table(path, name, rows, is_whole=True) for name, rows in tables.items())
    return list(filter(None, glances))


def closer_look(glance: Glance) -> Glance:
    """All of a file that is not very large, since its first minutes say little of its values."""
    if glance.is_whole or glance.path.stat().st_size > _WHOLE_BYTES:
        return glance
    return glance_at(glance.path, whole=True)[0]


def _rows(text: str, path: Path) -> list[Row]:
    """By the first delimiter that gives most of the rows one width."""

    def split(delimiter: str, most: int) -> list[Row]:
        return list(itertools.islice(split_rows(text, delimiter, path), most))

    for delimiter in _DELIMITERS:
        widths = Counter(len(cells) for _, cells in split(delimiter, 400) if any(cells))
        if widths and (usual := widths.most_common(1)[0])[0] > 1 and usual[1] > widths.total() / 2:
            return split(delimiter, _MOST_ROWS)
    return split("\t", _MOST_ROWS)


def _table(path: Path, sheet: str, lines: Sequence[Row], *, is_whole: bool) -> Glance | None:
    lines = [(line, cells) for line, cells in lines[:_MOST_ROWS] if any(cells)]
    if len(lines) < 2:
        return None
    width = max(len(cells) for _, cells in lines)
    rows = [cells + [""] * (width - len(cells)) for _, cells in lines]
    first = _first_row_of_data(rows)
    head, body = rows[:first], rows[first:]
    usual = np.median([sum(map(bool, row)) for row in body[:50]])
    units = head.pop() if len(head) > 1 and _holds_units(head[-1], head[-2]) else [""] * width
    has_header = head and sum(map(bool, head[-1])) >= min(usual, max(2, usual / 2))
    titles = head.pop() if has_header else [""] * width
    columns = [
        Column(tidy(title), at + 1, [tidy(row[at]) for row in body], units[at])
        for at, title in enumerate(titles)
    ]
    columns = [column for column in columns if column.title or any(column.cells)]
    return Glance(path, sheet, columns, head, lines[first][0], is_whole)


def _is_a_value(cell: str) -> bool:
    return is_number(cell) or _MOMENT.fullmatch(cell) is not None


def _first_row_of_data(rows: list[list[str]]) -> int:
    """The first with values where later rows have them. Without any, the one after the header."""
    later = rows[len(rows) // 2 :][:100]
    counts = [sum(map(_is_a_value, cells)) for cells in zip(*later, strict=True)]
    places = [at for at, count in enumerate(counts) if count >= len(later) / 2]
    widest = max(sum(map(bool, row)) for row in later)
    for at, row in enumerate(rows):
        is_wide = sum(map(bool, row)) > widest / 2
        if not places and is_wide:
            return min(at + 1, len(rows) - 1)
        values = sum(_is_a_value(row[place]) for place in places)
        words = sum(row[place].lower() not in MISSING_NUMBER for place in places) - values
        is_under_a_header = at > 0 and sum(map(bool, rows[at - 1])) > widest / 2
        if values > words and (is_wide or is_under_a_header):
            return at
    return 1


def _holds_units(row: list[str], above: list[str]) -> bool:
    """Under a full row of names: units, or anything in brackets."""
    cells = [cell for cell in row if cell.strip("-")]
    are_units = [bool(unit_in(c) and not meaning_of(c).others) or c[0] in "[(" for c in cells]
    is_sparser = not row[0] and all(above) and len(set(above)) == len(above) > 2 * len(set(cells))
    return is_sparser or sum(are_units) > len(cells) / 2
