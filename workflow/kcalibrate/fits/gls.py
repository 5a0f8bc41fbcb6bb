"""`fit: gls`: random-effects GLS, as Stata's `xtreg, re` fits it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.fits.backward import eliminate
from kcalibrate.fits.clustered import ParticipantTests, wald_table, with_cr2
from kcalibrate.fits.grouped import Grouped, OnABasis
from kcalibrate.fits.least_squares import squared_correlation
from kcalibrate.fits.mixed import AT_ZERO
from kcalibrate.fits.problem import Fit, FitStatistics, Problem


class Solution(NamedTuple):
    estimate: Floats
    covariance: Floats
    sd_participant: float
    sd_residual: float

    def p(self, columns: list[int]) -> float:
        """Return the P of Wald's test that these coefficients are all zero."""
        from scipy.special import chdtrc

        tested, spread = self.estimate[columns], self.covariance[np.ix_(columns, columns)]
        if not spread.any():
            return 0.0
        return float(chdtrc(len(tested), tested @ np.linalg.solve(spread, tested)))


def solve(grouped: OnABasis) -> Solution:
    """Return the GLS solution with Swamy and Arora's variances.

    That within people is from the fixed-effects regression. That between them is from the
    regression of their means, less the within variance over their harmonic mean size.
    """
    whole = grouped.whole()
    people, epochs = whole.counts.sum(), whole.epochs[0]
    rss_within, rank_within = _rss_and_rank(whole.within[0])
    rss_between, rank_between = _rss_and_rank(whole.between[0].sum(axis=0))
    if epochs - people - rank_within < 1:
        raise UnsupportedError("random effects need several epochs a participant")
    if people - rank_between < 1:
        raise UnsupportedError(f"too few participants ({people:.0f}) for random effects")
    within = rss_within / (epochs - people - rank_within)
    per_epoch = within * float(whole.counts[0] @ (1 / whole.sizes)) / people
    between = max(0.0, rss_between / (people - rank_between) - per_epoch)
    if within <= 1e-12 * between:
        raise UnsupportedError("the fit failed: it leaves no variance within participants")
    products = whole.cross_products(np.array([between / within]))
    covariance, _ = grouped.covariance(products[0], epochs - len(grouped.ols))
    sds = grouped.scale * np.sqrt([between, within])
    return Solution(grouped.coefficients(products)[0], covariance, *map(float, sds))


def _rss_and_rank(products: Floats) -> tuple[float, int]:
    """The residual sum of squares, and the rank, of a regression that may have too many terms."""
    values, vectors = np.linalg.eigh(products[:-1, :-1])
    kept = values > 1e-13
    explained = np.sum((vectors[:, kept].T @ products[:-1, -1]) ** 2 / values[kept])
    return max(float(products[-1, -1] - explained), 0.0), int(kept.sum())


def three_r2(y: Floats, fitted: Floats, groups: Ints) -> FitStatistics:
    """Return Stata's squared correlations: within people, between their means, and overall."""
    mean_y, mean_fitted = (np.bincount(groups, v) / np.bincount(groups) for v in (y, fitted))
    varies = np.ptp(fitted - mean_fitted[groups]) > 1e-12 * np.abs(fitted).max()
    within = (
        squared_correlation(y - mean_y[groups], fitted - mean_fitted[groups]) if varies else 0.0
    )
    return FitStatistics(
        r2_within=within,
        r2_between=squared_correlation(mean_y, mean_fitted),
        r2_overall=squared_correlation(y, fitted),
    )


def fit(problem: Problem) -> Fit:
    design, model, y, groups = problem.design, problem.model, problem.y, problem.groups

    def solve_with(terms: list[str]) -> tuple[list[int], Solution]:
        used = [0, *(column for term in terms for column in design.terms[term])]
        return used, solve(Grouped(design.x[:, used], y, groups, [design.names[i] for i in used]))

    def test(terms: list[str], dropped: list[list[str]]) -> tuple[float, list[float]]:
        used, solution = solve_with(terms)
        tested = [[c for term in group for c in design.terms[term]] for group in dropped]
        r2 = squared_correlation(y, design.x[:, used] @ solution.estimate)
        if model.p_counts == "epochs":
            return r2, [solution.p([used.index(c) for c in columns]) for columns in tested]
        tests = ParticipantTests(design.x, y, groups)
        sd_ratio = solution.sd_participant / solution.sd_residual
        return r2, [tests.p(used, columns, sd_ratio) for columns in tested]

    terms, steps = list(design.terms), None
    if model.backward:
        terms, steps = eliminate(terms, test, model.p_remove, model.keep_together)
    used, solution = solve_with(terms)
    names, se = [design.names[i] for i in used], np.sqrt(np.diag(solution.covariance))

    def coefficients() -> pd.DataFrame:
        table = wald_table(names, solution.estimate, se, None)
        intercepts = np.full((len(y), 1), solution.sd_participant / solution.sd_residual)
        return with_cr2(table, design.x[:, used], y, groups, intercepts)

    return Fit(
        predict=lambda new: new.design.x[:, used] @ solution.estimate,
        coefficients=coefficients,
        size=len(used),
        statistics=replace(
            three_r2(y, design.x[:, used] @ solution.estimate, groups),
            status="converged" if solution.sd_participant else AT_ZERO,
            sd_participant=solution.sd_participant,
            sd_residual=solution.sd_residual,
            selected=(" + ".join(terms) or "1") if model.backward else None,
        ),
        steps=pd.DataFrame(steps) if model.backward else None,
    )
