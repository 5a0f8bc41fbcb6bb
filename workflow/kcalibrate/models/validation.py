"""Who a model is fitted to, and who it is judged on."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from kcalibrate.arrays import Floats
from kcalibrate.errors import InputError, UnsupportedError, listing
from kcalibrate.models.problem import Fit, Problem

DEVELOPMENT, VALIDATION = "development", "validation"
# A fit must see differences between people, and leaving one out must leave it that.
FEWEST_TO_FIT = {"none": 1, "holdout": 2, "leave_one_out": 3}


def split_samples(people: pd.DataFrame, share: float, place: str) -> pd.Series:
    """The sample of each participant: as the sheet says, else by order of appearance."""
    given = people.set_index("participant").get("sample")
    if given is None or given.isna().all():
        first = np.arange(len(people)) < math.ceil(share * len(people) - 1e-9)
        return pd.Series(np.where(first, DEVELOPMENT, VALIDATION), people["participant"])
    if given.isna().any():
        cause = f"the `sample` of {listing(given.index[given.isna()])} is empty"
        raise InputError(place, cause, "Fill it in for every participant, or for none.")
    return given


def leave_one_out(problem: Problem, fit: Callable[[Problem], Fit]) -> tuple[Floats, dict[str, str]]:
    """Each participant's epochs as predicted by a fit to the others alone.

    Also returns, by participant, why a fit failed; their predictions are NaN.
    """
    predicted, failures = np.full(len(problem.y), np.nan), {}
    groups = problem.groups
    for group, name in enumerate(problem.table["participant"].unique()):
        own = groups == group
        try:
            predicted[own] = fit(problem.take(~own)).predict(problem.take(own))
        except UnsupportedError as why:
            failures[name] = f"without this participant, {why}"
    return predicted, failures
