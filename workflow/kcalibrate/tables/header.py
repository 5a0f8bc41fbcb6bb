"""Where a table begins on its page: the delimiter, the row of names, and a row of units.

If some names are known, the header is the row that shows them. If none is, it is the row of words
above the first values.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key, tidy
from kcalibrate.base.text import HEAD_BYTES
from kcalibrate.quantities.units import parse_unit
from kcalibrate.tables.cells import Mark, is_number, is_value, is_word
from kcalibrate.tables.pages import DELIMITERS, Page, padded
from kcalibrate.tables.quoting import is_column_name, suggest_column

FIRST_ROWS = 400  # in which a table is looked for
_NAMES_WITHIN_ROWS, _ROWS_JUDGED = 200, 50
_LETTER = re.compile(r"[^\W\d_]")
_TIME_FORMAT = re.compile(r"[(\[]?(h+:mm|m+:ss)", re.IGNORECASE)


class EmptyFileError(InputError):
    """A file with nothing in it: a fault in a sheet, but only lost data in a recording."""


class SameNameError(InputError):
    """Several columns have the name that is asked for."""

    name: str
    at: list[int]  # their positions, from 1


@dataclass(frozen=True)
class Header:
    page: Page
    names: list[str]  # empty where a column has none
    line: int  # the table's rows are those after it
    delimiter: str = ""  # none in a workbook
    placed: Mapping[str, int] = field(default_factory=dict)  # columns that are given by position

    @property
    def path(self) -> Path:
        return self.page.path

    @property
    def sheet(self) -> str:
        """The worksheet, if the user has named it."""
        return self.page.asked_as

    def place(self, line: int) -> str:
        sheet = f", sheet '{self.sheet}'" if self.sheet else ""
        return f"{self.path}{sheet}, line {line}"

    def find(self, name: str) -> int | None:
        """Return where a column is: the one spelt exactly so, else the one with the same key."""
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


def header_by_names(page: Page, names: Sequence[str], delimiters: Sequence[str] = ()) -> Header:
    """Return the row that shows most of the names, under any delimiter, if it shows them all.

    Of several such rows, it is the first with the most words.
    """
    wanted = set(map(key, names))
    candidates = list(_possible_headers(page, delimiters or page.delimiters, wanted))
    shown = [len(wanted.intersection(map(key, header.names))) for header in candidates]
    most = max(shown, default=0)
    if not most and page.is_text and page.path.stat().st_size < HEAD_BYTES:
        page.read_text()  # refuses what is no text at all
    if not candidates:
        raise _empty(page)
    if names and not most:  # the message should be about the row that is most like a header
        best = max(candidates, key=lambda it: sum(is_column_name(n, names) for n in it.names))
    else:
        fitting = [it for it, count in zip(candidates, shown, strict=True) if count == most]
        best = max(fitting, key=lambda it: sum(not is_number(n) for n in it.names if n))
    for name in names:
        best.index(name)
    return best


def _possible_headers(page: Page, delimiters: Sequence[str], wanted: set[str]) -> Iterator[Header]:
    """Yield a page's first row, and the later ones that could hold the wanted names."""
    needs_letters = all(map(_LETTER.search, wanted))  # weighing rows of numbers would be slow
    for delimiter in delimiters:
        rows = [row for row in page.first_rows(delimiter, _NAMES_WITHIN_ROWS) if any(row[1])]
        for at, (line, cells) in enumerate(rows):
            if at and needs_letters and not _LETTER.search("".join(cells)):
                continue
            if delimiter == " ":  # a name of two words would shift those after it
                below = rows[at + 1][1] if at + 1 < len(rows) else []
                if not 1 < _count_filled(cells) == _count_filled(below):
                    continue
            yield Header(page, [tidy(cell) for cell in cells], line, delimiter)


def likely_delimiter(page: Page, mark: Mark | None = None, numeric: Collection[int] = ()) -> str:
    """Return the delimiter under which most rows are clean, and which gives the most values.

    A clean row has numbers in the `numeric` columns; or if none is known, no other delimiter
    within a word.
    """
    if not page.is_text:
        return ""

    def fit(delimiter: str) -> tuple[bool, int]:
        rows = [cells for _, cells in page.first_rows(delimiter, FIRST_ROWS) if any(cells)]
        judged, others = rows[-_ROWS_JUDGED:], set(DELIMITERS) - {delimiter}
        clean_rows = balance = 0
        for cells in judged:
            words = [cell for cell in cells if not is_value(cell)]
            unsplit = [word for word in words if others.intersection(word)]
            has_numbers = all(at < len(cells) and is_number(cells[at]) for at in numeric)
            clean_rows += has_numbers if numeric else not unsplit
            # The first cell counts twice: it is seldom a note, in which any sign may stand.
            balance += len(cells) - len(words) - len(unsplit) - (cells[0] in unsplit)
        return 2 * clean_rows > len(judged), balance

    delimiter = max([*page.delimiters, " "], key=fit)
    if delimiter in ", " and mark != "." and may_be_one_column(page, delimiter):
        rows = page.first_rows(delimiter, FIRST_ROWS)
        if mark == "," or any(len(cells) == 1 and cells[0] for _, cells in rows):
            return "\t"
    return delimiter


def may_be_one_column(page: Page, delimiter: str) -> bool:
    """Whether the delimiter stands only within numbers, in rows such as `72,5` or `1 020`."""
    rows = [cells for _, cells in page.first_rows(delimiter, FIRST_ROWS) if len(cells) > 1]
    return all(len(cells) == 2 and is_number(delimiter.join(cells)) for cells in rows)


def header_by_values(
    page: Page, delimiter: str, columns: Sequence[int] = (), missing: Collection[str] = ()
) -> Header:
    """Return the row of words above the first values. If there is none, all names are empty.

    `columns` are known to hold values. By default they are those that do so further down.
    """
    filled = [row for row in page.first_rows(delimiter, FIRST_ROWS) if any(row[1])]
    if not filled:
        raise _empty(page)
    width = max(len(cells) for _, cells in filled)
    rows = [padded([tidy(cell) for cell in cells], width) for _, cells in filled]
    later = rows[len(rows) // 2 :][:_ROWS_JUDGED]
    known = [i for i in columns if i < width]
    columns = known or [
        i for i in range(width) if 2 * sum(is_value(row[i]) for row in later) >= len(later)
    ]
    of_numbers = {i for i in columns if any(is_number(row[i]) for row in later)}
    widest = max(map(_count_filled, later))
    is_wide = [2 * _count_filled(row) > widest for row in rows]

    def count_words(at: int) -> int:
        return sum(is_word(rows[at][i]) and rows[at][i] not in missing for i in columns)

    def is_data(at: int) -> bool:
        if not any(is_wide[max(at - 1, 0) : at + 1]):
            return False  # a field of the title, such as a body mass
        row = rows[at]
        values = sum(is_number(row[i]) if i in of_numbers else is_value(row[i]) for i in columns)
        if known:
            return values > 0 and len(filled[at][1]) > max(known)
        return values > count_words(at)  # some names may be numbers

    def header_at(at: int) -> Header:
        line, cells = filled[at]
        return Header(page, rows[at][: len(cells)], line, delimiter)

    first = next(filter(is_data, range(len(rows))), None)
    if first is None:  # a table of words alone
        return header_at(is_wide.index(True))
    worded = [at for at in range(first) if count_words(at)]
    if len(worded) > 1 and _stands_under_names(rows[worded[-1]], rows[worded[-2]], rows[first]):
        worded.pop()
    if worded:
        is_a_title = widest > 1 and not any(rows[worded[-1]][1:])
        if 2 * count_words(worded[-1]) >= len(columns) and not is_a_title:
            return header_at(worded[-1])
    return Header(page, [""] * width, filled[first][0] - 1, delimiter)


def is_unit_row(cells: list[str], below: list[str]) -> bool:
    """Whether the row under a header holds units. `below` is the next row.

    Either most of its cells are known units, or each is in brackets or a word above a value.
    """
    pairs = [pair for pair in zip(cells, below, strict=False) if pair[0] not in ("", "-")]
    if not any(cells) or not all(is_word(cell) for cell, _ in pairs):
        return False
    return _are_mostly_units(cells, below) or all(
        cell[0] in "[(" or (is_value(under) and (_is_unit(cell) or not cell[0].isdigit()))
        for cell, under in pairs
    )


def _are_mostly_units(cells: list[str], below: list[str]) -> bool:
    """Whether most cells are units. Above a word none is: M or S would be a sex or a name."""
    pairs = [pair for pair in zip(cells, below, strict=False) if pair[0] not in ("", "-")]
    return 2 * sum(_is_unit(cell) and not is_word(under) for cell, under in pairs) > len(pairs)


def _is_unit(cell: str) -> bool:
    is_heart_rate = cell.lower() == "hr"  # and not hours
    return bool(parse_unit(cell) or _TIME_FORMAT.match(cell)) and not is_heart_rate


def _stands_under_names(cells: list[str], above: list[str], below: list[str]) -> bool:
    """Whether a row holds the units of the row above, and not the names under a title."""
    if _count_filled(above) < _count_filled(cells):
        return False
    are_bracketed = 2 * sum(cell.startswith(("[", "(")) for cell in cells) > _count_filled(cells)
    are_few = not cells[0] and len(set(above)) == len(above) > 2 * len(set(cells) - {"", "-"})
    return are_bracketed or are_few or _are_mostly_units(cells, below)


def fitting_headers(pages: Sequence[Page], find: Callable[[Page], Header]) -> dict[int, Header]:
    """Return the header of each page that has one, by the page's number.

    If none has, the most telling of their faults is raised.
    """
    headers, faults = {}, []
    for number, page in enumerate(pages, start=1):
        try:
            headers[number] = find(page)
        except InputError as fault:
            faults.append(fault)
    if not headers:
        raise min(
            faults, key=lambda f: (isinstance(f, EmptyFileError), not isinstance(f, SameNameError))
        )
    return headers


def only_header(headers: Mapping[int, Header], remedy: str = "") -> Header:
    """Return the one of `fitting_headers`, or refuse a workbook that has several."""
    first, *others = headers.values()
    if others:
        cause = f"the sheets {' and '.join(map(str, headers))} both have the columns"
        remedy = remedy or "Name the right one under `sheet`, or save it in a file of its own."
        raise InputError(first.path, cause, remedy)
    return first


def _empty(page: Page) -> EmptyFileError:
    if page.asked_as:
        place = f"{page.path}, sheet '{page.asked_as}'"
        return EmptyFileError(place, "the sheet is empty", "Name another.")
    return EmptyFileError(page.path, "the file is empty", "Fill it in, or export it again.")


def _count_filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))
