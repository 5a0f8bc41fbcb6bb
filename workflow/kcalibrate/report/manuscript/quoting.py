"""A result for the authors' text, named by file, row and column: `agreement | watch_a | bias`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.report.manuscript.rounding import decimals_of, is_p_value, unit_of
from kcalibrate.windows.groups import ALL
from kcalibrate.words.numbers import fixed, interval, p_phrase
from kcalibrate.words.table import Table

_COLUMN = re.compile(r"(.*?)( with ci)?(?: to (\d) decimals?)?( with ci)?", re.IGNORECASE)
_EXAMPLE = "Write file, row and column, as in {{agreement | watch | bias with CI}}."
# The columns whose interval is just `ci_low` and `ci_high`.
_WITH_PLAIN_INTERVAL = ("rmse_difference", "difference")


def quotable_tables(results: Results, tables: Iterable[Table]) -> dict[str, pd.DataFrame]:
    """Return the result tables by the names of their files, and `sample`, which has none."""
    fitted = {name: getattr(results.fitted, name) for name in ("models", "coefficients", "steps")}
    return {
        "sample": _sample(results),
        **results.statistics.tables,
        **fitted,
        **{f"tables/{table.name}": table.data for table in tables if table.data is not None},
    }


def _sample(results: Results) -> pd.DataFrame:
    people = results.traits
    row: dict[str, Any] = {"n_listed": len(results.fitted.participants), "n_analysed": len(people)}
    row["n_epochs"] = len(results.analysed)
    if people["sex"].isin(["female", "male"]).any():
        row |= {f"n_{sex}": (people["sex"] == sex).sum() for sex in ("female", "male")}
    for name, values in people.drop(columns="sex").items():
        row |= {f"mean_{name}": values.mean(), f"sd_{name}": values.std()}
        row |= {f"min_{name}": values.min(), f"max_{name}": values.max()}
    return pd.DataFrame([row])


def quoted(asked: str, tables: Mapping[str, pd.DataFrame], results: Results, place: str) -> str:
    """Return the result that a placeholder names, or raise an InputError about `place`."""
    file, *names = (" ".join(part.split()) for part in asked.split("|"))
    if not names:
        raise InputError(place, "this names no result", _EXAMPLE)
    file = file.removesuffix(".csv")
    file = f"tables/{file}" if f"tables/{file}" in tables and file not in tables else file
    if file not in tables or tables[file].empty:
        known = (name for name, table in tables.items() if len(table))
        raise InputError(place, f"this study has no results in '{file}'", suggest(file, known))
    parts = _COLUMN.fullmatch(names.pop())
    assert parts
    column, table = parts[1], tables[file]
    if column not in table:
        raise InputError(place, f"{file} has no column '{column}'", suggest(column, table.columns))
    row = _one_row(table, names, file, place)
    if pd.isna(value := row[column]) or value in ("", np.inf, -np.inf):
        remedy = "Quote another result. The report's notes may say why this one is missing."
        raise InputError(place, f"that row of {file} has no value in '{column}'", remedy)
    wants_interval = bool(parts[2] or parts[4])
    ends = _interval_of(row, column, file, place) if wants_interval else None
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str):
        is_a_model = column in ("model", "other", "reference")
        return results.labels.get(value, value) if is_a_model else value
    if is_p_value(column) and not parts[3]:
        return p_phrase(value)
    decimals = int(parts[3]) if parts[3] else decimals_of(results, file, row, column)
    if decimals is None:
        return f"{value:,.0f}"
    if not ends:
        return fixed(value, decimals)
    unit = unit_of(results, file, row, column)
    return f"{fixed(value, decimals)}{unit} (95% CI {interval(*ends, decimals)})"


def _one_row(table: pd.DataFrame, names: list[str], file: str, place: str) -> dict[str, Any]:
    """Return the row with these names: in the columns from `model` on, or given as `column=name`."""
    columns = [name for name in table if name != "refitted"]
    unused = columns[columns.index("model") :] if "model" in columns else columns
    rows = table
    for name in names:
        column, _, wanted = map(str.strip, name.partition("="))
        if not (wanted and column in table):
            if not unused:
                raise InputError(place, f"{file} has too few columns for these names", _EXAMPLE)
            column, wanted = unused[0], name
        unused = [other for other in unused if other != column]
        cells = rows[column].map(_as_name)
        if not (cells == wanted).any():
            cause = f"no row of {file} has '{wanted}' as its {column}"
            raise InputError(place, cause, suggest(wanted, cells.unique()))
        rows = rows[cells == wanted]
    if "subset" in unused and file != "subgroups" and (table["subset"] == ALL).any():
        rows = rows[rows["subset"] == ALL]  # even where one activity's row is all that is left
    if len(rows) == 1:
        return rows.to_dict("records")[0]
    column = next((name for name in [*unused, *table] if rows[name].nunique() > 1), "subset")
    choices = ", ".join((rows if len(rows) else table)[column].map(_as_name).unique()[:25])
    remedy = f"Name its {column} too, as `{column}=...`. Choose from: {choices}."
    raise InputError(place, f"{len(rows)} rows of {file} fit, and not one", remedy)


def _as_name(cell: object) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _interval_of(row: dict[str, Any], column: str, file: str, place: str) -> tuple[float, float]:
    """Return the 95% interval that the manuscript gives with this result."""
    names = [f"{column}_ci_{end}" for end in ("low", "high")]
    if file == "coefficients" and column == "estimate":
        names = ["ci_low_cr2", "ci_high_cr2"]
    elif file in ("standings", "comparisons", "pairwise") and column in _WITH_PLAIN_INTERVAL:
        names = ["ci_low", "ci_high"]
    low, high = (row.get(name, np.nan) for name in names)
    is_untested = column == "bias" and row.get("bias_is_fitted") is True
    if is_untested or pd.isna(low) or pd.isna(high):
        why = ", since the model was fitted to these people" if is_untested else ""
        raise InputError(
            place,
            f"that {column} has no interval{why}",
            "Remove `with CI`, or quote each end's own column.",
        )
    return low, high
