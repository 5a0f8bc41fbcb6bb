"""A table as the lines of a CSV file: the text that pandas would write, many times faster.

Arrow's own writer would turn 1.0 into 1 and True into true, and so change what readers make of a column.
"""

import itertools
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from kcalibrate.base.runs import Runs, begins_a_run

_TEXT = pa.large_string()
_LOOKS_LIKE_A_FORMULA = re.compile(r"[=@\t\r]|[+-](?![0-9.]*$)")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_WITHOUT_EXPONENT = (1e-4, 1e9)  # in Arrow and in Python alike
_LONG_RUN = 16
_FEW_CELLS = 50  # which are written sooner one by one


def header_line(table: pd.DataFrame) -> bytes:
    return f"{','.join(map(_cell, table.columns))}\n".encode()


def csv_lines(table: pd.DataFrame) -> pa.Array:
    """Return the text of each row, with its line end."""
    columns = [column for _, column in table.items()]
    if len(columns) == 1:  # an empty line would be passed over
        cells = _cells(columns[0])
        return _joined([pc.if_else(pc.equal(cells, ""), pa.scalar('""', _TEXT), cells)], "\n")
    changes = [(c, None if c.dtype == object else begins_a_run(_bits(c))) for c in columns]
    fields = []
    # Neighbours that seldom change, such as a person's traits, are put into words once for each run.
    for is_steady, group in itertools.groupby(changes, lambda pair: _is_seldom(pair[1])):
        neighbours, begins = zip(*group, strict=True)
        if is_steady:
            runs = Runs.beginning_at(np.logical_or.reduce(begins))
            once = _joined([_cells(column.iloc[runs.firsts]) for column in neighbours])
            fields.append(once.take(runs.spread(np.arange(len(once)))))
        else:
            fields += map(_cells, neighbours)
    return _joined([*fields[:-1], _joined(fields[-1:], "\n")])


def content_of(lines: pa.Array) -> pa.Buffer:
    """Return the bytes of these lines, without a copy."""
    if not len(lines):
        return pa.py_buffer(b"")
    _, offsets, text = lines.buffers()
    first, last = np.frombuffer(offsets, np.int64)[[lines.offset, lines.offset + len(lines)]]
    return text.slice(first, last - first)


def _is_seldom(begins: np.ndarray | None) -> bool:
    return begins is not None and _LONG_RUN * int(np.count_nonzero(begins)) < len(begins)


def _bits(column: pd.Series) -> np.ndarray | pd.Series:
    """Return floats as integers, so that one NaN equals another, and 0.0 differs from -0.0."""
    return column.to_numpy().view(f"i{column.dtype.itemsize}") if _is_float(column) else column


def _is_float(column: pd.Series) -> bool:
    return column.dtype in (np.float32, np.float64)


def _joined(fields: list[pa.Array], end: str = "") -> pa.Array:
    if end:
        return pc.binary_join_element_wise(*fields, pa.scalar("", _TEXT), pa.scalar(end, _TEXT))
    return pc.binary_join_element_wise(*fields, pa.scalar(",", _TEXT))


def _cells(column: pd.Series) -> pa.Array:
    # Among objects, 1, 1.0 and True would pass for one value.
    if column.dtype == object or len(column) < _FEW_CELLS:
        values = column.to_numpy() if _is_float(column) else column
        return pa.array(list(map(_cell, values)), _TEXT)
    codes, distinct = pd.factorize(_bits(column), use_na_sentinel=False)
    if column.dtype == np.float64:
        return _numbers(distinct.view(np.float64)).take(codes)
    values = distinct.view(column.dtype) if _is_float(column) else distinct.array
    return pa.array(list(map(_cell, values)), _TEXT).take(codes)


def _numbers(values: np.ndarray) -> pa.Array:
    """Write numbers with the fewest digits that give the same number again."""
    texts = pc.cast(values, _TEXT)
    size = np.abs(values)
    is_usual = (size >= _WITHOUT_EXPONENT[0]) & (size < _WITHOUT_EXPONENT[1])
    with np.errstate(invalid="ignore"):
        is_whole = is_usual & (values == np.rint(values))
    texts = pc.if_else(is_whole, _joined([texts], ".0"), texts)
    others = pa.array(list(map(_cell, values[~is_usual].tolist())), _TEXT)
    return pc.replace_with_mask(texts, ~is_usual, others)


def _cell(value: object) -> str:
    """Write one cell. An apostrophe keeps a spreadsheet from running a text as a formula."""
    if pd.isna(value) is True:
        return ""
    text = (
        f"'{value}" if isinstance(value, str) and _LOOKS_LIKE_A_FORMULA.match(value) else str(value)
    )
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text
