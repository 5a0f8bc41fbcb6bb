"""Stacking tables, and writing them as CSV for the user."""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

ORIGIN_COLUMN = "data_origin"
_LOOKS_LIKE_A_FORMULA = re.compile(r"[=@\t\r]|[+-](?![0-9.]*$)")


def stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Tables one below the other. Empty ones have no say in the columns' types."""
    tables = list(tables)
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def write_result(
    path: str | Path, table: pd.DataFrame, *, simulated: bool, continued: bool = False
) -> None:
    """A result CSV at full precision, marked in every row if the data are simulated."""
    table = table.rename(columns=_as_text)
    for name in table.select_dtypes(exclude=["number", "bool"]):
        if risky := {
            cell: _as_text(cell) for cell in table[name].unique() if _as_text(cell) is not cell
        }:
            table[name] = table[name].replace(risky)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    labelled(table, simulated).to_csv(
        path,
        mode="a" if continued else "w",
        header=not continued,
        index=False,
        lineterminator="\n",
        encoding="utf-8",
    )


def labelled(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    table = table.reset_index(drop=True)
    return table.assign(**{ORIGIN_COLUMN: "simulated"}) if simulated else table


def _as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _LOOKS_LIKE_A_FORMULA.match(cell) else cell
