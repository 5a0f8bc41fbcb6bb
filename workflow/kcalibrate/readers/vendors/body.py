"""The rows below a vendor's header, as columns by their position."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.vendors.export import TOO_FEW_ROWS, Export, Table
from kcalibrate.tables.clock import Clock, read_clocks
from kcalibrate.tables.columns import Columns, read_columns
from kcalibrate.tables.cut_rows import cut_warning
from kcalibrate.tables.elapsed import elapsed, elapsed_from_stamps
from kcalibrate.tables.header import Header


@dataclass(frozen=True)
class Body(Columns):
    def clocks(self, name: str, file: Export, timezone: str | None = None) -> tuple[Floats, Clock]:
        """Return the seconds from a column's first clock time, and that time."""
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
    """Return the columns at these positions, from below the marked row; or, unless `named`, from it.

    Where rows are `counted` to give their time, a row of empty cells is a missing sample.
    """
    textual = textual or {}
    counted = counted and not textual
    line = table.line if named else table.line - 1
    # Without its names, the header of a second export that was joined on is refused as data.
    header = Header(
        table.page, [""] * len(table.cells), line, table.delimiter, {**numeric, **textual}
    )
    columns = read_columns(
        header, [*numeric], [*textual], mark=file.decimal_mark, empty_rows=counted, counted=counted
    )
    if columns.cut_lines:
        file.warnings.append(cut_warning(columns.cut_lines))
    count = len(columns)
    while count and _is_empty(columns, count - 1):  # a footer in a column that is not read
        count -= 1
    if count < 2:
        raise UnsupportedError(TOO_FEW_ROWS)
    return Body(
        header,
        {name: values[:count] for name, values in columns.numbers.items()},
        {name: cells[:count] for name, cells in columns.texts.items()},
        columns.lines[:count],
    )


def _is_empty(columns: Columns, row: int) -> bool:
    has_text = any(cells[row].as_py() for cells in columns.texts.values())
    return not has_text and all(np.isnan(values[row]) for values in columns.numbers.values())
