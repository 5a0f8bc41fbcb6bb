"""`fit: mixed`: a random intercept for each participant, by REML, as R's nlme fits it."""

from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.clustered import wald_table, with_cr2
from kcalibrate.fits.grouped import Grouped, varies_within
from kcalibrate.fits.least_squares import squared_correlation
from kcalibrate.fits.problem import Fit, FitStatistics, Problem
from kcalibrate.fits.reml import variance_ratio

AT_ZERO = "variance at zero"


def fit(problem: Problem) -> Fit:
    """Fit a random intercept. Predictions use only the fixed effects, as for a new person."""
    x, y, groups, names = problem.design.x, problem.y, problem.groups, problem.design.names
    df = degrees_of_freedom(x, groups)
    grouped = Grouped(x, y, groups, names)
    whole = grouped.whole()
    ratio = np.full(1, np.nan) if grouped.is_exact else variance_ratio(whole)
    if np.isnan(ratio[0]):
        raise UnsupportedError("the mixed model failed: it leaves no variance within participants")
    products = whole.cross_products(ratio)
    estimate = grouped.coefficients(products)[0]
    covariance, sd = grouped.covariance(products[0], len(y) - len(names))
    se = np.sqrt(np.diag(covariance))
    effects = np.bincount(groups, y - x @ estimate) * ratio / (1 + ratio * np.bincount(groups))
    intercepts = np.full((len(y), 1), np.sqrt(ratio[0]))
    return Fit(
        predict=lambda new: new.design.x @ estimate,
        coefficients=lambda: with_cr2(
            wald_table(names, estimate, se, df), x, y, groups, intercepts
        ),
        size=len(names),
        statistics=replace(
            with_participant_effects(y, x @ estimate + effects[groups]),
            status=AT_ZERO if ratio[0] == 0 else "converged",
            sd_participant=sd * np.sqrt(ratio[0]),
            sd_residual=sd,
        ),
    )


def held_out(problem: Problem) -> Floats:
    """The fixed effects without each participant in turn; NaN where a refit must decide."""
    x, groups = problem.design.x, problem.groups
    grouped = Grouped(x, problem.y, groups)
    folds, sound = grouped.without_each()
    ratio = variance_ratio(folds) if sound.any() else np.empty(0)
    coefficients = grouped.coefficients(folds.cross_products(np.nan_to_num(ratio)))
    people = folds.counts.sum(axis=1)
    few = np.minimum(folds.epochs - people, people) <= x.shape[1]  # degrees of freedom may run out
    coefficients[np.isnan(ratio) | few] = np.nan
    return grouped.by_participant(sound, coefficients)


def degrees_of_freedom(x: Floats, groups: Ints) -> Floats:
    """Return each term's df as nlme does: within people if it varies within any, else between."""
    within = varies_within(x, groups)
    people = groups.max() + 1
    df_within, df_between = len(x) - people - within.sum(), people - (~within).sum()
    if df_within < 1:
        raise UnsupportedError(
            "a random intercept needs several epochs a participant, and there are too few "
            "(with one each, use `fit: ols`)"
        )
    if df_between < 1:
        raise UnsupportedError(f"too few participants ({people}) for a random intercept")
    df = np.where(within, df_within, df_between).astype(float)
    df[0] = max(df_within, df_between)
    return df


def with_participant_effects(y: Floats, fitted: Floats) -> FitStatistics:
    """Return r² and RMSE with each person's own effect counted, which no new person has."""
    return FitStatistics(
        r2_with_participant_effects=squared_correlation(y, fitted),
        rmse_with_participant_effects=float(np.sqrt(np.mean((y - fitted) ** 2))),
    )
