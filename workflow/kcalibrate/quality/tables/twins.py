"""Rows of numbers that are equal, where chance would hardly make them so."""

from typing import Any

import numpy as np
import pandas as pd

_BY_CHANCE = 0.002
_FOR_CORRELATION = 3  # columns that go together match more often than their product says
_FINEST = 6  # decimals


def twins(table: pd.DataFrame, kinds: pd.Series | None = None) -> list[list[Any]]:
    """Each set of equal rows, by index. Rows of one kind, such as an activity, are more alike."""
    table = table.dropna(how="all")
    repeated = table[table.duplicated(keep=False)]
    if repeated.empty:
        return []
    from scipy.special import pdtrc

    groups = [table] if kinds is None else [rows for _, rows in table.groupby(kinds)]
    expected = _FOR_CORRELATION * sum(map(_expected_pairs, groups))
    if pdtrc(repeated.duplicated().sum() - 1, expected) > _BY_CHANCE:
        return []
    sets = repeated.groupby(list(repeated), dropna=False, sort=False)
    return [list(rows.index) for _, rows in sets]


def _expected_pairs(table: pd.DataFrame) -> float:
    distinct = table.drop_duplicates()
    chance = np.prod([_chance_of_a_match(distinct[name].dropna()) for name in table])
    return float(chance * len(table) * (len(table) - 1) / 2)


def _chance_of_a_match(values: pd.Series) -> float:
    """Return the chance that two values match: as seen, or as for a rounded normal if higher."""
    if len(values) < 2 or not (sd := values.std()) > 0:
        return 1
    counts = values.value_counts()
    seen = (counts * (counts - 1)).sum() / (len(values) * (len(values) - 1))
    return float(min(1, max(seen, rounding_of(values) / (2 * np.sqrt(np.pi) * sd))))


def rounding_of(values: pd.Series) -> float:
    """Return the last decimal place that the values use, such as 0.1."""
    return 10.0 ** -next(
        (d for d in range(_FINEST) if np.allclose(values, values.round(d), 0)), _FINEST
    )
