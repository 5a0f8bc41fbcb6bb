"""A file as pages of text cells: the worksheets of a workbook, or the one page of a text file."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key, tidy
from kcalibrate.base.synonyms import is_slip
from kcalibrate.base.text import decode, read_bytes, read_head, read_opening

Row = tuple[int, list[str]]  # line number, cells

DELIMITERS = "\t;|,"  # the comma comes last, since it may be a decimal mark
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True, eq=False)
class Page:
    """A worksheet with all its rows, or a text file with its first lines, which are not split yet."""

    path: Path
    opening: str | None = None  # of a text file
    encoding: str | None = None
    rows: Sequence[Row] = ()  # of a worksheet
    tab: str = ""  # its name, which no message gives, since it may be a person's
    asked_as: str = ""  # what the user's settings call it
    skip_rows: int = 0

    @property
    def is_text(self) -> bool:
        return self.opening is not None

    @property
    def delimiters(self) -> list[str]:
        """The delimiters that the page could have. A tab also serves a file of one column."""
        if self.opening is None:
            return [""]
        return [it for it in DELIMITERS if it == "\t" or it in self.opening]

    def first_rows(self, delimiter: str, count: int) -> list[Row]:
        """Return up to `count` rows after those to skip, blank ones included."""
        rows = iter(self.rows)
        if self.opening is not None:
            rows = split_rows(self._without_skipped(self.opening), delimiter, self.path)
        return list(itertools.islice(rows, self.skip_rows, self.skip_rows + count))

    def read_text(self) -> tuple[str, bool]:
        """Return all of a text file, and whether its code page had to be assumed."""
        text, is_assumed = decode(read_bytes(self.path), self.path, self.encoding)
        return self._without_skipped(text), is_assumed

    def _without_skipped(self, text: str) -> str:
        """Empty the lines to skip, which may hold a stray quote. The others keep their numbers."""
        count = self.skip_rows
        return "\n" * count + "".join(text.split("\n", count)[count:]) if count else text


def is_workbook(head: bytes) -> bool:
    is_xml = b"<Workbook" in head[:2000] and b"office:spreadsheet" in head[:2000]
    return is_xml or head.startswith(_WORKBOOK_MARKS)


def read_pages(path: Path, encoding: str | None = None) -> list[Page]:
    if not is_workbook(read_head(path)):
        return [Page(path, read_opening(path, encoding), encoding)]
    from kcalibrate.tables.workbook import read_sheets  # slow to import

    sheets = read_sheets(read_bytes(path, limits.DOCUMENT_BYTES), path)
    return [
        Page(path, rows=list(enumerate(cells, start=1)), tab=name) for name, cells in sheets.items()
    ]


def worksheet_named(pages: Sequence[Page], asked: str, place: object) -> Page:
    """Return the worksheet of this name, or of this number. `place` is where it was asked for."""
    for spelling in (tidy, key):
        fitting = [page for page in pages if spelling(page.tab) == spelling(asked)]
        if len(fitting) == 1:
            return replace(fitting[0], asked_as=asked)
    if asked.isdecimal() and 1 <= int(asked) <= len(pages):
        page = pages[int(asked) - 1]
        if not re.fullmatch("[0-9]{1,2}", page.tab):  # of tabs 1 and 3, the second is not 2
            return replace(page, asked_as=asked)
    near = [f"Did you mean '{page.tab}'? " for page in pages if is_slip(key(page.tab), key(asked))]
    remedy = f"{''.join(near[:1])}Give the name on its tab, or its number (1 to {len(pages)})."
    raise InputError(place, f"{pages[0].path.name} has no worksheet '{asked}'", remedy)


def split_rows(text: str, delimiter: str, path: Path, *, strict: bool = False) -> Iterator[Row]:
    """Yield the rows of a text. Where it is no CSV, they end there, or with `strict` it is refused."""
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


def padded(cells: list[str], width: int) -> list[str]:
    """Return exactly `width` cells: the first ones, then empty ones."""
    return cells[:width] + [""] * (width - len(cells))


def _refuse_open_quote(text: str, delimiter: str, path: Path) -> None:
    if text.count('"') % 2 == 0:
        return
    *_, (_, last) = split_rows(f"{text}\nend", delimiter, path)
    if last != ["end"]:
        line = text.count("\n", 0, text.rindex('"')) + 1
        raise InputError(f"{path}, line {line}", "a quote is never closed", "Close or remove it.")
