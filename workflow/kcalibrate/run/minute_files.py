"""minutes.csv, or its Parquet parts: each batch writes its own, and one job puts them together."""

import csv
import json
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from kcalibrate.base.names import natural_order
from kcalibrate.base.runs import Runs
from kcalibrate.base.storage.csv_text import content_of, csv_lines, header_line
from kcalibrate.base.storage.store import labelled
from kcalibrate.daily.batch import Write
from kcalibrate.run.destinations import MINUTE_PARTS

MINUTES_CSV = "minutes.csv"
_TEXT, _INDEX, _PARQUET = "minutes.lz4", "minutes.json", "minutes.parquet"  # in a batch's folder
_CODEC = pa.Codec("lz4_raw")


@contextmanager
def writing_minutes(folder: Path, form: str, *, simulated: bool) -> Iterator[Write | None]:
    """Give a function that writes a batch's minutes in this form, or None for `none`."""
    if form == "none":
        yield None
        return
    with ExitStack() as files:
        writer = (_CsvText if form == "csv" else _ParquetPart)(folder, files)
        columns: list[str] = []

        def write(minutes: pd.DataFrame) -> None:
            columns[:] = columns or minutes.columns  # a model that fails takes its columns along
            writer.write(labelled(minutes.reindex(columns=columns), simulated))

        yield write


class _CsvText:
    """Stores each person's lines apart, since people of all batches take turns in minutes.csv."""

    def __init__(self, folder: Path, files: ExitStack) -> None:
        self._file = files.enter_context((folder / _TEXT).open("wb"))
        self._header = ""
        self._people: list[tuple[str, int, int, int]] = []
        files.callback(self._write_index, folder / _INDEX)

    def write(self, minutes: pd.DataFrame) -> None:
        self._header, lines = header_line(minutes).decode(), csv_lines(minutes)
        for rows in Runs.of(minutes["participant"]).slices():
            text, at = content_of(lines[rows]), self._file.tell()
            size = self._file.write(_CODEC.compress(text))
            self._people.append((minutes["participant"].iloc[rows.start], at, size, len(text)))

    def _write_index(self, path: Path) -> None:
        path.write_text(json.dumps([self._header, self._people]), encoding="utf-8")


class _ParquetPart:
    def __init__(self, folder: Path, files: ExitStack) -> None:
        self._path, self._files = folder / _PARQUET, files
        self._file: pq.ParquetWriter | None = None

    def write(self, minutes: pd.DataFrame) -> None:
        table = pa.Table.from_pandas(minutes, preserve_index=False, nthreads=1)
        if not self._file:
            file = pq.ParquetWriter(self._path, table.schema, compression="zstd")
            self._file = self._files.enter_context(file)
        self._file.write_table(table.cast(self._file.schema))


def gather_minutes(batches: Iterable[Path], results: Path, unused: Collection[str]) -> None:
    """Put the batches' minutes together in `results`, without the `unused` columns."""
    batches = list(batches)
    if texts := [folder for folder in batches if (folder / _INDEX).exists()]:
        _gather_csv(texts, results / MINUTES_CSV, unused)
    parts = [path for folder in batches if (path := folder / _PARQUET).exists()]
    for number, part in enumerate(parts, start=1):
        (results / MINUTE_PARTS).mkdir(exist_ok=True)
        _copy_part(part, results / MINUTE_PARTS / f"part{number:05}.parquet", unused)


class _Lines(NamedTuple):
    """Where one person's compressed lines lie in a batch's file."""

    order: object
    folder: Path
    header: str
    at: int
    size: int
    text_size: int

    def text(self) -> bytes:
        with (self.folder / _TEXT).open("rb") as file:
            file.seek(self.at)
            return _CODEC.decompress(file.read(self.size), self.text_size)


def _gather_csv(batches: list[Path], path: Path, unused: Collection[str]) -> None:
    people = []
    for folder in batches:
        header, theirs = json.loads((folder / _INDEX).read_bytes())
        people += [_Lines(natural_order(name), folder, header, *place) for name, *place in theirs]
    people.sort()
    header = people[0].header
    with path.open("wb") as file:
        file.write(_without_columns(unused, header, header.encode()))
        for lines in people:
            file.write(_without_columns(unused, lines.header, lines.text()))


def _without_columns(unused: Collection[str], header: str, text: bytes) -> bytes:
    """Return the lines without these cells, three times faster than `csv` reads and writes them."""
    if not unused:
        return text
    is_kept = np.array([name not in unused for name in next(csv.reader([header]))])
    signs = np.frombuffer(text, np.uint8).copy()
    is_quoted = np.logical_xor.accumulate(signs == ord('"'))
    cell_ends = np.flatnonzero(((signs == ord(",")) | (signs == ord("\n"))) & ~is_quoted)
    ends_by_row = cell_ends.reshape(-1, len(is_kept))
    signs[ends_by_row[:, is_kept][:, -1]] = ord("\n")
    cell_sizes = np.diff(cell_ends, prepend=-1)
    return signs[np.tile(is_kept, len(ends_by_row)).repeat(cell_sizes)].tobytes()


def _copy_part(source: Path, target: Path, unused: Collection[str]) -> None:
    if not unused:
        shutil.copyfile(source, target)
        return
    with pq.ParquetFile(source) as whole:
        schema = pa.schema([field for field in whole.schema_arrow if field.name not in unused])
        with pq.ParquetWriter(target, schema, compression="zstd") as file:
            for group in range(whole.num_row_groups):
                file.write_table(whole.read_row_group(group, schema.names))
