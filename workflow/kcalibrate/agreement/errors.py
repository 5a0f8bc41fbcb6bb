"""Intervals for the size of the errors."""

from functools import lru_cache

import numpy as np
from scipy.special import chdtri

from kcalibrate.agreement.moments import Estimate
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.chunks import pieces

RESAMPLES = 2000
FEWEST_TO_RESAMPLE = 5


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def rmse_interval(rmse: float, n: int) -> tuple[float, float]:
    """Two-sided 95%, for n independent normal errors: exact without bias, and too wide with it."""
    low, high = rmse * np.sqrt(n / chdtri(n, [0.025, 0.975]))
    return float(low), float(high)


def bootstrap_rmse(errors: Floats, groups: Ints, others: Floats | None = None) -> Estimate:
    """An RMSE, or its difference from that of `others` on the same epochs, with a 95% interval.

    Participants are resampled, and each resample is studentised: with a dozen people the plain
    percentile interval is too narrow. An RMSE alone is taken on the log scale.
    """
    sizes = np.bincount(groups).astype(float)
    squares = [np.bincount(groups, error**2) for error in (errors, others) if error is not None]

    def statistic(counts: Floats) -> tuple[Floats, Floats]:
        """For each row of participant counts: the value, and its linearised standard error."""
        n = counts @ sizes
        means = [counts @ sums / n for sums in squares]
        shifts = [
            (sums - mean[:, None] * sizes) / (2 * np.sqrt(mean) * n)[:, None]
            for sums, mean in zip(squares, means, strict=True)
        ]
        if others is None:
            value, shift = np.log(means[0]) / 2, shifts[0] / np.sqrt(means[0])[:, None]
        else:
            value, shift = np.sqrt(means[0]) - np.sqrt(means[1]), shifts[0] - shifts[1]
        return value, np.sqrt((counts * shift**2).sum(axis=1))

    with np.errstate(divide="ignore", invalid="ignore"):
        (value,), (se,) = statistic(np.ones((1, len(sizes))))
        ends = np.full(2, np.nan)
        if len(sizes) >= FEWEST_TO_RESAMPLE and se > 0:
            values, errors_of = np.hstack(
                [statistic(counts.astype(float)) for counts in _resamples(len(sizes))]
            )
            studentised = np.nan_to_num((values - value) / errors_of, posinf=np.inf, neginf=-np.inf)
            ends = value - se * np.quantile(studentised, [0.975, 0.025], method="nearest")
    with np.errstate(over="ignore"):
        return Estimate(*map(float, np.exp([value, *ends]) if others is None else (value, *ends)))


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
