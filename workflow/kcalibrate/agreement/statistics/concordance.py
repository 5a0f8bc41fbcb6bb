"""Lin's concordance correlation, and Cohen's kappa."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from kcalibrate.agreement.statistics.moments import (
    Estimate,
    Moments,
    jackknife,
    jackknife_variance,
    kish_df,
    moments,
    pearson_r,
    t_interval,
)
from kcalibrate.agreement.statistics.ties import class_numbers
from kcalibrate.base.arrays import Floats, Ints


def _ccc(m: Moments) -> Floats:
    """Return Lin's coefficient from the moments of mean (x) and difference (y), taken over n."""
    shared, apart = m.var_x * (m.n - 1) / m.n, m.var_y * (m.n - 1) / m.n
    return (2 * shared - apart / 2) / (2 * shared + apart / 2 + m.mean_y**2)


def concordance(first: Floats, second: Floats, groups: Ints) -> Estimate:
    """Return the CCC with Lin's interval on Fisher's z, or the jackknife's for repeated pairs."""
    mean, difference, n = (first + second) / 2, first - second, len(first)
    if groups.max() + 1 < n:
        return jackknife(_ccc, mean, difference, groups, fisher=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        value, r = (_ccc(moments(mean, difference, groups)[0])[0], pearson_r(first, second))
        shift2, rest = difference.mean() ** 2 / (first.std() * second.std()), 1 - value**2
        variance = (
            (1 - r**2) * value**2 / (rest * r**2)
            + 2 * value**3 * (1 - value) * shift2 / (r * rest**2)
            - value**4 * shift2**2 / (2 * r**2 * rest**2)
        ) / np.float64(n - 2)
        ends = np.tanh(np.arctanh(value) + np.array([-1, 1]) * ndtri(0.975) * np.sqrt(variance))
    return Estimate(float(value), *map(float, ends))


class ClassAgreement(NamedTuple):
    confusion: Ints  # measured by predicted
    accuracy: float
    kappa: Estimate
    kappa_weighted: Estimate


def class_agreement(
    measured: Floats, predicted: Floats, groups: Ints, cuts: list[float]
) -> ClassAgreement:
    """Return the confusion table, accuracy and kappas, plain and with linear weights.

    The intervals are the jackknife's. There is none where all people agree throughout.
    """
    size = len(cuts) + 1
    rows, columns = (class_numbers(values, cuts) for values in (measured, predicted))
    cells = (groups * size + rows) * size + columns
    by_person = np.bincount(cells, minlength=(groups.max() + 1) * size**2).reshape(-1, size, size)
    confusion = by_person.sum(axis=0)
    seen = np.concatenate([[confusion], confusion - by_person])  # all, and without each person
    chance = seen.sum(axis=2)[:, :, None] * seen.sum(axis=1)[:, None, :]
    apart, kappas = np.abs(np.subtract.outer(range(size), range(size))), []
    for weights in (apart > 0, apart):
        with np.errstate(invalid="ignore"):
            missed = (weights * seen).sum(axis=(1, 2)) * seen.sum(axis=(1, 2))
            values = 1 - missed / (weights * chance).sum(axis=(1, 2))
        se = np.sqrt(jackknife_variance(values[1:])) or np.nan
        value, *ends, _ = t_interval(values[0], se, kish_df(np.bincount(groups)))
        kappas.append(Estimate(value, *map(float, np.clip(ends, -1, 1))))
    return ClassAgreement(confusion, float(np.trace(confusion) / len(rows)), *kappas)
