"""A file as a vendor's reader sees it.

Headers hold names and birth dates. So no message quotes a header, and readers take from it only
the start, the body mass and the sensor's settings.
"""

import itertools
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from zipfile import ZipFile

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.text import decode, read_bytes, read_head, read_opening
from kcalibrate.tables.cells import Mark
from kcalibrate.tables.clock import DateOrder
from kcalibrate.tables.cut_rows import cut_lines, cut_warning, ends_in_quotes, without_cut_rows
from kcalibrate.tables.header import FIRST_ROWS
from kcalibrate.tables.pages import Page, Row, padded, read_pages, split_rows

TOO_FEW_ROWS = "the file has fewer than two rows of data"
_STREAMS = ("Workbook", "WORKBOOK", "Book", "EncryptedPackage")


@dataclass(frozen=True)
class Table:
    """A marked row of a text file or a sheet, with the rows around it."""

    page: Page
    rows: list[Row]  # the page's first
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

    def following(self) -> Iterator["Table"]:
        """Yield the table with each later row that is not blank as its marked row."""
        later = range(self.at + 1, len(self.rows))
        return (replace(self, at=at) for at in later if any(self.rows[at][1]))

    def below(self, distance: int = 1) -> list[str]:
        """Return a later row that is not blank, as wide as the marked one."""
        filled = (table.cells for table in self.following())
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
        """Return the first row that is marked so, on any page and under any delimiter."""
        return next(self.find_all(is_marked), None)

    def find_all(self, is_marked: Callable[[list[str]], bool]) -> Iterator[Table]:
        """Yield the first marked row of each worksheet, or of a text under each delimiter."""
        for page, delimiter, rows in self._first_rows:
            for at, (_, cells) in enumerate(rows):
                if cells and is_marked(cells):
                    yield Table(page, rows, at, delimiter)
                    break

    def rows_after(self, table: Table) -> list[Row]:
        """Return all the rows below the marked one."""
        if not table.page.is_text:
            return [row for row in table.page.rows if row[0] > table.line]
        text = f'{self.text}"' if ends_in_quotes(self.text) else self.text
        rows = split_rows(text, table.delimiter, self.path, strict=True)
        return [row for row in rows if row[0] > table.line]

    @cached_property
    def open_line(self) -> int:
        """The number of the line after the last line break. A row on it may be cut short."""
        return self.text.count("\n") + 1

    def whole_rows(
        self, rows: list[Row], used: Collection[int], *, counted: bool = False
    ) -> list[Row]:
        """Return a text file's rows without those that are cut short, which a warning counts.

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
        """Whether the file only begins as a workbook does, as Word's documents and zip files do."""
        if self.head.startswith(b"\xd0\xcf\x11\xe0"):
            data = read_bytes(self.path, limits.DOCUMENT_BYTES)
            return not any(f"{name}\0".encode("utf-16-le") in data for name in _STREAMS)
        is_spreadsheet = b"opendocument.spreadsheet" in self.head[:200]
        is_spreadsheet |= any(name.startswith("xl/") for name in self.members)
        return bool(self.members) and not is_spreadsheet

    @cached_property
    def _first_rows(self) -> list[tuple[Page, str, list[Row]]]:
        """The rows in which a header is looked for: of each page, under each of its delimiters."""
        pages = [] if self._is_other_container() else read_pages(self.path, self.encoding)
        return [
            (page, delimiter, page.first_rows(delimiter, FIRST_ROWS))
            for page in pages
            for delimiter in page.delimiters
        ]
