"""The cells and phrases that tables and sentences make of a row of agreement.csv."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import pandas as pd

from kcalibrate.words.numbers import BLANK, fixed, interval, with_interval

Row = Mapping[str, Any]


def estimate_cell(row: Row, name: str, decimals: int) -> str:
    return with_interval(row[name], row[f"{name}_ci_low"], row[f"{name}_ci_high"], decimals)


def with_ci(row: Row, name: str, decimals: int, unit: str = "") -> str:
    """Return a statistic for a sentence, as in "0.42 kcal/min (95% CI 0.10 to 0.74)"."""
    value = fixed(row[name], decimals) + (unit if unit in ("", "%") else f" {unit}")
    low, high = row[f"{name}_ci_low"], row[f"{name}_ci_high"]
    return value if pd.isna(low) else f"{value} (95% CI {interval(low, high, decimals)})"


def size_cell(row: Row) -> str:
    return f"{row['n']:,.0f} ({row['n_participants']:,.0f})"


def mean_and_sd(mean: float, sd: float, decimals: int) -> str:
    if pd.isna(mean):
        return BLANK
    return fixed(mean, decimals) + ("" if pd.isna(sd) else f" ± {fixed(sd, decimals)}")


def bias_cell(row: Row, decimals: int) -> str:
    if row["bias_is_fitted"]:
        return f"{fixed(row['bias'], decimals)} (fitted)"
    return estimate_cell(row, "bias", decimals)


_CELLS: dict[str, Callable[[Row, int], str]] = {
    "Epochs (people)": lambda row, _: size_cell(row),
    "Bias": lambda row, decimals: fixed(row["bias"], decimals),
    "Bias (95% CI)": bias_cell,
    "Limits": lambda row, decimals: interval(row["loa_low"], row["loa_high"], decimals),
    "Lower limit (95% CI)": lambda row, decimals: estimate_cell(row, "loa_low", decimals),
    "Upper limit (95% CI)": lambda row, decimals: estimate_cell(row, "loa_high", decimals),
    "MAPE, % (95% CI)": lambda row, _: estimate_cell(row, "mape", 1),
    "RMSE": lambda row, decimals: fixed(row["rmse"], decimals),
    "RMSE (95% CI)": lambda row, decimals: estimate_cell(row, "rmse", decimals),
}
_CELLS["Limits of agreement"] = _CELLS["Limits"]


def cells_of(row: Row, decimals: int, *headings: str) -> dict[str, str]:
    """Return a row's cells under these headings, each of which reads alike in all tables."""
    return {heading: _CELLS[heading](row, decimals) for heading in headings}


def fitted_caption(rows: pd.DataFrame) -> str:
    if not rows["bias_is_fitted"].any():
        return ""
    return " A bias marked “fitted” is near zero because the model was fitted to these data."


def without_repeats(rows: list[dict[str, str]], *columns: str) -> list[dict[str, str]]:
    """Return the rows with `columns` blank wherever the first of them repeats the row above."""
    shown = rows[:1]
    for above, row in pairwise(rows):
        is_repeat = row[columns[0]] == above[columns[0]]
        shown.append(row | dict.fromkeys(columns, "") if is_repeat else row)
    return shown
