"""A large text table, parsed by pyarrow one block of lines at a time."""

import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from kcalibrate.base import limits
from kcalibrate.base.text import decode, head_encoding, opened, read_bytes, read_head
from kcalibrate.tables.cut_rows import ROWS_COMPARED, cut_lines
from kcalibrate.tables.pages import split_rows

BLOCK_BYTES = 16 * limits.MIB
_ENDING_BYTES = 2**16
_MISSING = ("", "NA", "NaN")
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|$)")


@dataclass
class Ending:
    """Judges a file's last row, so that a cut there does not send a long file the slow way."""

    delimiter: str
    used: Collection[int]
    is_cut: bool = False

    def whole_rows(self, block: bytes, path: Path) -> bytes:
        """Return the last block, which ends without a line break, less a row that is cut short."""
        lines = block[-_ENDING_BYTES:].splitlines()
        if len(block) > _ENDING_BYTES:
            del lines[0]  # of which only the end was taken
        text = b"\n".join(lines[-ROWS_COMPARED - 1 :]).decode("latin-1")
        if text.rstrip().endswith(("```", "~~~")):  # a Markdown fence, for the careful reader
            return block
        rows = [row for row in split_rows(text, self.delimiter, path) if any(row[1])]
        self.is_cut = text.count("\n") + 1 in cut_lines(rows, self.used, text)
        return block[: -len(lines[-1])].rstrip(b"\r\n") if self.is_cut else block


def blocks(path: Path, after_lines: int, encoding: str | None, ending: Ending) -> Iterator[bytes]:
    """Yield blocks of whole lines, without the padding or the cut row at the end of the file."""
    size = path.stat().st_size
    with opened(path) as raw:
        file = raw
        if head_encoding(read_head(path)) in ("utf_16", "utf_32"):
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
            if len(following) < min(_ENDING_BYTES, BLOCK_BYTES):  # too few rows to judge by
                block += following
                continue
            yield block
            block = following
        last = block.rstrip(b"\r\n\x1a\0")
        is_closed = block[len(last) : len(last) + 1] in (b"\r", b"\n")
        yield last if is_closed else ending.whole_rows(last, path)


def parse(
    block: bytes, width: int, delimiter: str, types: Mapping[str, pa.DataType], mark: str
) -> pa.Table:
    """Return the columns in `types`, named by their position. Raises `pa.ArrowInvalid`."""
    if b"\0" in block:  # in a column that is not read, they could hide lost rows
        raise pa.ArrowInvalid("NUL bytes")
    return pyarrow.csv.read_csv(
        pa.BufferReader(block),
        pyarrow.csv.ReadOptions(
            column_names=[str(i) for i in range(width)], use_threads=len(block) > limits.MIB
        ),
        pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=types,
            include_columns=list(types),
            null_values=_MISSING,
            decimal_point=mark,
        ),
    )
