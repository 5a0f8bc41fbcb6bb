"""Who a model is fitted to, and who it is judged on."""

import math

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.base.processes import in_processes
from kcalibrate.fits.methods import Method
from kcalibrate.fits.problem import Fit, Problem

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


def too_few(count: int, validation: str) -> str:
    needed = FEWEST_TO_FIT[validation]
    return f"too few participants to fit to ({count}; `{validation}` needs at least {needed})"


def leave_one_out(
    training: Problem, judged: Problem, method: Method, on_all: Fit
) -> tuple[Floats, dict[str, str]]:
    """Each judged epoch as predicted by a fit to the training epochs of everyone else.

    Also returns, by participant, why a fit failed; their predictions are NaN.
    """
    people = pd.Index(training.table["participant"].unique())
    groups, fold = training.groups, people.get_indexer(judged.table["participant"])
    predicted, failures = np.full(len(fold), np.nan), {}
    if method.held_out:
        predicted = np.einsum("ij,ij->i", judged.design.x, method.held_out(training)[fold])
    if (fold < 0).any():  # people who gave nothing to the fit
        predicted[fold < 0] = on_all.predict(judged.take(fold < 0))

    def predict_fold(group: int) -> Floats | str:
        try:
            return method.fit(training.take(groups != group)).predict(judged.take(fold == group))
        except UnsupportedError as why:
            return f"without this participant, {why}"

    to_fit = np.unique(fold[np.isnan(predicted) & (fold >= 0)]).tolist()
    for group, made in zip(to_fit, in_processes(predict_fold, to_fit, "Folds fitted"), strict=True):
        if isinstance(made, str):
            failures[people[group]] = made
        else:
            predicted[fold == group] = made
    return predicted, failures
