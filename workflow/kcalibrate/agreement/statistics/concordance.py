"""Lin's concordance correlation, and Cohen's kappa."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from kcalibrate.agreement.statistics.moments import Estimate, Moments, jackknife, moments, pearson_r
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
    kappa: float
    kappa_weighted: float


def class_agreement(measured: Floats, predicted: Floats, cuts: list[float]) -> ClassAgreement:
    """Return the confusion table, accuracy and kappas. The weights of kappa are linear."""
    size = len(cuts) + 1
    rows, columns = (class_numbers(values, cuts) for values in (measured, predicted))
    confusion = np.bincount(rows * size + columns, minlength=size**2).reshape(size, size)
    seen = confusion / confusion.sum()
    chance = np.outer(seen.sum(axis=1), seen.sum(axis=0))
    apart = np.abs(np.subtract.outer(range(size), range(size)))
    with np.errstate(invalid="ignore"):
        plain, weighted = (1 - (w * seen).sum() / (w * chance).sum() for w in (apart > 0, apart))
    return ClassAgreement(confusion, float(np.trace(seen)), float(plain), float(weighted))
