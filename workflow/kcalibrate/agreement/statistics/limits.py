"""Bland-Altman limits of agreement, with two-sided 95% intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtri, nctdtrit, stdtr, stdtrit

from kcalibrate.agreement.statistics.moments import (
    FEWEST_FOR_INTERVAL,
    Estimate,
    between,
    heaviness,
    jackknife_df,
    jackknife_variance,
    kish_df,
    t_interval,
)
from kcalibrate.base.arrays import Floats, Ints

Z = 1.96
MOVER = "MOVER (Zou 2013; weighting pairs where Zou weights people, and widened by a jackknife)"
EXACT = "exact (noncentral t)"
INDEPENDENT = "independent pairs"
VARIES = "repeated pairs, true value varies (Bland & Altman 2007)"
CONSTANT = "repeated pairs, true value constant (Bland & Altman 2007)"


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
    activity: ArrayLike | None = None,
) -> Limits:
    """Return the bias and the limits, bias ± 1.96 SD. Pairs with a missing value are dropped.

    With several pairs a participant, the SD follows Bland and Altman 2007 for a true value that
    varies between a person's pairs or is constant. The bias has a t interval on participants - 1
    degrees of freedom, and the limits have MOVER intervals (Zou 2013), or exact ones if the pairs
    are independent. Both are widened where people differ in their scatter by more than normal,
    independent errors would: through effects of bouts, or through heavy tails. Intervals of the
    limits need three participants. With each pair's `activity`, they do not count the fixed
    differences between activities as chance.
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
    kinds = pd.factorize(np.asarray(activity)[complete])[0] if activity is not None else None
    gain = _gain_of_df(difference, kinds)
    if count == n:
        limits = _independent_limits(difference)
    elif true_value == "constant":
        limits = _true_value_constant(first, second, groups)
    else:
        limits = _true_value_varies(difference, groups, gain)
    return _widened(limits, difference, groups, gain)


def within_activities(values: Floats, activities: Ints | None) -> Floats:
    """Return the values less their activity's mean, enlarged for the df that those means took."""
    n, count = len(values), 1 if activities is None else activities.max() + 1
    if activities is None or count == n:
        return values - values.mean()
    means = np.bincount(activities, values) / np.bincount(activities).clip(1)
    return (values - means[activities]) * np.sqrt((n - 1) / (n - count))


def _gain_of_df(difference: Floats, activities: Ints | None) -> float:
    """Return how much surer a variance is for the part of it that lies between fixed activities."""
    if activities is None or not difference.var():
        return 1
    chance = np.clip(within_activities(difference, activities).var() / difference.var(), 1e-6, 1)
    return float(1 / (chance * (2 - chance)))  # as for a noncentral chi-square


def variance_components(values: Floats, groups: Ints) -> tuple[float, float]:
    """Return the one-way ANOVA's variances between and within participants.

    The first is negative if a person's values differ more than people's do, as where each does
    every activity. Only with that sign is their sum the variance of one value.
    """
    if groups.max() + 1 == len(values):
        return float(values.var(ddof=1)), 0.0
    sizes, means, within = _one_way(values, groups)
    mean_square = float(sizes @ (means - values.mean()) ** 2) / (len(sizes) - 1)
    return (mean_square - within.variance) / _typical_size(sizes), within.variance


def _typical_size(sizes: Floats) -> float:
    return float((sizes.sum() ** 2 - sizes @ sizes) / ((len(sizes) - 1) * sizes.sum()))


def _effective_df(
    variance: float, without_each: Floats, sizes: Floats | Ints, most: float
) -> float:
    """Return the df that a variance is worth by its jackknife, and at least as `jackknife_df`."""
    with np.errstate(divide="ignore", invalid="ignore"):
        df = 2 * variance**2 / np.float64(jackknife_variance(without_each))
    return float(max(np.fmin(df, most), min(kish_df(sizes), 5)))


def _widened(limits: Limits, difference: Floats, groups: Ints, gain: float) -> Limits:
    """Return the limits with intervals that are no narrower than the jackknife makes them."""
    # The jackknife of the whole variance allows for heavy tails, and that of each limit for skew.
    centred = difference - difference.mean()
    sizes, sums, squares = (np.bincount(groups, centred**power) for power in (0, 1, 2))
    if len(sizes) < FEWEST_FOR_INTERVAL:
        none: Any = {f"loa_{a}_ci_{b}": np.nan for a in ("low", "high") for b in ("low", "high")}
        return replace(limits, **none)
    if not (weight := heaviness(difference, groups)):
        return limits
    rest = len(centred) - sizes
    means, variances = -sums / rest, (squares.sum() - squares - sums**2 / rest) / (rest - 1)
    df = _effective_df(centred.var(ddof=1), variances, sizes, gain * (len(centred) - 1))
    heavy = _mover("", limits.bias, limits.bias_se**2, [_VariancePart(limits.sd**2, df)])
    ends: dict[str, Any] = {}
    for name, side in {"loa_low": -Z, "loa_high": Z}.items():
        usual = _estimate(limits, name)
        without_each = means + side * np.sqrt(variances.clip(0))
        se = np.sqrt(jackknife_variance(without_each))
        own = t_interval(usual.value, se, jackknife_df(without_each, sizes))
        _, lows, highs, _ = zip(usual, _estimate(heavy, name), own, strict=True)
        ends |= between(usual, Estimate(usual.value, min(lows), max(highs)), weight).named(name)
    return replace(limits, ci_method=MOVER, **ends)


def _estimate(limits: Limits, name: str) -> Estimate:
    return Estimate(*(getattr(limits, name + end) for end in ("", "_ci_low", "_ci_high")))


def _independent_limits(difference: Floats) -> Limits:
    n, bias, sd = len(difference), difference.mean(), difference.std(ddof=1)
    limits = _mover(INDEPENDENT, bias, sd**2 / n, [_VariancePart(sd**2, n - 1)])
    inner, outer = sd * nctdtrit(n - 1, Z * np.sqrt(n), [0.025, 0.975]) / np.sqrt(n)
    return replace(
        limits,
        ci_method=EXACT,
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


def _true_value_varies(difference: Floats, groups: Ints, gain: float) -> Limits:
    sizes, n = np.bincount(groups).astype(float), len(difference)
    among, within = variance_components(difference, groups)
    typical_size = _typical_size(sizes)
    of_means = max(among + within / typical_size, 0)
    # Epochs of one bout are alike, so they are worth fewer degrees of freedom than their number.
    means = np.bincount(groups, difference) / sizes
    squares, df = np.bincount(groups, (difference - means[groups]) ** 2), n - len(sizes)
    with np.errstate(divide="ignore", invalid="ignore"):
        without_each = (squares.sum() - squares) / (df - sizes + 1)
    within_df = _effective_df(within, without_each, sizes, gain * df)
    limits = _mover(
        VARIES,
        difference.mean(),
        (of_means * typical_size + max(among, 0) * (sizes @ sizes / n - typical_size)) / n,
        [
            _VariancePart(of_means, len(sizes) - 1),
            _VariancePart(within * (1 - 1 / typical_size), within_df),
        ],
    )
    return replace(limits, sd_between=float(np.sqrt(max(among, 0))))


def _true_value_constant(first: Floats, second: Floats, groups: Ints) -> Limits:
    sizes, means, _ = _one_way(first - second, groups)
    among = _VariancePart(means.var(ddof=1), len(means) - 1)
    withins = [_one_way(values, groups)[2] for values in (first, second)]
    share, df = 1 - np.mean(1 / sizes), max(withins[0].df, min(kish_df(sizes), 5))
    return _mover(
        CONSTANT,
        means.mean(),
        among.variance / len(means),
        [among, *(_VariancePart(w.variance * share, df) for w in withins)],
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
