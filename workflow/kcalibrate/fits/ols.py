"""`fit: ols`: ordinary least squares, with classical and clustered standard errors."""

import warnings

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.fits.clustered import INFERENCE, rests_on_one_person, with_cr2
from kcalibrate.fits.grouped import Grouped
from kcalibrate.fits.least_squares import least_squares, orthonormal_basis
from kcalibrate.fits.problem import Fit, Problem


def fit(problem: Problem, columns: list[int] | None = None) -> Fit:
    """Fit least squares on these columns of the design, by default on all of them."""
    used = list(range(len(problem.design.names))) if columns is None else columns
    x, names = problem.design.x[:, used], [problem.design.names[i] for i in used]
    estimate = least_squares(x, problem.y, names).coefficients
    return Fit(
        predict=lambda new: new.design.x[:, used] @ estimate,
        coefficients=lambda: coefficient_table(x, problem.y, problem.groups, names),
        size=len(used),
    )


def held_out(problem: Problem) -> Floats:
    """The coefficients without each participant in turn; NaN where a refit must decide."""
    grouped = Grouped(problem.design.x, problem.y, problem.groups)
    folds, sound = grouped.without_each()
    products = folds.cross_products(np.zeros(sound.sum()))
    return grouped.by_participant(sound, grouped.coefficients(products))


def coefficient_table(x: Floats, y: Floats, groups: Ints, names: list[str]) -> pd.DataFrame:
    """Classical t intervals, cluster-robust ones where people have several epochs, and CR2.

    The classical ones treat epochs as independent, as the papers do. `_clustered` are Stata's:
    the sandwich over participants with its small-sample factor, on participants - 1 degrees of
    freedom.
    """
    from statsmodels.regression.linear_model import OLS

    q, back = orthonormal_basis(x, names)
    classical = OLS(y, q, hasconst=True).fit()
    fits = {"": classical}
    if 1 < groups.max() + 1 < len(y):
        fits["_clustered"] = classical.get_robustcov_results("cluster", groups=groups, use_t=True)
    table = pd.DataFrame({"term": names, "estimate": back @ classical.params})
    for suffix, result in fits.items():
        with warnings.catch_warnings(action="ignore"):  # a perfect fit has no t values
            test = result.t_test(back)
            low, high = test.conf_int().T
        table[f"se{suffix}"] = np.ravel(test.sd)
        table[f"ci_low{suffix}"], table[f"ci_high{suffix}"] = low, high
        table[f"p{suffix}"] = np.ravel(test.pvalue)
        table[f"df{suffix}"] = float(test.df_denom)
    if "_clustered" in fits:
        clustered = [f"{name}_clustered" for name in INFERENCE]
        table.loc[rests_on_one_person(x, groups), clustered] = np.nan
    return with_cr2(table, x, y, groups)
