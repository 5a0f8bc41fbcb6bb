"""Applying an equation of the catalogue."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.catalogue.equations import Equation
from kcalibrate.catalogue.expression import evaluate


def apply_equation(equation: Equation, table: pd.DataFrame, renamed: Mapping[str, str]) -> Floats:
    values = {
        name: table[column].to_numpy(float) for name, column in equation.columns(renamed).items()
    }
    return _evaluated(equation, values, len(table))


def _evaluated(equation: Equation, values: dict[str, Floats], size: int) -> Floats:
    always = np.ones(size, bool)
    with np.errstate(all="ignore"):  # a piece may be undefined where it does not hold
        for name, part in equation.where.items():
            values = values | {
                name: evaluate(part, values)
                if isinstance(part, str)
                else _evaluated(part, values, size)
            }
        estimate = np.select(
            [always & (evaluate(piece.when or "1", values) != 0) for piece in equation.pieces],
            [evaluate(piece.value, values) for piece in equation.pieces],
            np.nan,
        )
        estimate = np.clip(estimate, equation.floor, None)
        estimate = evaluate(equation.then or "value", values | {"value": estimate})
    return np.where(np.isfinite(estimate), estimate, np.nan)


def outside_its_ranges(
    equation: Equation, table: pd.DataFrame, renamed: Mapping[str, str]
) -> pd.DataFrame:
    """A column for each range that the table lets us check."""
    outside, columns = pd.DataFrame(index=table.index), equation.columns(renamed)
    for name, (low, high) in equation.ranges.items():
        if (column := columns.get(name, name)) in table and pd.api.types.is_numeric_dtype(
            table[column]
        ):
            outside[column] = table[column].notna() & (
                table[column].clip(low, high) != table[column]
            )
    return outside
