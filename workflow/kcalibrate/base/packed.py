"""A table too long to hold, such as a cohort's minutes, kept as compressed parts.

A packed table is an ordinary table with a row for each part, so it is stacked and stored like any
other. It takes about a twentieth of the memory, and work on it unpacks one part at a time. No
participant's minutes are divided between parts; predictions have a part for each `model`.
"""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 50_000  # a part of minutes is filled with participants until it has this many


def from_parquet(source: object) -> pd.DataFrame:
    """Twice as fast for small tables as `pd.read_parquet`, which sets up a dataset."""
    with pq.ParquetFile(source) as file:
        return file.read().to_pandas()


def pack(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    rows = [(len(part), part.to_parquet(index=False, compression="zstd")) for part in parts]
    return pd.DataFrame(rows, columns=["rows", "content"])


def unpack(packed: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Each part has an index from 0."""
    return (from_parquet(pa.BufferReader(content)) for content in packed["content"])


def columns_of(packed: pd.DataFrame) -> list[str]:
    """Those of the first part, which is not unpacked for them."""
    return pq.read_schema(pa.BufferReader(packed["content"].iloc[0])).names


def row_count(packed: pd.DataFrame) -> int:
    return int(packed["rows"].sum())


def filled_columns(packed: pd.DataFrame) -> set[str]:
    """Those with a value in any row."""
    return {name for part in unpack(packed) for name in part.columns[part.notna().any()]}


def regrouped(packed: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The same rows in parts of the usual size, each with the columns of all."""
    packed = packed[packed["rows"] > 0] if row_count(packed) else packed[:1]
    columns = list(dict.fromkeys(name for part in unpack(packed) for name in part))
    for _, neighbours in packed.groupby((packed["rows"].cumsum() - packed["rows"]) // ROWS):
        yield pd.concat(unpack(neighbours), ignore_index=True).reindex(columns=columns)


def with_columns(packed: pd.DataFrame, others: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The others are packed in the same parts."""
    rows = zip(*map(unpack, (packed, *others)), strict=True)
    return pack(
        first.assign(**{name: part[name] for part in more for name in part})
        for first, *more in rows
    )
