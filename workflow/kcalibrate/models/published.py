"""Applying an equation of the catalogue."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.arrays import Floats
from kcalibrate.catalogue.equations import Equation
from kcalibrate.catalogue.expression import evaluate


def apply_equation(equation: Equation, table: pd.DataFrame, renamed: Mapping[str, str]) -> Floats:
    values = {name: table[own].to_numpy(float) for name, own in equation.columns(renamed).items()}
    always = np.ones(len(table), bool)
    with np.errstate(all="ignore"):  # a piece may be undefined where it does not hold
        estimate = np.select(
            [evaluate(piece.when, values) if piece.when else always for piece in equation.pieces],
            [evaluate(piece.value, values) for piece in equation.pieces],
            np.nan,
        )
    return np.where(np.isfinite(estimate), np.clip(estimate, equation.floor, None), np.nan)
