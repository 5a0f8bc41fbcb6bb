"""Tables on disk: Parquet between stages, CSV for the user."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pandas as pd

from kcalibrate.base.packed import from_parquet, unpack

Tables = dict[str, pd.DataFrame]

RESULT_TABLES = (
    *("participants", "features", "exclusions", "notes", "models", "coefficients", "steps"),
    *(
        "predictions",
        "agreement",
        "individual",
        "comparisons",
        "subgroups",
        "classes",
        "minutes",
        "days",
        "free_living",
        "quality",
    ),
)
ORIGIN_COLUMN = "data_origin"
_LOOKS_LIKE_A_FORMULA = re.compile(r"[=@\t\r]|[+-](?![0-9.]*$)")


def write_tables(folder: str | Path, tables: Mapping[str, pd.DataFrame]) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_parquet(Path(folder, f"{name}.parquet"), index=False)


def read_tables(*folders: str | Path) -> Tables:
    """The tables in these folders; those of one name are stacked."""
    return stack_tables(
        {path.stem: from_parquet(path) for path in sorted(Path(folder).glob("*.parquet"))}
        for folder in folders
    )


def stack_tables(bundles: Iterable[Tables]) -> Tables:
    parts: dict[str, list[pd.DataFrame]] = {}
    for bundle in bundles:
        for name, table in bundle.items():
            parts.setdefault(name, []).append(table)
    return {name: stack(tables) for name, tables in parts.items()}


def stack(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Tables one below the other. Empty ones have no say in the columns' types."""
    tables = list(tables)
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)


def parts_of(tables: Tables, name: str) -> Iterator[pd.DataFrame]:
    """A table, which may be there only as `packed_<name>`."""
    return iter([tables[name]]) if name in tables else unpack(tables[f"packed_{name}"])


def write_results(paths: Iterable[str], tables: Tables) -> None:
    """To each path that ends in `<name>.csv`, the table of that name."""
    for path in map(Path, paths):
        if path.suffix == ".csv":
            for i, part in enumerate(parts_of(tables, path.stem)):
                write_result(path, part, simulated=is_simulated(tables), continued=i > 0)


def is_simulated(tables: Tables) -> bool:
    return bool(tables["about"]["simulated"].iloc[0])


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
