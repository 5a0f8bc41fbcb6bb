"""A file as a vendor's reader sees it.

Headers hold names and birth dates. So no message quotes a header, and readers take from it only
the start, the body mass and the sensor's settings.
"""

import itertools
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from zipfile import ZipFile

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.text import decode, read_bytes, read_head, read_opening
from kcalibrate.tables.cells import Mark
from kcalibrate.tables.clock import DateOrder
from kcalibrate.tables.cut_rows import cut_lines, cut_warning, ends_in_quotes, without_cut_rows
from kcalibrate.tables.grid import DELIMITERS, Row, is_workbook, split_rows

TOO_FEW_ROWS = "the file has fewer than two rows of data"
_MARKED_WITHIN_ROWS = 400
_STREAMS = ("Workbook", "WORKBOOK", "Book", "EncryptedPackage")


@dataclass(frozen=True)
class Table:
    """A marked row of a text file or a sheet, with the rows around it."""

    rows: list[Row]  # all of a sheet, but only the first of a text file
    at: int
    delimiter: str  # none in a workbook

    @property
    def cells(self) -> list[str]:
        return self.rows[self.at][1]

    @property
    def line(self) -> int:
        return self.rows[self.at][0]

    @property
    def above(self) -> list[list[str]]:
        return [cells for _, cells in self.rows[: self.at]]

    def below(self, distance: int = 1) -> list[str]:
        """A later row that is not blank, as wide as the marked one."""
        filled = (cells for _, cells in self.rows[self.at + 1 :] if any(cells))
        return padded(next(itertools.islice(filled, distance - 1, None), []), len(self.cells))


@dataclass
class Export:
    path: Path
    timezone: str | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    decimal_mark: Mark | None = None
    warnings: list[str] = field(default_factory=list)  # sentences for the user
    source: str | None = None  # which to read, where a file has several

    @cached_property
    def head(self) -> bytes:
        return read_head(self.path)

    @cached_property
    def data(self) -> bytes:
        return read_bytes(self.path)

    @cached_property
    def opening(self) -> str:
        """The whole lines of the head, as text."""
        return read_opening(self.path, self.encoding)

    @cached_property
    def text(self) -> str:
        return decode(read_bytes(self.path), self.path, self.encoding)[0]

    def find(self, is_marked: Callable[[list[str]], bool]) -> Table | None:
        """The first such row, in any sheet or under any delimiter."""
        for delimiter, rows in self._tables:
            for at, (_, cells) in enumerate(rows[:_MARKED_WITHIN_ROWS]):
                if cells and is_marked(cells):
                    return Table(rows, at, delimiter)
        return None

    def count_tables(self, is_marked: Callable[[list[str]], bool]) -> int:
        """How many sheets have such a row."""
        return sum(
            any(cells and is_marked(cells) for _, cells in rows[:_MARKED_WITHIN_ROWS])
            for _, rows in self._tables
        )

    def find_after(self, is_marked: Callable[[list[str]], bool]) -> Table | None:
        """The first row that is not blank after such a row. A comma splits it as a last resort."""
        tables = []
        for delimiter, rows in self._tables:
            marked = (at for at, (_, cells) in enumerate(rows) if cells and is_marked(cells))
            for at in range(next(marked, len(rows)) + 1, len(rows)):
                if any(rows[at][1]):
                    tables.append(Table(rows, at, delimiter))
                    break
        return min(tables, key=lambda t: (len(t.cells) < 2, t.delimiter == ","), default=None)

    def rows_after(self, table: Table, line: int) -> list[Row]:
        if not table.delimiter:
            return [row for row in table.rows if row[0] > line]
        text = self.text + '"' * ends_in_quotes(self.text)
        rows = split_rows(text, table.delimiter, self.path, strict=True)
        return [row for row in rows if row[0] > line]

    @cached_property
    def open_line(self) -> int:
        """The number of the line after the last line break. A row on it may be cut short."""
        return self.text.count("\n") + 1

    def whole_rows(
        self, rows: list[Row], used: Collection[int], *, counted: bool = False
    ) -> list[Row]:
        """A text file's rows without those that are cut short, which a warning counts.

        Where rows are `counted` to give their time, a cut one stays as a missing sample.
        """
        if not (lines := cut_lines(rows, used, self.text)):
            return rows
        self.warnings.append(cut_warning(lines))
        return without_cut_rows(rows, lines, () if counted else None)

    def fault(self, cause: str, line: int | None = None) -> InputError:
        place = f"{self.path}, line {line}" if line else self.path
        return InputError(place, cause, "Export it again, and do not edit it.")

    @contextmanager
    def archive(self, kind: str = "zip file or workbook") -> Iterator[ZipFile]:
        with self.path.open("rb") as raw:
            gunzipped = None if raw.read(2) == b"PK" else self.data
        with limits.open_zip(gunzipped, self.path, limits.FILE_BYTES, kind) as archive:
            yield archive

    @cached_property
    def members(self) -> list[str]:
        """The names in a zip file; none in any other."""
        if not self.head.startswith(b"PK\x03\x04"):
            return []
        with self.archive() as archive:
            return archive.namelist()

    def _is_other_container(self) -> bool:
        """Word's documents and plain zip files begin as workbooks do."""
        if self.head.startswith(b"\xd0\xcf\x11\xe0"):
            data = read_bytes(self.path, limits.DOCUMENT_BYTES)
            return not any(f"{name}\0".encode("utf-16-le") in data for name in _STREAMS)
        is_spreadsheet = b"opendocument.spreadsheet" in self.head[:200]
        is_spreadsheet |= any(name.startswith("xl/") for name in self.members)
        return bool(self.members) and not is_spreadsheet

    @cached_property
    def _tables(self) -> list[tuple[str, list[Row]]]:
        if self._is_other_container():
            return []
        if is_workbook(self.head):
            from kcalibrate.tables.workbook import read_sheets

            sheets = read_sheets(read_bytes(self.path, limits.DOCUMENT_BYTES), self.path)
            return [("", list(enumerate(sheet, start=1))) for sheet in sheets.values()]
        splits = ((sep, split_rows(self.opening, sep, self.path)) for sep in DELIMITERS)
        return [(sep, list(itertools.islice(rows, _MARKED_WITHIN_ROWS))) for sep, rows in splits]


def padded(cells: list[str], width: int) -> list[str]:
    return cells[:width] + [""] * (width - len(cells))
