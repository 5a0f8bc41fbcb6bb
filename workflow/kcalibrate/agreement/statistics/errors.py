"""Intervals for the size of the errors."""

from functools import lru_cache

import numpy as np
from scipy.special import chdtri, ndtr, stdtrit

from kcalibrate.agreement.statistics.limits import EVIDENTLY_HEAVY, variance_components
from kcalibrate.agreement.statistics.moments import (
    JACKKNIFE,
    Estimate,
    jackknife_df,
    jackknife_variance,
    kish_df,
    t_interval,
    without_each,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints
from kcalibrate.base.storage.chunks import pieces

RESAMPLES = 2000
_OVERLAP = 6
FEWEST_FOR_INTERVAL, FEWEST_TO_RESAMPLE = 3, 5
BOOTSTRAP = "studentised bootstrap of participants, no narrower than the jackknife's interval"


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def rmse_with_interval(errors: Floats, groups: Ints, *, refitted: bool = False) -> Estimate:
    """Return the RMSE with a chi-square interval, on the df that its square's variance implies.

    That variance is the larger of the jackknife's and that of normal errors with an effect for each
    person. It is itself estimated, so the tails are those of t. Single pairs keep the exact
    interval, on n degrees of freedom, unless heavy tails or a bias evidently change that number.
    """
    sizes, mean_square = np.bincount(groups), float(np.mean(errors**2))
    if len(sizes) < FEWEST_FOR_INTERVAL or not mean_square:
        return Estimate(np.sqrt(mean_square))
    others = without_each(errors**2, groups)
    variance = max(jackknife_variance(others), variance_if_normal(errors, groups))
    variance *= refit_inflation(len(sizes), refitted)
    df, n = 2 * mean_square**2 / max(variance, 1e-16 * mean_square**2), len(errors)
    if not refitted and len(sizes) == n and EVIDENTLY_HEAVY * n <= df <= n / EVIDENTLY_HEAVY:
        return _chi_square_interval(mean_square, n, 0.025)
    tail = ndtr(-stdtrit(jackknife_df(others, sizes), 0.975))
    return _chi_square_interval(mean_square, df, tail)


def sd_with_interval(values: Floats, groups: Ints) -> Estimate:
    """Return the SD with an interval like that of `rmse_with_interval`, but about the mean.

    Single values keep the exact interval, on n - 1 df, unless their tails are evidently heavy.
    """
    n = len(values)
    if n < 2:
        return Estimate(np.nan)
    sd, centred = float(values.std(ddof=1)), values - values.mean()
    if groups.max() + 1 < FEWEST_FOR_INTERVAL or not sd:
        return Estimate(sd)
    exact = _chi_square_interval(sd**2, n - 1, 0.025)
    squares = centred**2
    if groups.max() + 1 == n and 2 * squares.mean() ** 2 >= EVIDENTLY_HEAVY * squares.var(ddof=1):
        return exact
    _, low, high, _ = rmse_with_interval(centred * np.sqrt(n / (n - 1)), groups)
    return Estimate(sd, min(low, exact.ci_low), max(high, exact.ci_high))


def refit_inflation(people: int, refitted: bool) -> float:
    """Return a factor on the variance, for a model `refitted` without each person in turn.

    Those fits share nearly all their people, so the errors are worth less than independent ones.
    The factor's size was found by simulation.
    """
    return 1 + _OVERLAP / people if refitted else 1


def _chi_square_interval(mean_square: float, df: float, tail: float) -> Estimate:
    with np.errstate(divide="ignore"):
        low, high = np.sqrt(mean_square * df / chdtri(df, [tail, 1 - tail]))
    return Estimate(np.sqrt(mean_square), float(low), float(high))


def variance_if_normal(errors: Floats, groups: Ints) -> float:
    """Return the mean square's variance, for a bias, normal effects of people and normal noise."""
    sizes = np.bincount(groups)
    between, within = variance_components(errors, groups)
    of_sums = within + sizes * between
    spread = 2 * np.sum(of_sums**2 + (sizes - 1) * within**2)
    return float(spread + 4 * errors.mean() ** 2 * (sizes @ of_sums)) / len(errors) ** 2


def are_the_same(errors: Floats, others: Floats) -> bool:
    """Whether the errors differ only by rounding, which can lean one way and so pass any test."""
    return bool(np.abs(errors - others).max() <= ROUNDING * np.abs(errors).max())


def rmse_difference(
    errors: Floats, others: Floats, groups: Ints, *, refitted: bool = False
) -> tuple[Estimate, str]:
    """One RMSE less another on the same epochs, with a 95% interval, and the interval's method.

    The bootstrap follows the skew, but is too short at one end when it misjudges it. So no end is
    nearer than that of the jackknife's t interval, which is all that three or four people get.
    """
    others = errors if are_the_same(errors, others) else others
    value, sizes = root_mean_square(errors) - root_mean_square(others), np.bincount(groups)
    if len(sizes) < FEWEST_FOR_INTERVAL:
        return Estimate(value), ""
    first, second = (np.sqrt(without_each(error**2, groups)) for error in (errors, others))
    variance = jackknife_variance(first - second) * refit_inflation(len(sizes), refitted)
    gap = t_interval(value, np.sqrt(variance), kish_df(sizes))
    if len(sizes) < FEWEST_TO_RESAMPLE:
        return gap, JACKKNIFE
    squares = np.array([np.bincount(groups, error**2) for error in (errors, others)])
    low, high = _bootstrap_ends(squares.astype(float), sizes.astype(float))
    ends = np.fmin(low, gap.ci_low), np.fmax(high, gap.ci_high)
    return Estimate(value, *map(float, ends)), BOOTSTRAP


def _bootstrap_ends(squares: Floats, sizes: Floats) -> Floats:
    """Return a studentised bootstrap interval; with a dozen people, percentiles are too narrow."""

    def statistic(counts: Floats) -> tuple[Floats, Floats]:
        """For each row of participant counts: the difference, and its linearised standard error."""
        n = counts @ sizes
        means = [counts @ sums / n for sums in squares]
        first, second = (
            (sums - mean[:, None] * sizes) / np.where(mean, 2 * np.sqrt(mean) * n, np.inf)[:, None]
            for sums, mean in zip(squares, means, strict=True)
        )
        se = np.sqrt((counts * (first - second) ** 2).sum(axis=1))
        return np.sqrt(means[0]) - np.sqrt(means[1]), se

    with np.errstate(divide="ignore", invalid="ignore"):
        (value,), (se,) = statistic(np.ones((1, len(sizes))))
        values, ses = np.hstack([statistic(part.astype(float)) for part in _resamples(len(sizes))])
        studentised = np.nan_to_num((values - value) / ses, posinf=np.inf, neginf=-np.inf)
        return value - se * np.quantile(studentised, [0.975, 0.025], method="nearest")


@lru_cache(16)
def _resamples(people: int) -> list[np.ndarray]:
    """How often each person is drawn in each resample; the same for every model.

    In pieces that fit the processor's cache. No one is drawn anywhere near 256 times.
    """
    chances, rng = np.full(people, 1 / people), np.random.default_rng(0)
    return [
        rng.multinomial(people, chances, rows.stop - rows.start).astype(np.uint8)
        for rows in pieces(RESAMPLES, max(1, 2**15 // people))
    ]
