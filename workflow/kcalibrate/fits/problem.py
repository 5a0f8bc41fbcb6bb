"""What every way of fitting takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.config.model import Model
from kcalibrate.fits.design import Design


@dataclass(frozen=True)
class Problem:
    """A model and the epochs at hand. A fit is given only the training epochs."""

    model: Model
    design: Design
    y: Floats
    table: pd.DataFrame

    def take(self, rows: Mask) -> Self:
        design = replace(self.design, x=self.design.x[rows])
        return replace(self, design=design, y=self.y[rows], table=self.table[rows])

    @property
    def groups(self) -> Ints:
        """Each epoch's participant, numbered from 0."""
        return pd.factorize(self.table["participant"])[0]


@dataclass(frozen=True)
class Fit:
    predict: Callable[[Problem], Floats]
    # Put off until asked for, since the folds of a cross-validation need no standard errors.
    coefficients: Callable[[], pd.DataFrame]
    size: int  # the number of coefficients
    facts: dict[str, float | str] = field(default_factory=dict)  # columns of models.csv
    steps: pd.DataFrame | None = None
