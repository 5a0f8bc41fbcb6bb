"""A table too long to hold, such as a batch's minutes, kept as compressed parts.

A packed table is an ordinary table with a row for each part, so it is stacked and stored like any
other. Work on it unpacks one part at a time. Minutes have a part for each `participant`, and
predictions one for each `model`.
"""

from collections.abc import Iterable, Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

_COMPRESSED = pa.ipc.IpcWriteOptions(compression=pa.Codec("zstd", -1), use_threads=False)


def from_parquet(source: object) -> pd.DataFrame:
    """Read a table; a small one twice as fast as `pd.read_parquet`, which sets up a dataset."""
    with pq.ParquetFile(source) as file:
        table = file.read(use_threads=False).to_pandas(use_threads=False)
    give_back_memory()  # else Arrow keeps as much again as the table takes
    return table


def give_back_memory() -> None:
    """Return freed memory to the system. In a job that is also numpy's, whose pool Arrow shares."""
    pa.default_memory_pool().release_unused()


def pack(parts: Iterable[pd.DataFrame | pa.Table]) -> pd.DataFrame:
    return pd.DataFrame(
        [(len(part), _content(part)) for part in parts], columns=["rows", "content"]
    )


def _content(part: pd.DataFrame | pa.Table) -> bytes:
    if isinstance(part, pd.DataFrame):
        part = pa.Table.from_pandas(part, preserve_index=False, nthreads=1)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, part.schema, options=_COMPRESSED) as stream:
        stream.write_table(part)
    return sink.getvalue().to_pybytes()


def unpack(packed: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield the parts, each with an index from 0."""
    return (pa.ipc.open_stream(content).read_pandas() for content in packed["content"])


def unpack_as_one(packed: pd.DataFrame) -> pd.DataFrame:
    """Return all parts as one table, with the columns of them all."""
    parts = [pa.ipc.open_stream(content).read_all() for content in packed["content"]]
    whole = pa.concat_tables(parts, promote_options="permissive").combine_chunks()
    return whole.to_pandas(use_threads=False, split_blocks=True)


def columns_of(packed: pd.DataFrame) -> list[str]:
    """Return the columns of the first part, without unpacking it."""
    return pa.ipc.open_stream(packed["content"].iloc[0]).schema.names
