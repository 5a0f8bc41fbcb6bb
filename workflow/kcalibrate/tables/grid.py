"""The rows under a header as text cells, from CSV or a workbook, as people save them.

Needs no pandas, so that the Snakefile can read a cohort's sheets quickly.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import tidy
from kcalibrate.tables.cells import Locate, Mark, column_mark, read_numbers
from kcalibrate.tables.cut_rows import cut_lines, ends_in_quotes, is_broken_off, without_cut_rows
from kcalibrate.tables.header import (
    Header,
    fitting_headers,
    header_by_names,
    is_unit_row,
    only_header,
)
from kcalibrate.tables.pages import Row, padded, read_pages, split_rows

_FENCE = re.compile(r"(`{3,}|~{3,})[\w {}.-]*")
_RULE = re.compile(r":?-{2,}:?|:-:?|-:")


@dataclass(frozen=True)
class Grid:
    header: Header
    rows: list[Row]  # each as wide as the header
    encoding_assumed: bool = False
    stated_mark: Mark | None = None
    cut_lines: list[int] = field(default_factory=list)  # of rows that may be cut short
    is_cut_off: bool = False  # the file certainly ends within its last row
    header_lines: list[int] = field(default_factory=list)  # where the header comes again
    unit_row: Row | None = None

    def has(self, name: str) -> bool:
        return self.header.find(name) is not None

    def text(self, name: str, *, verbatim: bool = False) -> list[str]:
        """Return a column's cells, all empty if there is no such column. `verbatim` is for paths."""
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
        usual: Mark | None = None
        if self.header.delimiter == ";":
            usual = "," if any("," in cell for _, cells in self.rows for cell in cells) else "."
        return column_mark((cell for _, cells in self.rows[:5000] for cell in cells), usual)


def find_header(path: Path, names: Sequence[str], encoding: str | None = None) -> Header:
    """Return the header that has these names, in a text file or on the one worksheet that has it."""
    pages = read_pages(path, encoding)
    return only_header(fitting_headers(pages, lambda page: header_by_names(page, names)))


def read_sheet(header: Header, mark: Mark | None = None) -> Grid:
    """Return a table that people type. They leave out empty cells, so every short row is kept."""
    grid, text = _read_ragged(header, mark, close_quote=False)
    lines = cut_lines(grid.rows, range(len(header.names)), text) if text else []
    is_cut_off = lines[-1:] == [text.count("\n") + 1] and is_broken_off(grid.rows)
    return _padded(replace(grid, cut_lines=lines, is_cut_off=is_cut_off))


def read_grid(
    header: Header,
    used: Collection[str],
    mark: Mark | None = None,
    *,
    empty_rows: bool = False,
    labels: Collection[str] | None = None,
) -> Grid:
    """Return a table that a device wrote, without the rows that are cut short in a `used` column.

    Where a row's position is its time, `empty_rows` keeps rows of empty cells, but for the last;
    and with `labels`, a cut row keeps its position, and only these columns.
    """
    grid, text = _read_ragged(header, mark, close_quote=True, empty_rows=empty_rows)
    lines = cut_lines(grid.rows, set(map(header.index, used)), text) if text else []
    grid = _padded(grid)
    if not lines:
        return grid
    kept = None if labels is None else set(map(header.index, labels))
    return replace(grid, rows=without_cut_rows(grid.rows, lines, kept), cut_lines=lines)


def preview(header: Header, rows: Iterable[Row], mark: Mark | None = None) -> Grid:
    """Return the table in some first rows of a page. Cells beyond the header are passed over."""
    width = len(header.names)
    narrowed = ((line, cells[:width]) for line, cells in rows)
    return _padded(_data_rows(header, narrowed, header.page.opening or "", mark))


def _read_ragged(
    header: Header, mark: Mark | None, *, close_quote: bool, empty_rows: bool = False
) -> tuple[Grid, str]:
    """Return the table with each row as wide as it came, and the text if it is a text file."""
    if not header.page.is_text:
        return _data_rows(header, header.page.rows, "", mark, empty_rows), ""
    text, is_assumed = header.page.read_text()
    closed = f'{text}"' if close_quote and ends_in_quotes(text) else text
    rows = split_rows(closed, header.delimiter, header.path, strict=True)
    grid = _data_rows(header, rows, text, mark, empty_rows)
    return replace(grid, encoding_assumed=is_assumed), text


def _data_rows(
    header: Header, rows: Iterable[Row], text: str, mark: Mark | None, empty_rows: bool = False
) -> Grid:
    """Return the rows under the header, without units, blank rows, comments and further headers."""
    if header.delimiter == "|" or "```" in text or "~~~" in text:
        rows = _without_markdown(rows, header.line)
    width, has_names = len(header.names), any(header.names)
    body, header_lines = [], []
    for line, cells in rows:
        if line <= header.line:
            continue
        if has_names and _repeats_the_header(cells, header):
            header_lines.append(line)
        elif any(cells[width:]):
            cause = f"the row has {len(cells)} cells, but the header has {width}"
            remedy = "Put cells that hold the delimiter, such as a decimal comma, in quotes."
            refuse(InputError(header.place(line), cause, remedy))
        elif any(cells):
            is_comment = cells[0][:1] == "#" and not any(cells[1:]) and cells[0].lower() != "#n/a"
            if not is_comment:
                body.append((line, cells[:width]))
        elif empty_rows and (len(cells) >= width or width == 1):
            body.append((line, [""] * width))
    while body and not any(body[-1][1]):
        body.pop()
    unit_row = None
    if len(body) > 1 and is_unit_row(body[0][1], padded(body[1][1], width)):
        unit_row = body.pop(0)
        if header_lines:
            body = [row for row in body if row[1] != unit_row[1]]
    return Grid(header, body, stated_mark=mark, header_lines=header_lines, unit_row=unit_row)


def _repeats_the_header(cells: list[str], header: Header) -> bool:
    if len(cells) != len(header.names) or header.names[-1] not in cells[-1]:
        return False  # as nearly every row does, so this must be quick
    # A second export brings its own byte-order mark, which keeps the quotes in the first cell.
    return cells == header.names or [tidy(cell).strip('"') for cell in cells] == header.names


def _padded(grid: Grid) -> Grid:
    width = len(grid.header.names)
    rows = [row if len(row[1]) == width else (row[0], padded(row[1], width)) for row in grid.rows]
    return replace(grid, rows=rows)


def _without_markdown(rows: Iterable[Row], header_line: int) -> Iterator[Row]:
    """Yield a pasted table's rows, less fences, the prose after them, and the rule under a header."""
    fences = 0
    for line, cells in rows:
        filled = [cell for cell in cells if cell]
        if len(filled) == 1 and _FENCE.fullmatch(cells[0]):
            fences += 1
            continue
        is_rule = line == header_line + 1 and len(filled) > 1 and all(map(_RULE.fullmatch, filled))
        is_outside = fences and fences % 2 == 0
        is_prose = is_outside and not any(re.match(r"[-+\d]", cell) for cell in filled[1:])
        if not is_rule and not is_prose:
            yield line, cells
