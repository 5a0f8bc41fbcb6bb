"""The cells that several tables make of a row of agreement.csv."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import pandas as pd

from kcalibrate.report.words.numbers import BLANK, fixed, with_interval

Row = Mapping[str, Any]


def estimate_cell(row: Row, name: str, decimals: int) -> str:
    return with_interval(row[name], row[f"{name}_ci_low"], row[f"{name}_ci_high"], decimals)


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
