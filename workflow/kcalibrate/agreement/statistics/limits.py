"""Bland-Altman limits of agreement, with two-sided 95% intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtri, nctdtrit, stdtr, stdtrit

from kcalibrate.agreement.statistics.moments import jackknife_df, jackknife_variance, t_interval
from kcalibrate.base.arrays import Floats, Ints

Z = 1.96
MOVER = "MOVER (Zou 2013; weighting pairs where Zou weights people, and widened by a jackknife)"
# Single pairs keep their exact interval until the variance is far less sure than normal errors allow.
EVIDENTLY_HEAVY = 0.6


@dataclass(frozen=True)
class Limits:
    """Bias and limits of agreement of estimate minus criterion. `p` tests the bias against 0."""

    method: str
    ci_method: str
    bias: float
    bias_ci_low: float
    bias_ci_high: float
    p: float
    sd: float
    loa_low: float
    loa_low_ci_low: float
    loa_low_ci_high: float
    loa_high: float
    loa_high_ci_low: float
    loa_high_ci_high: float
    bias_se: float
    df: float
    sd_between: float = np.nan  # where the true value varies


class _VariancePart(NamedTuple):
    """An independent share of the variance of the differences."""

    variance: float
    df: float


def bland_altman(
    estimate: ArrayLike,
    criterion: ArrayLike,
    participant: ArrayLike | None = None,
    true_value: Literal["varies", "constant"] = "varies",
) -> Limits:
    """Return the bias and the limits, bias ± 1.96 SD. Pairs with a missing value are dropped.

    With several pairs a participant, the SD follows Bland and Altman 2007 for a true value that
    varies between a person's pairs or is constant. The bias has a t interval on participants - 1
    degrees of freedom, and the limits have MOVER intervals (Zou 2013), or exact ones if the pairs
    are independent. Both are widened where people differ in their scatter by more than normal,
    independent errors would: through effects of bouts, or through heavy tails.
    """
    if true_value not in ("varies", "constant"):
        raise ValueError(f"true_value is 'varies' or 'constant', not {true_value!r}")
    first, second = np.asarray(estimate, float), np.asarray(criterion, float)
    if first.shape != second.shape or first.ndim != 1:
        raise ValueError("estimate and criterion must be two columns of one length")
    people = np.arange(len(first)) if participant is None else np.asarray(participant)
    complete = np.isfinite(first) & np.isfinite(second) & ~pd.isna(people)
    first, second = first[complete], second[complete]
    if not len(first):
        raise ValueError("there is no complete pair")
    groups, difference = pd.factorize(people[complete])[0], first - second
    n, count = len(difference), groups.max() + 1
    if count == 1:
        sd = difference.std(ddof=1) if n > 1 else np.nan
        return _mover("one participant", difference.mean(), np.nan, [_VariancePart(sd**2, np.nan)])
    if count == n:
        limits = _independent_limits(difference)
    elif true_value == "constant":
        limits = _true_value_constant(first, second, groups)
    else:
        limits = _true_value_varies(difference, groups)
    return _widened(limits, difference, groups)


def variance_components(values: Floats, groups: Ints) -> tuple[float, float]:
    """Return the one-way ANOVA's variances between (at least 0) and within participants."""
    if groups.max() + 1 == len(values):
        return float(values.var(ddof=1)), 0.0
    sizes, means, within = _one_way(values, groups)
    mean_square = float(sizes @ (means - values.mean()) ** 2) / (len(sizes) - 1)
    return max(mean_square - within.variance, 0) / _typical_size(sizes), within.variance


def _typical_size(sizes: Floats) -> float:
    return float((sizes.sum() ** 2 - sizes @ sizes) / ((len(sizes) - 1) * sizes.sum()))


def _effective_df(variance: float, without_each: Floats) -> float:
    """The degrees of freedom that a variance is worth, going by its jackknife."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(2 * variance**2 / np.float64(jackknife_variance(without_each)))


def _widened(limits: Limits, difference: Floats, groups: Ints) -> Limits:
    """Return the limits with intervals that are no narrower than the jackknife makes them."""
    # The jackknife of the whole variance allows for heavy tails, and that of each limit for skew.
    centred = difference - difference.mean()
    sizes, sums, squares = (np.bincount(groups, centred**power) for power in (0, 1, 2))
    if len(sizes) < 3:
        return limits
    rest = len(centred) - sizes
    means, variances = -sums / rest, (squares.sum() - squares - sums**2 / rest) / (rest - 1)
    df = _effective_df(centred.var(ddof=1), variances)
    is_exact = len(sizes) == len(centred) and df >= EVIDENTLY_HEAVY * (len(sizes) - 1)
    if is_exact or not 0 < df < np.inf:
        return limits
    heavy = _mover("", limits.bias, limits.bias_se**2, [_VariancePart(limits.sd**2, max(df, 1))])
    ends: dict[str, Any] = {}
    for name, side in {"loa_low": -Z, "loa_high": Z}.items():
        without_each = means + side * np.sqrt(variances.clip(0))
        se = np.sqrt(jackknife_variance(without_each))
        own = t_interval(getattr(limits, name), se, jackknife_df(without_each, sizes))
        low, high = f"{name}_ci_low", f"{name}_ci_high"
        ends[low] = min(getattr(limits, low), getattr(heavy, low), own.ci_low)
        ends[high] = max(getattr(limits, high), getattr(heavy, high), own.ci_high)
    return replace(limits, ci_method=MOVER, **ends)


def _independent_limits(difference: Floats) -> Limits:
    n, bias, sd = len(difference), difference.mean(), difference.std(ddof=1)
    limits = _mover("independent pairs", bias, sd**2 / n, [_VariancePart(sd**2, n - 1)])
    inner, outer = sd * nctdtrit(n - 1, Z * np.sqrt(n), [0.025, 0.975]) / np.sqrt(n)
    return replace(
        limits,
        ci_method="exact (noncentral t)",
        loa_low_ci_low=float(bias - outer),
        loa_low_ci_high=float(bias - inner),
        loa_high_ci_low=float(bias + inner),
        loa_high_ci_high=float(bias + outer),
    )


def _one_way(values: Floats, groups: Ints) -> tuple[Floats, Floats, _VariancePart]:
    """Each participant's count and mean, and the mean square within participants."""
    sizes = np.bincount(groups).astype(float)
    means = np.bincount(groups, values) / sizes
    df = len(values) - len(sizes)
    return sizes, means, _VariancePart(np.sum((values - means[groups]) ** 2) / df, df)


def _true_value_varies(difference: Floats, groups: Ints) -> Limits:
    sizes, n = np.bincount(groups).astype(float), len(difference)
    between, within = variance_components(difference, groups)
    typical_size = _typical_size(sizes)
    # Epochs of one bout are alike, so they are worth fewer degrees of freedom than their number.
    means = np.bincount(groups, difference) / sizes
    squares, df = np.bincount(groups, (difference - means[groups]) ** 2), n - len(sizes)
    with np.errstate(divide="ignore", invalid="ignore"):
        without_each = (squares.sum() - squares) / (df - sizes + 1)
        within_df = max(np.fmin(df, _effective_df(within, without_each)), 1)
    limits = _mover(
        "repeated pairs, true value varies (Bland & Altman 2007)",
        difference.mean(),
        between * float(sizes @ sizes) / n**2 + within / n,
        [
            _VariancePart(between + within / typical_size, len(sizes) - 1),
            _VariancePart(within * (1 - 1 / typical_size), within_df),
        ],
    )
    return replace(limits, sd_between=float(np.sqrt(between)))


def _true_value_constant(first: Floats, second: Floats, groups: Ints) -> Limits:
    sizes, means, _ = _one_way(first - second, groups)
    between = _VariancePart(means.var(ddof=1), len(means) - 1)
    withins = [_one_way(values, groups)[2] for values in (first, second)]
    return _mover(
        "repeated pairs, true value constant (Bland & Altman 2007)",
        means.mean(),
        between.variance / len(means),
        [between, *(_VariancePart(w.variance * (1 - np.mean(1 / sizes)), w.df) for w in withins)],
    )


def _mover(
    method: str, bias: float, bias_variance: float, parts: Sequence[_VariancePart]
) -> Limits:
    """Return limits with MOVER intervals. The first part, between people, gives the bias's df."""
    variances, dfs = np.array(parts).T
    variance, se = variances.sum(), np.sqrt(bias_variance)
    least = variance - np.linalg.norm(variances * (1 - dfs / chdtri(dfs, 0.025)))
    most = variance + np.linalg.norm(variances * (dfs / chdtri(dfs, 0.975) - 1))
    sd = np.sqrt(variance)
    inward = Z * np.hypot(se, sd - np.sqrt(least))
    outward = Z * np.hypot(se, np.sqrt(most) - sd)
    low, high = bias - Z * sd, bias + Z * sd
    numbers = (*t_interval(bias, se, dfs[0]), sd)
    numbers_low = (low, low - outward, low + inward)
    numbers_high = (high, high - inward, high + outward)
    return Limits(method, MOVER, *map(float, (*numbers, *numbers_low, *numbers_high, se, dfs[0])))


def equivalence(limits: Limits, bound: float) -> tuple[float, float, float]:
    """Two one-sided tests that the bias is within ± bound: the larger P, and the 90% interval."""
    with np.errstate(divide="ignore", invalid="ignore"):
        p = stdtr(limits.df, (abs(limits.bias) - bound) / np.float64(limits.bias_se))
    margin = stdtrit(limits.df, 0.95) * limits.bias_se
    return float(p), limits.bias - margin, limits.bias + margin
