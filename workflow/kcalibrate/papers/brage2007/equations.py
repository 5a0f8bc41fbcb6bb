"""Fitting one equation of Table 2 or 3."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.config.model import Model
from kcalibrate.fits import gls
from kcalibrate.fits.design import INTERCEPT, Design
from kcalibrate.fits.least_squares import independent_columns
from kcalibrate.fits.problem import Fit, Problem
from kcalibrate.papers.brage2007.calibration import Epochs
from kcalibrate.papers.brage2007.guards import Terms, held_to_the_fitted
from kcalibrate.papers.brage2007.joints import FEWEST_PEOPLE


@dataclass(frozen=True)
class Equation:
    """One fitted equation, which for each person is a straight line in x."""

    fit: Fit
    training: Problem
    slope: Floats
    intercept: Floats
    fitted_up_to: Floats  # the highest x; minus infinity for a person outside the fitted traits
    terms: list[str]  # from which it started
    dropped: list[str]  # those that the cohort lacks, or that add nothing to the others
    replaced: Collection[str] = ()  # people whose own slope or ratio was implausible


def fit_equation(
    epochs: Epochs, x: Floats, rows: Mask, terms: Sequence[str], values: Terms, *, backward: bool
) -> Equation:
    """`values` holds by person all that the terms name. One that too few have is left out."""
    in_rows = np.bincount(epochs.who[rows], minlength=len(epochs.people)) > 0
    names = {term: [name for name in term.split(":") if name != "x"] for term in terms}
    known = {term: np.isfinite(_product(values, names[term], len(in_rows))) for term in terms}
    usable = {term: names[term] for term in terms if known[term][in_rows].sum() >= FEWEST_PEOPLE}
    fitted = np.all([in_rows, *(known[term] for term in usable)], axis=0)
    values, outside = held_to_the_fitted(values, usable.values(), fitted)
    columns = {INTERCEPT: [], **usable}
    by_person = np.column_stack([_product(values, n, len(fitted)) for n in columns.values()])
    on_x = np.array(["x" in term.split(":") for term in columns])
    rows = rows & fitted[epochs.who]
    who = epochs.who[rows]
    matrix = by_person[who] * np.where(on_x, x[rows, None], 1)
    used = independent_columns(matrix)
    kept = [list(columns)[i] for i in used]
    design = Design(matrix[:, used], kept, {name: [i] for i, name in enumerate(kept) if i})
    model = Model.model_construct(
        formula=" + ".join(kept[1:]),
        fit="gls",
        backward=backward,
        p_remove=epochs.options.p_remove,
        keep_together=[["x:slope", "intercept"]],
    )
    training = Problem(model, design, epochs.pai[rows], pd.DataFrame({"participant": who}))
    fit = gls.fit(training)

    def line_at(x: float) -> Floats:
        at_x = Design((by_person * np.where(on_x, x, 1))[:, used], kept, design.terms)
        return fit.predict(Problem(model, at_x, by_person[:, 0], training.table))

    intercept, highest = line_at(0), np.where(outside, -np.inf, x[rows].max())
    dropped = [term for term in terms if term not in kept]
    return Equation(fit, training, line_at(1) - intercept, intercept, highest, list(terms), dropped)


def _product(values: Terms, names: list[str], people: int) -> Floats:
    return np.prod([np.ones(people), *(values[name] for name in names)], axis=0)
