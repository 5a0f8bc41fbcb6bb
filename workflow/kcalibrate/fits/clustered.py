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
    design, effects, errors = reduced[..., :size], reduced[..., size:-1], reduced[..., -1:]
    covariance = np.eye(reduced.shape[1]) + effects @ effects.mT
    weighted = np.linalg.solve(covariance, design)
    bread = np.linalg.inv((design.mT @ weighted).sum(axis=0))
    root = _matrix_power(covariance, 0.5)
    residual_covariance = root @ (covariance - design @ bread @ design.mT) @ root
    # By person, residual and coefficient: how far the adjusted residual moves the estimate.
    pulls = root @ _matrix_power(residual_covariance, -0.5) @ root @ weighted @ bread @ back.T
    se = np.sqrt(((pulls * errors).sum(axis=1) ** 2).sum(axis=0))

    alone = (pulls * (covariance @ pulls)).sum(axis=1)
    shared = (np.linalg.cholesky(bread).T @ design.mT @ pulls).T  # coefficient, direction, person
    absorbed = (shared**2).sum(axis=1).T
    squares = (alone**2 - 2 * alone * absorbed).sum(axis=0)
    squares += ((shared @ shared.mT) ** 2).sum(axis=(1, 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        df = (alone - absorbed).sum(axis=0) ** 2 / squares
    unknown = rests_on_one_person(x, groups)
    return np.where(unknown, np.nan, se), np.where(unknown, np.nan, df)


def rests_on_one_person(x: Floats, groups: Ints) -> Mask:
    """Mark the coefficients that cannot be estimated without some participant.

    That person's residuals say nothing of their error, so a clustered one would be far too small.
    """
    q, back = orthonormal_basis(x)
    design = _reduced_by_person(q, groups)
    leverages, directions = np.linalg.eigh(design.mT @ design)
    theirs_alone = directions.mT[leverages > 1 - 1e-8]
    contrasts = back / np.linalg.norm(back, axis=1, keepdims=True)
    return (np.abs(theirs_alone @ contrasts.T) > 1e-6).any(axis=0)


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
