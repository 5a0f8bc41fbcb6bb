"""`fit: mixed` with `random_slopes`, by statsmodels' REML. Each fold is a full refit."""

import warnings
from dataclasses import replace

import numpy as np

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.fits.clustered import wald_table, with_cr2
from kcalibrate.fits.least_squares import orthonormal_basis
from kcalibrate.fits.mixed import AT_ZERO, degrees_of_freedom, with_participant_effects
from kcalibrate.fits.problem import Fit, Problem

_SINGULAR = 1e-4  # a variance below this share of the residual's counts as zero


def fit(problem: Problem) -> Fit:
    from statsmodels.regression.mixed_linear_model import MixedLM

    design, groups, slopes = problem.design, problem.groups, problem.model.random_slopes
    df = degrees_of_freedom(design.x, groups)
    columns = [0, *(column for term in slopes for column in design.terms[term])]
    if len(groups) <= len(columns) * (groups.max() + 1):
        raise UnsupportedError(f"too few epochs a participant for slopes of {listing(slopes)}")
    # The optimiser needs variables of order one.
    root_n, spread = np.sqrt(len(groups)), problem.y.std() or 1
    (q, back), (z, z_back) = (orthonormal_basis(x) for x in (design.x, design.x[:, columns]))
    q, back, z, z_back = q * root_n, back * root_n * spread, z * root_n, z_back * root_n * spread
    model = MixedLM(problem.y / spread, q, groups, exog_re=z)
    try:
        with warnings.catch_warnings(action="ignore"):  # reported through the status instead
            result = model.fit(reml=True, method=["bfgs", "powell"], gtol=1e-7, ftol=1e-12)
    except np.linalg.LinAlgError as fault:
        raise UnsupportedError(f"the mixed model failed ({fault})") from None
    if not result.converged:
        raise UnsupportedError("the mixed model failed to converge")
    between, fixed = np.asarray(result.cov_re), np.asarray(result.fe_params)
    # nlme's standard errors take the variances as known; statsmodels' own do not.
    information, fitted = np.zeros((len(fixed),) * 2), q @ fixed
    for group in range(groups.max() + 1):
        rows = groups == group
        shared = z[rows] @ between @ z[rows].T
        inverse = np.linalg.inv(shared + result.scale * np.eye(rows.sum()))
        information += q[rows].T @ inverse @ q[rows]
        fitted[rows] += shared @ inverse @ (problem.y[rows] / spread - fitted[rows])
    estimate, se = back @ fixed, np.sqrt(np.diag(back @ np.linalg.inv(information) @ back.T))
    sds = np.sqrt(np.diag(z_back @ between @ z_back.T))
    variances, directions = np.linalg.eigh(between / result.scale)
    singular, random = variances[0] < _SINGULAR, z @ directions * np.sqrt(variances.clip(0))
    table = wald_table(design.names, estimate, se, df)
    return Fit(
        predict=lambda new: new.design.x @ estimate,
        coefficients=lambda: with_cr2(table, design.x, problem.y, groups, random),
        size=len(estimate),
        statistics=replace(
            with_participant_effects(problem.y, fitted * spread),
            status=AT_ZERO if singular else "converged",
            sd_participant=sds[0],
            sd_residual=spread * np.sqrt(result.scale),
            sd_slopes="; ".join(
                f"{design.names[i]}: {sd}" for i, sd in zip(columns[1:], sds[1:], strict=True)
            ),
        ),
    )
