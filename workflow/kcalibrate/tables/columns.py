"""Chosen columns of a large table.

A clean CSV goes through pyarrow. Anything else takes the slow way through `read_grid`, which
gives the same values and names the line of a fault.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.names import tidy
from kcalibrate.base.storage.chunks import Collector
from kcalibrate.base.text import HEAD_BYTES, decode, read_head, read_opening
from kcalibrate.tables.blocks import Ending, blocks, parse
from kcalibrate.tables.cells import Mark, evident_marks, read_number
from kcalibrate.tables.grid import Header, HeaderFinder, Row, find_header, is_workbook, read_grid

FIRST_ROWS = 600
_MISSING = ("", "NA", "NaN")
_ISO_TIME = re.compile(rb"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d")


@dataclass(frozen=True)
class Columns:
    header: Header
    numbers: dict[str, Floats]
    texts: dict[str, list[str]]
    lines: Sequence[int]
    stamps: dict[str, Ints] = field(default_factory=dict)  # ISO times, in µs since 1970
    cut_lines: Sequence[int] = ()  # of rows that were cut short, and are left out
    header_lines: Sequence[int] = ()  # where the header comes again
    first_rows: Sequence[Row] = ()  # whole, of a workbook


def read_columns(
    path: Path,
    numeric: Sequence[str],
    textual: Sequence[str],
    missing: Collection[str] = (),
    encoding: str | None = None,
    mark: Mark | None = None,
    *,
    empty_rows: bool = False,
    stamped: str | None = None,
    counted: bool = False,
    finder: HeaderFinder | None = None,
) -> Columns:
    """Codes in `missing` that are words become NaN. Numeric codes are left to the caller.

    The textual column `stamped` comes under `stamps` instead if it has plain ISO times.
    Where rows are `counted` to give their time, one that is cut short keeps its place.
    """
    head = read_head(path)
    if mark != "," and numeric and not is_workbook(head):
        is_whole = len(head) < HEAD_BYTES
        text = decode(head, path, encoding)[0] if is_whole else read_opening(path, encoding)
        if finder:
            header = finder.in_text(finder.without_head(text))
        else:
            header = find_header(text, path, [*numeric, *textual])
        for as_stamps in dict.fromkeys([stamped, None]):
            with suppress(pa.ArrowInvalid):
                if clean := _read_clean(header, numeric, textual, as_stamps, encoding):
                    return clean
    names, labels = [*numeric, *textual], textual if counted else None
    grid = read_grid(
        path, names, encoding, mark, empty_rows=empty_rows, labels=labels, finder=finder
    )
    words = [code for code in missing if read_number(code, ".") is None]
    return Columns(
        grid.header,
        {name: np.array(grid.numbers(name, words), dtype=float) for name in numeric},
        {name: grid.text(name) for name in textual},
        [line for line, _ in grid.rows],
        cut_lines=grid.cut_lines,
        header_lines=grid.header_lines,
        first_rows=() if grid.header.delimiter else grid.rows[:FIRST_ROWS],
    )


def _read_clean(
    header: Header,
    numeric: Sequence[str],
    textual: Sequence[str],
    stamped: str | None,
    encoding: str | None,
) -> Columns | None:
    at = {name: str(header.index(name)) for name in (*numeric, *textual)}
    types = {at[name]: pa.float64() for name in numeric}
    types |= {at[name]: pa.timestamp("us") if name == stamped else pa.string() for name in textual}
    numbers = {name: Collector() for name in numeric}
    stamps, count = Collector(np.int64), 0
    texts: dict[str, list[str]] = {name: [] for name in textual if name != stamped}
    ending = Ending(header.delimiter, set(map(int, at.values())))
    for block in blocks(header.path, header.line, encoding, ending):
        table = parse(
            block, len(header.names), header.delimiter, types, missing=_MISSING, blank_lines=False
        )
        if not _is_plain(block, table, header):
            return None
        for name, collector in numbers.items():
            if table[at[name]].type != pa.float64():
                return None
            for part in table[at[name]].chunks:
                collector.add(values := part.to_numpy(zero_copy_only=False))
                if np.isinf(values).any():
                    return None
        if stamped:
            if table[at[stamped]].null_count or not (count or _ISO_TIME.search(block[:1000])):
                return None
            stamps.add(table[at[stamped]].cast(pa.int64()).to_numpy())
        for name, cells in texts.items():
            cells.extend(map(tidy, table[at[name]].to_pylist()))
        count += table.num_rows
    return Columns(
        header,
        {name: collector.array() for name, collector in numbers.items()},
        texts,
        range(header.line + 1, header.line + 1 + count),
        {stamped: stamps.array()} if stamped else {},
        [header.line + 1 + count] if ending.is_cut else [],
    )


def _is_plain(block: bytes, table: pa.Table, header: Header) -> bool:
    """A line a row, none of them empty, and no comma that could be a decimal mark."""
    if header.delimiter != "," and b"," in block:
        return False
    has_quotes, has_holes = b'"' in block, any(column.null_count for column in table.columns)
    if not (has_quotes or has_holes):
        return True
    lines = block.splitlines()
    cells = block[:100_000].decode("latin-1").replace('"', "\n").splitlines() if has_quotes else []
    empty = {b"", header.delimiter.encode() * (len(header.names) - 1)}
    return (
        len(lines) == table.num_rows and empty.isdisjoint(lines) and "," not in evident_marks(cells)
    )
