"""Chosen columns of a large table.

A clean CSV goes through pyarrow. Anything else takes the slow way through `read_grid`, which
gives the same values and names the line of a fault.
"""

import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from kcalibrate.arrays import Floats
from kcalibrate.names import tidy
from kcalibrate.readers.cells import Mark, evident_marks, read_number
from kcalibrate.readers.grid import find_header, is_workbook, read_grid
from kcalibrate.readers.text import decode, read_bytes


@dataclass(frozen=True)
class Columns:
    path: Path
    numbers: dict[str, Floats]
    texts: dict[str, list[str]]
    lines: Sequence[int]


def read_columns(
    path: Path,
    numeric: Sequence[str],
    textual: Sequence[str],
    missing: Collection[str] = (),
    encoding: str | None = None,
    mark: Mark | None = None,
    *,
    empty_rows: bool = False,
) -> Columns:
    """Codes in `missing` that are words become NaN. Numeric codes are left to the caller."""
    if mark != "," and (clean := _read_clean(path, numeric, textual, encoding)):
        return clean
    grid = read_grid(path, [*numeric, *textual], encoding, mark, empty_rows=empty_rows)
    words = [code for code in missing if read_number(code, ".") is None]
    return Columns(
        path,
        {name: np.array(grid.numbers(name, words), dtype=float) for name in numeric},
        {name: grid.text(name) for name in textual},
        [line for line, _ in grid.rows],
    )


def _read_clean(
    path: Path, numeric: Sequence[str], textual: Sequence[str], encoding: str | None
) -> Columns | None:
    data = read_bytes(path)
    if is_workbook(data) or not numeric:
        return None
    text, _ = decode(data, path, encoding)
    header = find_header(text, path, [*numeric, *textual])
    *_, body = parts = text.split("\n", header.line)
    body = body.rstrip("\n")
    # A comma that is no delimiter may be a decimal mark, and 1.234 then a thousand.
    has_commas = '"' in body if header.delimiter == "," else "," in body
    if has_commas and "," in evident_marks(body[:100_000].replace('"', "\n").split("\n")):
        return None
    if len(parts) <= header.line or (has_commas and header.delimiter != ","):
        return None
    at = {name: str(header.index(name)) for name in (*numeric, *textual)}
    types = {at[name]: pa.float64() for name in numeric}
    types |= {at[name]: pa.string() for name in textual}
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(body.encode()),
            pyarrow.csv.ReadOptions(column_names=[str(i) for i in range(len(header.names))]),
            pyarrow.csv.ParseOptions(delimiter=header.delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=types, include_columns=list(types), null_values=["", "NA", "NaN"]
            ),
        )
    except pa.ArrowInvalid:
        return None
    numbers = {name: table[at[name]].to_numpy() for name in numeric}
    if (
        table.num_rows != body.count("\n") + 1
        or f"\n{header.delimiter * (len(header.names) - 1)}\n" in f"\n{body}\n"
        or any(values.dtype != float or np.isinf(values).any() for values in numbers.values())
    ):
        return None
    texts = {name: [tidy(cell) for cell in table[at[name]].to_pylist()] for name in textual}
    return Columns(path, numbers, texts, range(header.line + 1, header.line + 1 + table.num_rows))
