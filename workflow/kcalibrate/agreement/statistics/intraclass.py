"""Intraclass correlations (Shrout and Fleiss 1979; names after McGraw and Wong 1996).

pingouin gives the same values, but rounds the intervals to two decimals, and its two-way ANOVA
builds a column for every target, which thousands of epochs make slow.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtri

from kcalibrate.agreement.statistics.errors import variance_if_normal
from kcalibrate.agreement.statistics.moments import (
    JACKKNIFE,
    Estimate,
    Moments,
    between,
    heaviness,
    jackknife,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

_MODELS = {
    "1": "one-way random effects, absolute agreement",
    "A": "two-way random effects, absolute agreement",
    "C": "two-way mixed effects, consistency",
}
_MEASURES = {"1": "single measures", "k": "average measures"}
FORMS = {f"ICC({m},{u})": f"{_MODELS[m]}, {_MEASURES[u]}" for u in _MEASURES for m in _MODELS}


@dataclass(frozen=True)
class Icc:
    form: str
    value: float
    ci_low: float
    ci_high: float
    ci_method: str


def icc(ratings: ArrayLike, form: str = "ICC(A,1)") -> Icc:
    """The ICC of independent targets (rows) by raters (columns), with its 95% F interval.

    Shrout and Fleiss's ICC(2,1) is `ICC(A,1)`, and their ICC(3,1) is `ICC(C,1)`. Rows with a
    missing rating are dropped. Ratings that never vary have no ICC.
    """
    if form not in FORMS:
        raise ValueError(f"form is one of {', '.join(FORMS)}, not {form!r}")
    table = np.asarray(ratings, float)
    table = table[np.isfinite(table).all(axis=1)]
    (n, k), model = table.shape, form[4]
    if n < 2 or k < 2:
        return Icc(f"{form}: {FORMS[form]}", np.nan, np.nan, np.nan, "F distribution")
    row_means, column_means = table.mean(axis=1, keepdims=True), table.mean(axis=0)
    rows, columns = k * row_means.var(ddof=1), n * column_means.var(ddof=1)
    error = np.sum((table - row_means - column_means + table.mean()) ** 2) / ((n - 1) * (k - 1))
    squares = np.array([rows, columns, error])
    rows, columns, error = squares * (squares > (ROUNDING * np.abs(table).max()) ** 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        value = _single_icc(model, rows, columns, error, n, k)
        df = {"1": n * (k - 1), "C": (n - 1) * (k - 1)}.get(model)
        if df is None:  # Satterthwaite's
            a = k * value * columns
            b = (n * (1 + (k - 1) * value) - k * value) * error
            df = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
        # The interval's ends are the same formula, with the rows' mean square scaled by F.
        scales = np.array([1, 1 / fdtri(n - 1, df, 0.975), fdtri(df, n - 1, 0.975)])
        values = _single_icc(model, rows * scales, columns, error, n, k)
        if form[6] == "k":
            values = k * values / (1 + (k - 1) * values)
    value, low, high = map(float, np.where(np.isfinite(values), values, np.nan))
    if not low <= value <= high:  # far below zero, Satterthwaite's degrees of freedom vanish
        low = high = np.nan
    return Icc(f"{form}: {FORMS[form]}", value, low, high, "F distribution")


def paired_icc(first: Floats, second: Floats, groups: Ints, form: str) -> Icc:
    """Return a single-measures ICC of two methods, whose interval allows several pairs a person.

    For single pairs, the F interval moves towards that one as the differences' tails grow heavy.
    """
    plain = icc(np.column_stack([first, second]), form)
    if np.isnan(plain.value) or not (weight := heaviness(first - second, groups)):
        return plain
    if not groups.any():
        return replace(plain, ci_low=np.nan, ci_high=np.nan, ci_method="none for one participant")

    def statistic(m: Moments) -> Floats:
        return _single_icc(form[4], 2 * m.var_x, m.n * m.mean_y**2 / 2, m.var_y / 2, m.n, 2)

    # Fisher's z is about half the log of the errors' mean square, so it is no surer than that. With
    # few people the jackknife can be, by chance.
    errors = first - second - (np.mean(first - second) if form[4] == "C" else 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        least_se = np.sqrt(variance_if_normal(errors, groups)) / (2 * np.mean(errors**2))
    mean, difference = (first + second) / 2, first - second
    sound = jackknife(statistic, mean, difference, groups, fisher=True, least_se=least_se)
    sound = between(Estimate(plain.value, plain.ci_low, plain.ci_high), sound, weight)
    return Icc(plain.form, plain.value, sound.ci_low, sound.ci_high, f"{JACKKNIFE}, Fisher's z")


def _single_icc(model: str, rows: Any, columns: Any, error: Any, n: Any, k: int) -> Any:
    """A single-measures ICC from the mean squares of a two-way ANOVA."""
    if model == "1":
        error = (columns + (n - 1) * error) / n
    raters = k * (columns - error) / n if model == "A" else 0
    return (rows - error) / (rows + (k - 1) * error + raters)
