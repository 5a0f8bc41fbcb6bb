"""A large text table, parsed by pyarrow one block of lines at a time."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from kcalibrate.base import limits
from kcalibrate.base.text import decode, is_wide, opened, read_bytes, read_head

BLOCK_BYTES = 16 * limits.MIB
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|$)")


def blocks(path: Path, after_lines: int, encoding: str | None) -> Iterator[bytes]:
    """Whole lines. Line ends and padding at the end of the file are dropped."""
    size = path.stat().st_size
    with opened(path) as raw:
        file = raw
        if is_wide(read_head(path)):
            file = io.BytesIO(decode(read_bytes(path), path, encoding)[0].encode())
        block, at = file.read(2**20) + file.readline(), 0
        for _ in range(after_lines):
            at = line.end() if (line := _LINE.match(block, at)) else at
        block = block[at:]
        while following := file.read(BLOCK_BYTES) + file.readline():
            limits.refuse_larger(
                file.tell(), limits.unpacked_limit(size), path, "unpacked, the file"
            )
            if following[0] in b"\r\n\x1a\0" and not following.strip(b"\r\n\x1a\0"):
                continue
            yield block
            block = following
        yield block.rstrip(b"\r\n\x1a\0")


def parse(
    block: bytes,
    width: int,
    delimiter: str,
    types: Mapping[str, pa.DataType],
    *,
    missing: Sequence[str] = (),
    mark: str = ".",
    blank_lines: bool = True,
) -> pa.Table:
    """The columns in `types`, named by their position. Raises `pa.ArrowInvalid`."""
    return pyarrow.csv.read_csv(
        pa.BufferReader(block),
        pyarrow.csv.ReadOptions(column_names=[str(i) for i in range(width)]),
        pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=blank_lines),
        pyarrow.csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=missing, decimal_point=mark
        ),
    )
