"""Lines through the pairs. Each is 0 + 1 x if estimate and criterion agree."""

import numpy as np

from kcalibrate.agreement.statistics.moments import (
    Estimate,
    Moments,
    Statistic,
    jackknife,
    least_squares_slope,
    with_ends,
)
from kcalibrate.agreement.statistics.passing_bablok import passing_bablok
from kcalibrate.base.arrays import Floats, Ints

Line = tuple[Estimate, Estimate]  # intercept and slope
KINDS = ("calibration", "least_products", "deming", "passing_bablok")
LINES = with_ends(*(f"{kind}_{part}" for kind in KINDS for part in ("intercept", "slope")))


def lines(predicted: Floats, measured: Floats, groups: Ints) -> dict[str, float]:
    """Return each line's intercept and slope. Only `calibration` has the criterion as y."""
    people = groups.max() + 1
    df = people - 2 if people == len(groups) else people - 1  # single pairs as in Linnet 1993
    fitted = (
        _line(least_squares_slope, predicted, measured, groups, people - 1),
        _line(_least_products_slope, measured, predicted, groups, df),
        _line(_deming_slope, measured, predicted, groups, df),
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


def _deming_slope(m: Moments) -> Floats:
    """Return Deming's slope, for errors of the same variance in both methods."""
    excess = m.var_y - m.var_x
    slope = (excess + np.hypot(excess, 2 * m.covariance)) / (2 * m.covariance)
    return np.where(np.isfinite(slope), slope, np.nan)
