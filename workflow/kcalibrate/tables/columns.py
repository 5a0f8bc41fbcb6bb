"""Chosen columns of a large table.

A clean CSV goes through pyarrow. Anything else takes the slow way through `read_grid`, which
gives the same values and names the line of a fault.
"""

import itertools
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key, tidy
from kcalibrate.base.storage.chunks import Collector, pieces
from kcalibrate.tables.blocks import Ending, blocks, parse
from kcalibrate.tables.cells import SUMMARY_ROWS, Mark, evident_marks, read_number
from kcalibrate.tables.grid import Grid, preview, read_grid
from kcalibrate.tables.header import Header

_ROWS_PREVIEWED = 50
_ISO_TIME = re.compile(rb"(19[1-9]|2\d\d)\d-\d\d-\d\d[ T]\d\d:\d\d:\d\d")  # 1900 stands for no date
_SUMMARY_LINE = re.compile(rf"(?im)^\W*({'|'.join(SUMMARY_ROWS).replace('_', '.')})\b".encode())
_LAST_ROWS, _LAST_BYTES = 10, 2**14  # in which a summary is looked for


@dataclass(frozen=True)
class Columns:
    header: Header
    numbers: dict[str, Floats]
    texts: dict[str, pa.Array]
    lines: Sequence[int]  # of the rows
    stamps: dict[str, Ints] = field(default_factory=dict)  # ISO times, in µs since 1970
    cut_lines: Sequence[int] = ()  # of rows that were cut short, and are left out
    header_lines: Sequence[int] = ()  # where the header comes again

    def __len__(self) -> int:
        return len(self.lines)

    def locate(self, row: int) -> str:
        return self.header.place(self.lines[row])

    def cells(self, name: str, rows: Ints | range | None = None) -> list[str]:
        """Return the cells of a textual column, in these rows or in all."""
        column = self.texts[name]
        if isinstance(rows, np.ndarray):
            column = column.take(rows)
        return [tidy(cell) for cell in column.to_pylist()]


def read_columns(
    header: Header,
    numeric: Sequence[str],
    textual: Sequence[str],
    missing: Collection[str] = (),
    mark: Mark | None = None,
    *,
    empty_rows: bool = False,
    stamped: str | None = None,
    counted: bool = False,
) -> Columns:
    """Return the named columns. Words in `missing` become NaN; numeric codes are left as they are.

    The textual column `stamped` comes under `stamps` instead if it has plain ISO times.
    Where rows are `counted` to give their time, one that is cut short keeps its place.
    """
    if numeric and header.page.is_text:
        rows = header.page.first_rows(header.delimiter, header.line + _ROWS_PREVIEWED)
        first = preview(header, rows, mark)
        after_line = first.unit_row[0] if first.unit_row else header.line
        shown = first.decimal_mark or "."
        # A file with decimal commas may begin with whole zeros.
        marks = [shown] if mark or shown == "," else [".", ","]
        for tried, as_stamps in itertools.product(marks, dict.fromkeys([stamped, None])):
            with suppress(pa.ArrowInvalid):
                clean = _read_clean(
                    header, after_line, tried, numeric, textual, as_stamps, empty_rows
                )
                if tried == shown or any(map(_has_a_fraction_of_one, clean.numbers.values())):
                    return clean
    labels = textual if counted else None
    grid = read_grid(header, [*numeric, *textual], mark, empty_rows=empty_rows, labels=labels)
    words = [code for code in missing if read_number(code, ".") is None]
    numbers = {name: np.array(grid.numbers(name, words), dtype=float) for name in numeric}
    if empty_rows:
        _refuse_summary(grid, numbers.values())
    return Columns(
        header,
        numbers,
        {name: pa.array(grid.text(name), pa.large_string()) for name in textual},
        [line for line, _ in grid.rows],
        cut_lines=grid.cut_lines,
        header_lines=grid.header_lines,
    )


def _refuse_summary(grid: Grid, columns: Collection[Floats]) -> None:
    """Refuse one of the last rows if it has numbers, and it alone is labelled Total or the like."""
    for row in range(len(grid.rows))[-_LAST_ROWS:]:
        label = next(filter(None, grid.rows[row][1]), "")
        is_summary = key(label) in SUMMARY_ROWS and any(np.isfinite(it[row]) for it in columns)
        if is_summary and sum(label in cells for _, cells in grid.rows) == 1:
            cause = f"'{label}' looks like a summary row, not a sample"
            raise InputError(grid.place(row), cause, "Delete the row in a copy of the file.")


def _read_clean(
    header: Header,
    after_line: int,
    mark: str,
    numeric: Sequence[str],
    textual: Sequence[str],
    stamped: str | None,
    empty_rows: bool,
) -> Columns:
    """Read the columns with pyarrow. Raises `pa.ArrowInvalid` if the file needs the slow way."""
    at = {name: str(header.index(name)) for name in (*numeric, *textual)}
    types = {at[name]: pa.float64() for name in numeric}
    if types.keys() & {at[name] for name in textual}:
        raise pa.ArrowInvalid("a column is wanted both as numbers and as text")
    types |= {at[name]: pa.timestamp("us") if name == stamped else pa.string() for name in textual}
    numbers = {name: Collector() for name in numeric}
    texts = {name: _TextCollector() for name in textual if name != stamped}
    stamps, count = Collector(np.int64), 0
    ending = Ending(header.delimiter, set(map(int, at.values())))
    for block in blocks(header.path, after_line, header.page.encoding, ending):
        table = parse(block, len(header.names), header.delimiter, types, mark)
        if _has_doubtful_commas(block, header, mark) or not _has_a_row_a_line(block, table, header):
            raise pa.ArrowInvalid("not plain")
        for name, collector in numbers.items():
            for part in table[at[name]].chunks:
                collector.add(values := part.to_numpy(zero_copy_only=False))
                if np.isinf(values).any():
                    raise pa.ArrowInvalid("an infinite number")
        if stamped:
            if table[at[stamped]].null_count or not (count or _ISO_TIME.search(block[:1000])):
                raise pa.ArrowInvalid("no plain ISO times")
            stamps.add(table[at[stamped]].cast(pa.int64()).to_numpy())
        for name, cells in texts.items():
            cells.add(pc.utf8_trim_whitespace(table[at[name]]))
        count += table.num_rows
    if empty_rows and _SUMMARY_LINE.search(block[-_LAST_BYTES:]):
        raise pa.ArrowInvalid("perhaps a row of summary")
    return Columns(
        header,
        {name: collector.array() for name, collector in numbers.items()},
        {name: cells.array() for name, cells in texts.items()},
        range(after_line + 1, after_line + 1 + count),
        {stamped: stamps.array()} if stamped else {},
        [after_line + 1 + count] if ending.is_cut else [],
    )


def _has_a_fraction_of_one(values: Floats) -> bool:
    """Whether a number such as 0,125 proves that the comma is no separator of thousands."""
    sizes = (np.abs(values[rows]) for rows in pieces(len(values)))
    return any(((size > 0) & (size < 1)).any() for size in sizes)


def _has_doubtful_commas(block: bytes, header: Header, mark: str) -> bool:
    """Whether a comma could be a decimal mark, which would make 1.234 a thousand and more."""
    if mark == ",":
        return False
    if header.delimiter != ",":
        return b"," in block
    start = block[:100_000].decode("latin-1") if b'"' in block else ""
    return "," in evident_marks(start.replace('"', "\n").splitlines())


def _has_a_row_a_line(block: bytes, table: pa.Table, header: Header) -> bool:
    """Whether each line gave one row, and none is blank."""
    if b'"' not in block and not any(column.null_count for column in table.columns):
        return True
    lines = block.splitlines()
    blank = {b"", header.delimiter.encode() * (len(header.names) - 1)}
    return len(lines) == table.num_rows and blank.isdisjoint(lines)


class _TextCollector:
    """Collects a column of text, which may be as long as the numbers beside it."""

    def __init__(self) -> None:
        self._ends, self._bytes, self._size = Collector(np.int64), Collector(np.uint8), 0
        self._ends.add(np.zeros(1, np.int64))

    def add(self, cells: pa.ChunkedArray) -> None:
        for part in filter(len, cells.chunks):
            _, offsets, data = part.buffers()
            ends = np.frombuffer(offsets, np.int32, len(part) + 1, 4 * part.offset).astype(np.int64)
            self._bytes.add(np.frombuffer(data, np.uint8)[ends[0] : ends[-1]])
            self._ends.add(ends[1:] - ends[0] + self._size)
            self._size += int(ends[-1] - ends[0])

    def array(self) -> pa.Array:
        ends, data = self._ends.array(), self._bytes.array()
        return pa.LargeStringArray.from_buffers(
            len(ends) - 1, pa.py_buffer(ends), pa.py_buffer(data)
        )
