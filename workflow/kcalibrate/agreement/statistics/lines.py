"""Lines through the pairs. Each is 0 + 1 x if estimate and criterion agree."""

from functools import partial

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.moments import (
    FEWEST_FOR_INTERVAL,
    Estimate,
    Moments,
    Statistic,
    jackknife,
    least_squares_slope,
    moments,
    with_ends,
)
from kcalibrate.agreement.statistics.passing_bablok import passing_bablok
from kcalibrate.base.arrays import Floats, Ints

Line = tuple[Estimate, Estimate]  # intercept and slope
KINDS = ("calibration", "least_products", "deming", "passing_bablok")
LINES = with_ends(*(f"{kind}_{part}" for kind in KINDS for part in ("intercept", "slope")))


def lines(
    predicted: Floats, measured: Floats, groups: Ints, error_ratio: float = np.nan
) -> dict[str, float]:
    """Return each line's intercept and slope. Only `calibration` has the criterion as y.

    Deming's needs the `error_ratio`: the estimate's error variance over the criterion's.
    """
    people = groups.max() + 1
    df = people - 2 if people == len(groups) else people - 1  # single pairs as in Linnet 1993
    fitted = (
        _line(least_squares_slope, predicted, measured, groups, people - 1),
        _line(_least_products_slope, measured, predicted, groups, df),
        _line(partial(deming_slope, error_ratio=error_ratio), measured, predicted, groups, df),
        passing_bablok(measured, predicted, groups),
    )
    numbers: list[float] = []
    for intercept, slope in fitted:
        numbers += [*intercept[:3], *slope[:3]]
    return dict(zip(LINES, numbers, strict=True))


def _line(slope: Statistic, x: Floats, y: Floats, groups: Ints, df: int) -> Line:
    def intercept(m: Moments) -> Floats:
        return m.mean_y - slope(m) * m.mean_x

    return jackknife(intercept, x, y, groups, df=df), jackknife(slope, x, y, groups, df=df)


def _least_products_slope(m: Moments) -> Floats:
    """The ratio of the SDs (Ludbrook 1997). Without any covariance it has no sign."""
    return m.covariance / np.abs(m.covariance) * np.sqrt(m.var_y / m.var_x)


def deming_slope(m: Moments, error_ratio: float) -> Floats:
    excess = m.var_y - error_ratio * m.var_x
    slope = (excess + np.hypot(excess, 2 * error_ratio**0.5 * m.covariance)) / (2 * m.covariance)
    return np.where(np.isfinite(slope), slope, np.nan)


def retest_error_ratio(
    predicted: Floats, measured: Floats, bouts: pd.Series, sessions: pd.Series
) -> float:
    """Return the error ratio, given the criterion's error from the bouts of two sessions.

    `sessions` is 0, 1 or empty for each pair. The estimate's error is all that its line leaves: a
    retest would miss the part that is the same at each of a person's visits.
    """
    by_bout = pd.Series(measured, bouts.index).groupby([bouts, sessions])
    changes = by_bout.mean().unstack().reindex(columns=[0, 1]).diff(axis=1)[1].dropna()
    if len(changes) < FEWEST_FOR_INTERVAL:
        return np.nan
    of_criterion = changes.var() / 2 + by_bout.var(ddof=0).mean()
    m = moments(measured, predicted, np.zeros(len(measured), np.intp))[0]
    if not (true_variance := m.var_x[0] - of_criterion) > 0 or not of_criterion:
        return np.nan
    return max(m.var_y[0] - m.covariance[0] ** 2 / true_variance, 0) / of_criterion
