"""The rows below a vendor's header, as columns by their position."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage.chunks import Collector
from kcalibrate.readers.vendors.export import TOO_FEW_ROWS, Export, Table, padded
from kcalibrate.tables.blocks import Ending, blocks, parse
from kcalibrate.tables.cells import Locate
from kcalibrate.tables.clock import Clock, read_clocks
from kcalibrate.tables.cut_rows import cut_warning
from kcalibrate.tables.elapsed import elapsed, elapsed_from_stamps
from kcalibrate.tables.grid import Grid, Header, is_unit_row


@dataclass(frozen=True)
class Body:
    numbers: dict[str, Floats]
    texts: dict[str, pa.Array]
    locate: Locate

    def __len__(self) -> int:
        return len(next(iter((self.numbers | self.texts).values())))

    def clocks(self, name: str, file: Export, timezone: str | None = None) -> tuple[Floats, Clock]:
        """Seconds from a column's first clock time, and that time."""
        cells = self.texts[name]
        with suppress(pa.ArrowInvalid, OverflowError):
            stamps_us = pc.cast(cells, pa.timestamp("us")).cast(pa.int64()).to_numpy()
            # With no step of about an hour, the clocks were not changed meanwhile.
            steps = timezone and np.abs(np.diff(stamps_us)).max() >= 1.7e9
            return elapsed_from_stamps(stamps_us, timezone if steps else None, self.locate)
        clocks = read_clocks(cells.to_pylist(), self.locate, file.date_order)
        return elapsed(clocks, timezone, self.locate)


def read_body(
    file: Export,
    table: Table,
    numeric: Mapping[str, int],
    textual: Mapping[str, int] | None = None,
    *,
    named: bool = True,
    counted: bool = False,
) -> Body:
    """The marked row is the header if `named`, and else the first of the data.

    Where rows are `counted` to give their time, a row of empty cells is a missing sample.
    """
    after, textual = table.line - (not named), textual or {}
    body = _fast(file, table, after, numeric, textual) if table.delimiter else None
    body = body or _careful(file, table, after, numeric, textual, counted and not textual)
    if len(body) < 2:
        raise UnsupportedError(TOO_FEW_ROWS)
    return body


def _fast(
    file: Export, table: Table, after: int, numeric: Mapping[str, int], textual: Mapping[str, int]
) -> Body | None:
    """Through pyarrow, if every row is complete and plain."""
    types = {str(i): pa.float64() for i in numeric.values()}
    types |= {str(i): pa.string() for i in textual.values()}
    # A file with decimal commas fails under the point, and one with points under the comma.
    for mark in file.decimal_mark or ".,":
        numbers = {name: Collector() for name in numeric}
        texts = {name: _Texts() for name in textual}
        ending = Ending(table.delimiter, set(map(int, types)))
        try:
            for block in blocks(file.path, after, file.encoding, ending):
                read = parse(block, len(table.cells), table.delimiter, types, mark=mark)
                for name, i in numeric.items():
                    numbers[name].add(values := read[str(i)].to_numpy())
                    if not np.isfinite(values).all():
                        return None
                for name, i in textual.items():
                    texts[name].add(pc.utf8_trim_whitespace(read[str(i)]))
        except pa.ArrowInvalid:
            continue
        if ending.is_cut:
            file.warnings.append(cut_warning([0]))
        return Body(
            {name: column.array() for name, column in numbers.items()},
            {name: column.array() for name, column in texts.items()},
            lambda row: f"{file.path}, row {row + 1} of the data",
        )
    return None


class _Texts:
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


def _careful(
    file: Export,
    table: Table,
    after: int,
    numeric: Mapping[str, int],
    textual: Mapping[str, int],
    empty_rows: bool,
) -> Body:
    columns, width = {**numeric, **textual}, len(table.cells)
    rows = []
    for line, cells in file.rows_after(table, after):
        if any(cells[width:]):
            raise file.fault(f"the row has {len(cells)} cells, not {width}", line)
        if any(cells) or (empty_rows and len(cells) > 1):
            rows.append((line, cells[:width]))

    def chosen(cells: list[str]) -> list[str]:
        cells = padded(cells, width)
        return [cells[i] for i in columns.values()]

    if after == table.line and len(rows) > 1 and is_unit_row(*(chosen(c) for _, c in rows[:2])):
        del rows[0]
    if table.delimiter:
        rows = file.whole_rows(rows, set(columns.values()), counted=empty_rows)
    rows = [(line, chosen(cells)) for line, cells in rows]
    while rows and not any(rows[-1][1]):
        rows.pop()
    grid = Grid(
        Header(file.path, list(columns), after, table.delimiter),
        rows,
        stated_mark=file.decimal_mark,
    )
    return Body(
        {name: np.array(grid.numbers(name), dtype=float) for name in numeric},
        {name: pa.array(grid.text(name), pa.string()) for name in textual},
        grid.place,
    )
