"""What every way of fitting takes and gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.catalogue.saved_file import Trees
from kcalibrate.config.model import Model
from kcalibrate.fits.design import Design


@dataclass(frozen=True)
class Problem:
    """A model and the epochs at hand. A fit is given only the training epochs."""

    model: Model
    design: Design
    y: Floats
    table: pd.DataFrame

    def take(self, rows: Mask | Ints) -> Self:
        design = replace(self.design, x=self.design.x[rows])
        return replace(self, design=design, y=self.y[rows], table=self.table.iloc[rows])

    @property
    def groups(self) -> Ints:
        """Each epoch's participant, numbered from 0."""
        return pd.factorize(self.table["participant"])[0]


@dataclass(frozen=True)
class FitStatistics:
    """The in-sample columns of models.csv. Each way of fitting gives those that it has."""

    r2: float = math.nan
    r2_adjusted: float = math.nan
    see: float = math.nan
    selected: str | None = None
    branch_by: str | None = None
    cutoff: float = math.nan
    status: str | None = None
    sd_participant: float = math.nan
    sd_residual: float = math.nan
    sd_slopes: str | None = None
    r2_fixed_only: float = math.nan
    r2_with_participant_effects: float = math.nan
    rmse_with_participant_effects: float = math.nan
    r2_within: float = math.nan
    r2_between: float = math.nan
    r2_overall: float = math.nan


@dataclass(frozen=True)
class Fit:
    predict: Callable[[Problem], Floats]
    # Put off until asked for, since the folds of a cross-validation need no standard errors.
    coefficients: Callable[[], pd.DataFrame]
    size: int  # the number of coefficients; 0 for a learner, which has no degrees of freedom
    statistics: FitStatistics = field(default_factory=FitStatistics)
    steps: pd.DataFrame | None = None
    trees: Callable[[], Trees] | None = None  # of a forest or booster, for its saved model
