"""The columns in which an equation that was applied to the signals travels beside the features.

They are no results: `features.csv` and `minutes.csv` leave them out.
"""

from collections.abc import Mapping

_PREFIX = "the estimate of "


def estimate_column(equation: str, renamed: Mapping[str, str]) -> str:
    """Return the name of an estimate's column, in words since reasons for exclusion quote it."""
    return f"{_PREFIX}“{equation}”" + "".join(f" on “{name}”" for name in renamed.values())


def check_prefix(column: str) -> str:
    """Return the prefix of the columns that are 1 where a range or guard was broken."""
    return f"{column}: "


def is_estimate_column(name: object) -> bool:
    return str(name).startswith(f"{_PREFIX}“")
