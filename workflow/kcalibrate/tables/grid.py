"""A table as text cells, from CSV or a workbook, as people save them.

Needs no pandas, so that the Snakefile can read a cohort's sheets quickly.
"""

import csv
import io
import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Protocol

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key, tidy
from kcalibrate.base.text import decode, read_bytes
from kcalibrate.tables.cells import (
    MISSING_NUMBER,
    Locate,
    Mark,
    evident_marks,
    is_number,
    read_numbers,
)
from kcalibrate.tables.cut_rows import cut_lines, ends_in_quotes, is_broken_off, without_cut_rows
from kcalibrate.tables.markdown import has_markdown, without_markdown
from kcalibrate.tables.quoting import is_column_name, suggest_column

DELIMITERS = "\t,;|"
_HEADER_WITHIN_ROWS = 200
_LETTER = re.compile(r"[^\W\d_]")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Row = tuple[int, list[str]]  # line number, cells


class EmptyFileError(InputError):
    """A file with nothing in it: a fault in a sheet, but only lost data in a recording."""


class SameNameError(InputError):
    """Several columns have the name that is asked for."""

    name: str
    at: list[int]  # their positions, from 1


@dataclass(frozen=True)
class Header:
    path: Path
    names: list[str]
    line: int
    delimiter: str = ""  # none in a workbook
    sheet: str = ""  # the worksheet, if the user has named it
    placed: Mapping[str, int] = field(default_factory=dict)  # columns that are given by position

    def place(self, line: int) -> str:
        sheet = f", sheet '{self.sheet}'" if self.sheet else ""
        return f"{self.path}{sheet}, line {line}"

    def find(self, name: str) -> int | None:
        """Where a column is: the one spelt exactly so, else the one with the same key."""
        if name in self.placed:
            return self.placed[name]
        for same in (tidy, key):
            at = [i for i, title in enumerate(self.names) if title and same(title) == same(name)]
            if len(at) > 1:
                place = self.place(self.line)
                fault = SameNameError(place, f"two columns are called '{name}'", "Rename one.")
                fault.name, fault.at = name, [i + 1 for i in at]
                raise fault
            if at:
                return at[0]
        return None

    def index(self, name: str) -> int:
        position = self.find(name)
        if position is None:
            raise InputError(
                self.place(self.line),
                f"there is no column '{name}'",
                f"Add it, or correct the name. {suggest_column(name, self.names)}",
            )
        return position


class HeaderFinder(Protocol):
    """For a table of which more is known than the names of its columns."""

    def without_head(self, text: str) -> str: ...
    def in_text(self, text: str) -> Header: ...
    def worksheets(self, sheets: dict[str, list[list[str]]]) -> dict[str, list[list[str]]]: ...
    def in_worksheet(self, rows: Sequence[Row]) -> Header: ...


@dataclass(frozen=True)
class Grid:
    header: Header
    rows: list[Row]
    encoding_assumed: bool = False
    stated_mark: Mark | None = None
    cut_lines: list[int] = field(default_factory=list)  # of rows that may be cut short
    is_cut_off: bool = False  # the file certainly ends within its last row
    header_lines: list[int] = field(default_factory=list)  # where the header comes again

    def has(self, name: str) -> bool:
        return self.header.find(name) is not None

    def text(self, name: str, *, verbatim: bool = False) -> list[str]:
        """A column's cells; all empty if there is no such column. Paths are taken verbatim."""
        index = self.header.find(name)
        column = ["" if index is None else cells[index] for _, cells in self.rows]
        return column if verbatim else [tidy(cell) for cell in column]

    def place(self, row: int) -> str:
        return self.header.place(self.rows[row][0])

    def locate(self, name: str) -> Locate:
        return lambda row: f"{self.place(row)}, column '{name}'"

    def numbers(self, name: str, missing: Collection[str] = ()) -> list[float]:
        return read_numbers(self.text(name), self.locate(name), self.decimal_mark, missing)

    @cached_property
    def decimal_mark(self) -> Mark | None:
        """The file's mark, for columns that do not show their own."""
        if self.stated_mark:
            return self.stated_mark
        marks = evident_marks(cell for _, cells in self.rows[:5000] for cell in cells)
        if not marks and self.header.delimiter == ";":
            return "," if any("," in cell for _, cells in self.rows for cell in cells) else "."
        return marks.pop() if len(marks) == 1 else None


def is_workbook(data: bytes) -> bool:
    is_xml = b"<Workbook" in data[:2000] and b"office:spreadsheet" in data[:2000]
    return is_xml or data.startswith(_WORKBOOK_MARKS)


def read_grid(
    path: Path,
    required: Sequence[str],
    encoding: str | None = None,
    mark: Mark | None = None,
    *,
    empty_rows: bool = False,
    labels: Sequence[str] | None = None,
    by_hand: bool = False,
    finder: HeaderFinder | None = None,
) -> Grid:
    """The table whose header has the required columns. Title, unit and blank rows are skipped.

    Where a row's position is its time, `empty_rows` keeps rows of empty cells, but for the last.
    A row that is cut in a required column is left out; with `labels` it keeps its position, and
    only these columns. A sheet that is typed `by_hand` keeps every row.
    """
    data = read_bytes(path)
    if is_workbook(data):
        return replace(_from_workbook(data, path, required, empty_rows, finder), stated_mark=mark)
    text, assumed = decode(data, path, encoding)
    text = finder.without_head(text) if finder else text
    header = finder.in_text(text) if finder else find_header(text, path, required)
    in_quotes = not by_hand and ends_in_quotes(text)
    rows = split_rows(text + '"' * in_quotes, header.delimiter, path, strict=True)
    if has_markdown(text, header.delimiter):
        rows = without_markdown(rows, header.line)
    body, header_lines = _body(header, rows, empty_rows)
    used = range(len(header.names)) if by_hand else set(map(header.index, required))
    lines = cut_lines(body, used, text)
    is_cut_off = by_hand and lines[-1:] == [text.count("\n") + 1] and is_broken_off(body)
    body = _filled(header, body)
    if lines and not by_hand:
        kept = None if labels is None else set(map(header.index, labels))
        body = without_cut_rows(body, lines, kept)
    return Grid(header, body, assumed, mark, lines, is_cut_off, header_lines)


def find_header(text: str, path: Path, required: Sequence[str]) -> Header:
    """The row and the delimiter that show most of the required columns."""
    return _header_in(text[:200_000], path, tuple(required))


@lru_cache(maxsize=1)  # a file is looked at to choose its layout, and then to be read
def _header_in(start: str, path: Path, required: tuple[str, ...]) -> Header:
    def candidates(are_worded: bool) -> Iterator[Header]:
        # All the delimiters that the text lacks would give the same rows.
        lacking = [delimiter for delimiter in DELIMITERS if delimiter not in start]
        for delimiter in (it for it in DELIMITERS if it not in lacking[1:]):
            for line, cells in itertools.islice(
                split_rows(start, delimiter, path), _HEADER_WITHIN_ROWS
            ):
                if not are_worded or _LETTER.search("".join(cells)):
                    yield Header(path, [tidy(cell) for cell in cells], line, delimiter)

    # Weighing rows is slow, and one without letters can hold no name that has some.
    if required and all(_LETTER.search(key(name)) for name in required):
        with suppress(InputError):
            return best_header(candidates(True), path, required)
    return best_header(candidates(False), path, required)


def best_header(candidates: Iterable[Header], path: Path, required: Sequence[str]) -> Header:
    wanted = set(map(key, required))

    def words(header: Header) -> int:
        return sum(not is_number(name) for name in header.names if name)

    rows = [(len(wanted & set(map(key, h.names))), h) for h in candidates if any(h.names)]
    most = max((shown for shown, _ in rows), default=0)
    best = max((header for shown, header in rows if shown == most), key=words, default=None)
    if best is None:
        raise EmptyFileError(path, "the file is empty", "Fill it in, or export it again.")
    if required and not most:  # then the wordiest row may be a title
        best = max(
            (h for _, h in rows), key=lambda h: sum(is_column_name(n, required) for n in h.names)
        )
    for name in required:
        best.index(name)
    return best


def split_rows(text: str, delimiter: str, path: Path, *, strict: bool = False) -> Iterator[Row]:
    if strict:  # padding after a closing quote is no fault, but an open quote swallows rows
        _refuse_open_quote(text, delimiter, path)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as fault:
        if strict:
            place = f"{path}, line {reader.line_num}"
            raise InputError(place, f"this is not CSV ({fault})", "Check the quotes.") from None


def _refuse_open_quote(text: str, delimiter: str, path: Path) -> None:
    if text.count('"') % 2 == 0:
        return
    *_, (_, last) = split_rows(f"{text}\nend", delimiter, path)
    if last != ["end"]:
        line = text.count("\n", 0, text.rindex('"')) + 1
        raise InputError(f"{path}, line {line}", "a quote is never closed", "Close or remove it.")


def _body(header: Header, rows: Iterable[Row], empty_rows: bool) -> tuple[list[Row], list[int]]:
    """The rows of data, each as wide as it came, and the lines that repeat the header."""
    width = len(header.names)
    body, header_lines = [], []
    for line, cells in rows:
        if line <= header.line:
            continue
        if len(cells) == width and header.names[-1] in cells[-1] and _is_header(cells, header):
            header_lines.append(line)
            continue
        if not any(cells):
            if not empty_rows or len(cells) < width > 1:
                continue
        elif cells[0].startswith("#") and not any(cells[1:]) and cells[0].lower() != "#n/a":
            continue
        if any(cells[width:]):
            cause = f"the row has {len(cells)} cells, but the header has {width}"
            remedy = "Put cells that hold the delimiter, such as a decimal comma, in quotes."
            refuse(InputError(header.place(line), cause, remedy))
            continue
        body.append((line, cells[:width] or [""]))
    while body and not any(body[-1][1]):
        body.pop()
    if len(body) > 1 and is_unit_row(*(cells for _, cells in _filled(header, body[:2]))):
        (_, units), *body = body
        if header_lines:
            body = [row for row in body if row[1] != units]
    return body, header_lines


def _is_header(cells: list[str], header: Header) -> bool:
    """A second export brings its own byte-order mark, which is in the first cell."""
    return [tidy(cell).strip('"') for cell in cells] == header.names or cells == header.names


def _filled(header: Header, rows: list[Row]) -> list[Row]:
    width = len(header.names)
    return [
        row if len(row[1]) == width else (row[0], row[1] + [""] * (width - len(row[1])))
        for row in rows
    ]


def is_unit_row(cells: list[str], below: list[str]) -> bool:
    """Words over every number of the next row, and nothing that could be a name or a value.

    A dash is the unit of a column that has none.
    """
    pairs = [
        (cell, under) for cell, under in zip(cells, below, strict=True) if cell not in ("", "-")
    ]
    return any(cells) and all(
        cell.lower() not in MISSING_NUMBER
        and (cell[0] in "[(" or (not cell[0].isdigit() and under[:1] in tuple("0123456789+-")))
        and not is_number(cell)
        for cell, under in pairs
    )


def worksheet_grid(
    sheet: list[list[str]],
    path: Path,
    required: Sequence[str],
    name: str = "",
    *,
    empty_rows: bool = False,
    finder: HeaderFinder | None = None,
) -> Grid:
    """The table in one worksheet. Messages give its `name`."""
    rows = list(enumerate(sheet, start=1))
    candidates = (
        Header(path, [tidy(cell) for cell in cells], line, sheet=name)
        for line, cells in rows[:_HEADER_WITHIN_ROWS]
    )
    header = finder.in_worksheet(rows) if finder else best_header(candidates, path, required)
    body, header_lines = _body(header, rows, empty_rows)
    return Grid(header, _filled(header, body), header_lines=header_lines)


def _from_workbook(
    data: bytes, path: Path, required: Sequence[str], empty_rows: bool, finder: HeaderFinder | None
) -> Grid:
    from kcalibrate.tables.workbook import read_sheets

    grids: dict[int, Grid] = {}  # by number, since a sheet may be named after a person
    faults = []
    sheets = finder.worksheets(read_sheets(data, path)) if finder else read_sheets(data, path)
    for number, sheet in enumerate(sheets.values(), start=1):
        try:
            grids[number] = worksheet_grid(
                sheet, path, required, empty_rows=empty_rows, finder=finder
            )
        except InputError as fault:
            faults.append(fault)
    if len(grids) > 1:
        cause = f"the sheets {' and '.join(map(str, grids))} both have the columns"
        remedy = "Name the right one under `sheet`, or save it in a file of its own."
        raise InputError(path, cause, remedy)
    if not grids:
        raise min(
            faults, key=lambda f: (isinstance(f, EmptyFileError), not isinstance(f, SameNameError))
        )
    return grids.popitem()[1]
