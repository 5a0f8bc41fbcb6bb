"""Where in its file a layout's table stands: the worksheet, the header, and columns by position."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key, tidy
from kcalibrate.base.synonyms import is_slip
from kcalibrate.readers.layout.description import Layout, label_of
from kcalibrate.tables.cells import MISSING_NUMBER, Mark, is_number
from kcalibrate.tables.grid import (
    EmptyFileError,
    Header,
    Row,
    best_header,
    find_header,
    split_rows,
)

_DELIMITERS = "\t;|, "  # a comma may be a decimal mark, and a space a part of a time
_FIRST_ROWS, _FIRST_CHARACTERS = 200, 200_000


@dataclass(frozen=True)
class Shape:
    """Finds a layout's header. A file without one gets a header that names the positions."""

    layout: Layout
    path: Path
    mark: Mark | None = None

    def worksheets(self, sheets: dict[str, list[list[str]]]) -> dict[str, list[list[str]]]:
        """Those to look in. A message names no others, since they may be named after people."""
        if not (wanted := self.layout.sheet):
            return sheets
        for same in (tidy, key):
            if named := {name: rows for name, rows in sheets.items() if same(name) == same(wanted)}:
                return named
        near = [name for name in sheets if is_slip(key(name), key(wanted))]
        remedy = f"Did you mean '{near[0]}'?" if near else "Correct `sheet` in the layout."
        raise InputError(
            self.path, f"none of its {len(sheets)} sheets is called '{wanted}'", remedy
        )

    def without_head(self, text: str) -> str:
        """With empty lines in place of those to skip, so that the others keep their numbers."""
        count = self.layout.skip_rows
        return "\n" * count + "".join(text.split("\n", count)[count:]) if count else text

    def in_text(self, text: str) -> Header:
        """Of a text `without_head`."""
        if not self._names:
            delimiter = self._delimiter(text)
            return self._by_positions(self._first_rows(text, delimiter), delimiter)
        try:
            return self._with_positions(find_header(text, self.path, self._names))
        except InputError:
            with suppress(InputError):
                return self._by_names(self._first_rows(text, " "), " ", fewest=2)
            raise

    def in_worksheet(self, rows: Sequence[Row]) -> Header:
        first_rows = [row for row in rows[self.layout.skip_rows :][:_FIRST_ROWS] if any(row[1])]
        header = (
            self._by_names(first_rows, "") if self._names else self._by_positions(first_rows, "")
        )
        return replace(header, sheet=self.layout.sheet or "")

    @property
    def _names(self) -> list[str]:
        return [place.label for place in self.layout.places() if not place.position]

    @property
    def _numeric(self) -> list[int]:
        return [place.position - 1 for place in self.layout.numeric_places() if place.position]

    @property
    def _width(self) -> int:
        return max(place.position or 0 for place in self.layout.places())

    def _first_rows(self, text: str, delimiter: str) -> list[Row]:
        rows = split_rows(text[:_FIRST_CHARACTERS], delimiter, self.path)
        return list(itertools.islice((row for row in rows if any(row[1])), _FIRST_ROWS))

    def _by_names(self, rows: Sequence[Row], delimiter: str, fewest: int = 0) -> Header:
        """Split at spaces, a header counts only if it is as wide as the row below."""
        fitting = (
            Header(self.path, [tidy(cell) for cell in cells], line, delimiter)
            for (line, cells), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False)
            if not fewest or fewest <= _filled_width(cells) == _filled_width(below)
        )
        return self._with_positions(best_header(fitting, self.path, self._names))

    def _by_positions(self, rows: Sequence[Row], delimiter: str) -> Header:
        if not rows:
            raise EmptyFileError(self.path, "the file is empty", "Fill it in, or export it again.")
        if self.layout.header:
            line, cells = self._row_of_names(rows)
            names = [tidy(cell) for cell in cells]
            return self._with_positions(Header(self.path, names, line, delimiter))
        names = [label_of(at + 1) for at in range(max(len(cells) for _, cells in rows))]
        header = self._with_positions(Header(self.path, names, rows[0][0] - 1, delimiter))
        if any(self._words(rows[0][1])) and not self._has_number(rows[0][1]):
            raise InputError(
                f"{self.path}, line {rows[0][0]}",
                "the layout says `header: false`, but this row holds no data",
                "Pass over the lines above the data with `skip_rows`.",
            )
        return header

    def _row_of_names(self, rows: Sequence[Row]) -> Row:
        """The last row of words above the first numbers."""
        above = list(itertools.takewhile(lambda row: not self._has_number(row[1]), rows))
        if worded := [row for row in above if any(self._words(row[1]))]:
            return worded[-1] if len(above) < len(rows) else worded[0]
        if len(above) == len(rows):
            return rows[0]
        raise InputError(
            f"{self.path}, line {rows[len(above)][0]}",
            "no row of names stands above these numbers",
            "If the file has none, set `header: false`; pass over a head with `skip_rows`.",
        )

    def _cells(self, cells: Sequence[str]) -> list[str]:
        return [tidy(cells[at]) for at in self._numeric if at < len(cells)]

    def _has_number(self, cells: Sequence[str]) -> bool:
        return len(cells) >= self._width and any(map(is_number, self._cells(cells)))

    def _words(self, cells: Sequence[str]) -> Iterator[str]:
        for cell in self._cells(cells):
            is_missing = cell.lower() in MISSING_NUMBER or cell in self.layout.missing
            if not is_missing and not is_number(cell):
                yield cell

    def _delimiter(self, text: str) -> str:
        """The first that splits most rows, and leaves numbers at the positions."""
        counts = {}
        for delimiter in _DELIMITERS:
            rows = [cells for _, cells in self._first_rows(text, delimiter)]
            split = [cells for cells in rows if len(cells) >= max(self._width, 2)]
            fitting = sum(self._has_number(c) and not any(self._words(c)) for c in split)
            counts[delimiter] = fitting, sum(len(cells) > 1 for cells in rows)
            if delimiter == "," and self._is_one_column(rows):
                return "\t"
            if 2 * fitting > len(rows):
                return delimiter
        return max(counts, key=lambda delimiter: counts[delimiter])

    def _is_one_column(self, rows: Sequence[list[str]]) -> bool:
        """Of rows split at commas. `72,5` may be one number or two."""
        data = [cells for cells in rows if self._has_number(cells)]
        are_one = all(len(cells) <= 2 and is_number(",".join(cells)) for cells in data)
        if self._width > 1 or self.mark == "." or not data or not are_one:
            return False
        if self.mark == "," or any(len(cells) == 1 for cells in rows):
            return True
        if any(len(cells) == 2 for cells in rows if cells not in data):  # a header of two names
            return False
        raise InputError(
            self.path,
            "each row could be two numbers, or one with a decimal comma",
            "Set `decimal_mark: '.'` or `','` in cohort.yaml.",
        )

    def _with_positions(self, header: Header) -> Header:
        placed = {}
        for place in self.layout.places():
            if not place.position:
                continue
            where = header.place(header.line + (not self.layout.header))
            if place.position > len(header.names):
                cause = f"there is no column at position {place.position}, only {len(header.names)}"
                raise InputError(where, cause, "Count from 1 on the left.")
            name = header.names[place.position - 1]
            if place.column and self.layout.header and key(name) != key(place.column):
                cause = f"the column at position {place.position} is not called '{place.column}'"
                raise InputError(where, cause, "Count from 1 on the left, or correct the name.")
            placed[place.label] = place.position - 1
        return replace(header, placed=placed)


def _filled_width(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))
