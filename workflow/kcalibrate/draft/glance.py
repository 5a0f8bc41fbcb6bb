"""A first look at a table of which nothing is known: its header, and its columns' cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.names import key, tidy
from kcalibrate.base.synonyms import stands_for
from kcalibrate.base.text import HEAD_BYTES, read_head
from kcalibrate.draft.words import Meaning, meaning_of, unit_in
from kcalibrate.tables.cells import MISSING_NUMBER, Mark, column_mark, read_number
from kcalibrate.tables.grid import preview
from kcalibrate.tables.header import header_by_values, likely_delimiter
from kcalibrate.tables.pages import Page, padded, read_pages

_WHOLE_BYTES, _MOST_ROWS = 2**22, 20_000
_BRACKETS = re.compile(r"[(\[].*")


@dataclass(frozen=True)
class Column:
    title: str  # empty in a file without a header
    position: int  # from 1
    cells: list[str]
    below: str = ""  # its cell in a row of units
    file_mark: Mark | None = None

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.lower() not in MISSING_NUMBER]

    @cached_property
    def values(self) -> Floats:
        """Each cell as a number, or NaN where it is none."""
        mark = column_mark(self.filled, self.file_mark) or "."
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
    def keys(self) -> set[str]:
        return {key(column.title) for column in self.columns}

    @property
    def name(self) -> str:
        return self.path.name + (f", sheet '{self.sheet}'" if self.sheet else "")


def named(columns: Iterable[Column], ours: str, *others: str) -> Column | None:
    """Return the column that has our name, or else the first that has a synonym of it."""
    fitting = [column for column in columns if column.stands_for(ours, *others) and column.filled]
    return min(fitting, key=lambda column: key(column.title) != ours, default=None)


def glance_at(path: Path, *, whole: bool = False) -> list[Glance]:
    """Return a glance at each page that holds a table. Of a long text, only the start is read."""
    pages = read_pages(path)
    is_whole = not pages[0].is_text or whole or len(read_head(path)) < HEAD_BYTES
    if is_whole and pages[0].is_text:
        pages = [replace(pages[0], opening=pages[0].read_text()[0])]
    glances = [_glance(page, is_whole=is_whole) for page in pages]
    return [glance for glance in glances if glance]


def closer_look(glance: Glance) -> Glance:
    """Return a glance at all of a file, unless it is very large: its start says little of its values."""
    if glance.is_whole or glance.path.stat().st_size > _WHOLE_BYTES:
        return glance
    return glance_at(glance.path, whole=True)[0]


def _glance(page: Page, *, is_whole: bool) -> Glance | None:
    delimiter = likely_delimiter(page)
    rows = [row for row in page.first_rows(delimiter, _MOST_ROWS) if any(row[1])]
    if len(rows) < 2:
        return None
    header = header_by_values(page, delimiter)
    grid = preview(header, rows)
    if not grid.rows:
        return None
    units = padded(grid.unit_row[1] if grid.unit_row else [], len(header.names))
    columns = [
        Column(
            title, at + 1, [tidy(cells[at]) for _, cells in grid.rows], units[at], grid.decimal_mark
        )
        for at, title in enumerate(header.names)
    ]
    columns = [column for column in columns if column.title or any(column.cells)]
    last_above = header.line - 1 if any(header.names) else header.line
    above = [
        padded(cells, max(len(cells), len(units))) for line, cells in rows if line <= last_above
    ]
    return Glance(page.path, page.tab, columns, above, grid.rows[0][0], is_whole)
