"""Numbers as a journal's Results give them."""

from collections.abc import Iterable

import pandas as pd

from kcalibrate.report.tables.cells import Row
from kcalibrate.report.words.numbers import fixed, interval


def with_ci(row: Row, name: str, decimals: int, unit: str = "") -> str:
    """Return a statistic with its interval, as in "0.42 kcal/min (95% CI 0.10 to 0.74)"."""
    value = fixed(row[name], decimals) + (unit if unit in ("", "%") else f" {unit}")
    low, high = row[f"{name}_ci_low"], row[f"{name}_ci_high"]
    return value if pd.isna(low) else f"{value} (95% CI {interval(low, high, decimals)})"


def span(values: Iterable[float], decimals: int) -> str:
    """Return "least to greatest" of the values, or one number if the two read alike."""
    known = pd.Series(list(values), dtype=float)
    return " to ".join(dict.fromkeys(fixed(end, decimals) for end in (known.min(), known.max())))
