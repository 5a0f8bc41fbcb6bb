"""Stacking tables, and writing them as CSV for the user."""

from collections.abc import Container, Iterable
from pathlib import Path

import pandas as pd

from kcalibrate.base.names import natural_order
from kcalibrate.base.storage.chunks import pieces
from kcalibrate.base.storage.csv_text import content_of, csv_lines, header_line

ORIGIN_COLUMN = "data_origin"
_ROWS_AT_ONCE = 2**13  # whose text takes some megabytes


def stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Put tables one below the other. Empty ones have no say in the columns' types."""
    tables = list(tables)
    filled = [table for table in tables if len(table)] or tables[:1]
    return pd.concat(filled, ignore_index=True) if filled[1:] else filled[0].reset_index(drop=True)


def by_participant(table: pd.DataFrame, *then: str, natural: Container[str] = ()) -> pd.DataFrame:
    """Sort by participant, P2 before P10, and `then` by columns, the `natural` ones in that way."""

    def rank(column: pd.Series) -> pd.Series:
        if column.name != "participant" and column.name not in natural:
            return column
        return column.map({n: i for i, n in enumerate(sorted(column.unique(), key=natural_order))})

    return table.sort_values(["participant", *then], key=rank, kind="stable")


def write_result(
    path: str | Path, table: pd.DataFrame, *, simulated: bool, continued: bool = False
) -> None:
    """Write a result CSV at full precision, marked in every row if the data are simulated."""
    table = labelled(table, simulated)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with Path(path).open("ab" if continued else "wb") as file:
        file.write(b"" if continued else header_line(table))
        for rows in pieces(len(table) if len(table.columns) else 0, _ROWS_AT_ONCE):
            file.write(content_of(csv_lines(table.iloc[rows])))


def labelled(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    table = table.reset_index(drop=True)
    return table.assign(**{ORIGIN_COLUMN: "simulated"}) if simulated else table
