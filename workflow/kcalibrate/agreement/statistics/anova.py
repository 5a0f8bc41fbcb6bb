"""Whether a mean differs between levels, which each person may have one, some or all of."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.components import FTest
from kcalibrate.agreement.statistics.moments import FEWEST_FOR_INTERVAL
from kcalibrate.base.arrays import ROUNDING, Floats, Ints


def means_by_person(values: Floats, people: Ints, levels: Ints) -> pd.DataFrame:
    """Return each person's mean at each level, without levels that fewer than three people have."""
    means = pd.Series(values).groupby([people, levels]).mean().unstack()
    return means.dropna(axis=1, thresh=FEWEST_FOR_INTERVAL).dropna(how="all")


def anova_type_test(means: pd.DataFrame) -> FTest | None:
    """Return the test of Brunner, Dette and Munk (1997) on `means_by_person`, if there is one.

    It is how far the levels' means lie apart, over what chance gives by the jackknife, and allows
    each level its own scatter. With complete data it is the repeated-measures F with Greenhouse and
    Geisser's correction, and for two separate groups the square of Welch's t.
    """
    table = means.to_numpy()
    if table.shape[1] < 2:
        return None
    centres, sizes = np.nanmean(table, axis=0), np.isfinite(table).sum(axis=0)
    influence = np.nan_to_num(table - centres) / np.sqrt(sizes * (sizes - 1))
    influence -= influence.mean(axis=1, keepdims=True)
    covariance = influence.T @ influence
    chance = np.trace(covariance)
    if chance <= (ROUNDING * np.nanmax(np.abs(table))) ** 2:
        return None
    df = chance**2 / np.sum(covariance**2)
    people = chance / np.sum(covariance.diagonal() / (sizes - 1))
    if np.isfinite(table).sum() == len(table):  # separate groups: Box's df, as Welch's for two
        variances = np.nanvar(table, axis=0, ddof=1) / sizes
        people = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1)) / df
    return FTest(float(np.sum((centres - centres.mean()) ** 2) / chance), df, df * people)
