"""Standard errors clustered by participant, which hold whatever the errors within a person do.

They are CR2 (Bell & McCaffrey 2002), with Satterthwaite's degrees of freedom (Pustejovsky & Tipton
2018), as R's clubSandwich computes them.
"""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import ROUNDING, Floats, Ints, Mask
from kcalibrate.fits.least_squares import orthonormal_basis

INFERENCE = ["se", "ci_low", "ci_high", "p", "df"]
_ABOUT_ZERO = 1e-10


def wald_table(names: list[str], estimate: Floats, se: Floats, df: Floats | None) -> pd.DataFrame:
    """Return the coefficients with t tests and intervals, or with z tests if `df` is None."""
    from scipy.special import ndtr, ndtri, stdtr, stdtrit

    margin = se * (ndtri(0.975) if df is None else stdtrit(df, 0.975))
    with np.errstate(divide="ignore", invalid="ignore"):
        tail = -np.abs(estimate / se)
    return pd.DataFrame(
        {
            "term": names,
            "estimate": estimate,
            "se": se,
            "ci_low": estimate - margin,
            "ci_high": estimate + margin,
            "p": 2 * (ndtr(tail) if df is None else stdtr(df, tail)),
            "df": np.nan if df is None else df,
        }
    )


def with_cr2(
    table: pd.DataFrame, x: Floats, y: Floats, groups: Ints, random: Floats | None = None
) -> pd.DataFrame:
    """Return a table of coefficients with the `_cr2` columns added.

    With random effects, the `_clustered` columns are the same as those. A person's errors were
    taken to have the covariance I + random @ random.T, up to a factor.
    """
    estimate = table["estimate"].to_numpy()
    se, df = cr2(x, y - x @ estimate, groups, np.empty((len(y), 0)) if random is None else random)
    robust = wald_table(list(table["term"]), estimate, se, df)[INFERENCE]
    suffixes = ["_cr2"] if random is None else ["_clustered", "_cr2"]
    table = pd.concat([table, *(robust.add_suffix(suffix) for suffix in suffixes)], axis=1)
    same_in_everyone = se <= _rounding_error(x, y)
    for suffix in ("_clustered", "_cr2"):
        if f"se{suffix}" in table:
            table.loc[same_in_everyone, [f"se{suffix}", f"p{suffix}"]] = [0.0, np.nan]
    return table


def _rounding_error(x: Floats, y: Floats) -> Floats:
    """Return each coefficient's rounding error. Below it, P would be a ratio of such errors."""
    _, back = orthonormal_basis(x)
    return ROUNDING * np.abs(y).max() * np.linalg.norm(back, axis=1)


def cr2(x: Floats, residuals: Floats, groups: Ints, random: Floats) -> tuple[Floats, Floats]:
    """Return CR2 standard errors and df; NaN for a coefficient that rests on one person."""
    q, back = orthonormal_basis(x)
    size = q.shape[1]
    reduced = _reduced_by_person(np.column_stack([q, random, residuals]), groups)
    sandwich = _Sandwich(reduced[..., :size], reduced[..., size:-1])
    se = np.sqrt((sandwich.scores(reduced[..., -1:], back.T) ** 2).sum(axis=0))
    df = np.array([sandwich.df(contrast[:, None]) for contrast in back])
    unknown = rests_on_one_person(x, groups)
    return np.where(unknown, np.nan, se), np.where(unknown, np.nan, df)


class ParticipantTests:
    """Tests of terms that take participants as the units, for models on some columns of a design."""

    def __init__(self, x: Floats, y: Floats, groups: Ints) -> None:
        self.reduced = _reduced_by_person(np.column_stack([x, y]), groups)

    def p(self, used: list[int], tested: list[int], sd_ratio: float = 0.0) -> float:
        """Return the P that the `tested` columns add nothing in the model of those `used`.

        For one column it is the coefficient's CR2 t test. For several it is the F ratio of their
        sum of squares to its CR2 expectation, with Box's (1954) correction of both df: in a
        balanced design, the Greenhouse-Geisser test. Unlike Wald's, it needs no more people than
        columns. A contrast that rests on one person is no evidence, and is left out.
        `sd_ratio` is the SD of a random intercept over that of the residuals.
        """
        from scipy.linalg import null_space
        from scipy.special import fdtrc

        order = [*(column for column in used if column not in tested), *tested]
        x, y = self.reduced[..., order], self.reduced[..., -1:]
        design = orthonormal_basis(x.reshape(-1, len(order)))[0].reshape(x.shape)
        contrasts = np.eye(len(order))[:, -len(tested) :]  # the basis keeps the columns' order
        overlap = _directions_of_one_person(design) @ contrasts
        if np.abs(overlap).max(initial=0) > 1e-6:
            contrasts = contrasts @ null_space(overlap, rcond=1e-6)
        if not contrasts.size:
            return 1.0
        sandwich = _Sandwich(design, sd_ratio * x[..., :1])
        scale = np.linalg.cholesky(contrasts.T @ sandwich.bread @ contrasts)
        contrasts = contrasts @ np.linalg.inv(scale).T
        estimate = sandwich.bread @ (sandwich.weighted.mT @ y).sum(axis=0)
        scores = sandwich.scores(y - design @ estimate, contrasts)
        gain, spread = np.sum((contrasts.T @ estimate) ** 2), scores.T @ scores
        if not spread.any():
            return 0.0 if gain else 1.0
        size = len(spread)
        epsilon = np.trace(spread) ** 2 / (size * np.sum(spread**2))
        df = sandwich.df(contrasts)
        return float(fdtrc(epsilon * size, epsilon * df, gain / np.trace(spread)))


class _Sandwich:
    """The parts of CR2. Arrays are by person, row and column; a contrast is a column."""

    def __init__(self, design: Floats, effects: Floats) -> None:
        self.design = design
        self.covariance = root = np.eye(design.shape[1])
        self.weighted = design
        if effects.any():
            self.covariance = self.covariance + effects @ effects.mT
            root = _matrix_power(self.covariance, 0.5)
            self.weighted = np.linalg.inv(self.covariance) @ design
        self.bread = np.linalg.inv((design.mT @ self.weighted).sum(axis=0))
        of_residuals = root @ (self.covariance - design @ self.bread @ design.mT) @ root
        # How far each adjusted residual moves each estimate.
        self.pulls = root @ _matrix_power(of_residuals, -0.5) @ root @ self.weighted @ self.bread

    def scores(self, residuals: Floats, contrasts: Floats) -> Floats:
        """Return how far each person's residuals move each contrast."""
        return (self.pulls @ contrasts * residuals).sum(axis=1)

    def df(self, contrasts: Floats) -> float:
        """Return Satterthwaite's df for the sum of the contrasts' variances."""
        pulls = self.pulls @ contrasts
        shared = np.linalg.cholesky(self.bread).T @ self.design.mT @ pulls
        alone, absorbed = pulls.mT @ self.covariance @ pulls, shared.mT @ shared
        squares = np.sum(alone**2 - 2 * alone * absorbed)
        squares += np.sum((shared @ shared.mT).sum(axis=0) ** 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.trace((alone - absorbed).sum(axis=0)) ** 2 / squares)


def rests_on_one_person(x: Floats, groups: Ints) -> Mask:
    """Mark the coefficients that cannot be estimated without some participant.

    That person's residuals say nothing of their error, so a clustered one would be far too small.
    """
    q, back = orthonormal_basis(x)
    theirs_alone = _directions_of_one_person(_reduced_by_person(q, groups))
    contrasts = back / np.linalg.norm(back, axis=1, keepdims=True)
    return (np.abs(theirs_alone @ contrasts.T) > 1e-6).any(axis=0)


def _directions_of_one_person(design: Floats) -> Floats:
    """Return, as rows, the directions of an orthonormal design in which only one person has data."""
    design = design[(design**2).sum(axis=(1, 2)) > 1 - 1e-8]
    leverages, directions = np.linalg.eigh(design.mT @ design)
    return directions.mT[leverages > 1 - 1e-8]


def _reduced_by_person(columns: Floats, groups: Ints) -> Floats:
    """Reduce each person's rows to the fewest that keep all their cross-products."""
    counts, order = np.bincount(groups), np.argsort(groups, kind="stable")
    starts, width = np.cumsum(counts) - counts, columns.shape[1]
    reduced = np.zeros((len(counts), min(width, counts.max()), width))
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        rows = order[starts[alike, None] + np.arange(count)]
        reduced[alike, : min(count, width)] = np.linalg.qr(columns[rows], mode="r")
    return reduced


def _matrix_power(matrices: Floats, exponent: float) -> Floats:
    """Return a power of each symmetric matrix. Eigenvalues of about zero stay at zero."""
    values, vectors = np.linalg.eigh(matrices)
    powers = np.where(values > _ABOUT_ZERO, np.maximum(values, _ABOUT_ZERO) ** exponent, 0)
    return (vectors * powers[:, None, :]) @ vectors.mT
