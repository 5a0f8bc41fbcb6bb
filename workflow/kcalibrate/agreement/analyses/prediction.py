"""Where the criterion lies in a new person, given a model's estimate: prediction_intervals.csv."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from kcalibrate.agreement.statistics.errors import FEWEST_FOR_INTERVAL
from kcalibrate.agreement.statistics.uneven import PERCENTILES, limits_by_intensity
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

PREDICTION_INTERVALS = ["percentile", "predicted", "pi_low", "pi_high", "method"]
FOLLOWING, CONSTANT = "follows the estimate", "one width"


def prediction_intervals(predicted: Floats, measured: Floats, people: Ints) -> pd.DataFrame:
    """Return an interval at every fifth percentile of the estimates, from held-out errors.

    A regression's own formula would take epochs to be independent and their scatter to be even.
    """
    missed, count = measured - predicted, people.max() + 1
    if count < FEWEST_FOR_INTERVAL or np.ptp(missed) <= ROUNDING * np.abs(measured).max():
        return pd.DataFrame(columns=PREDICTION_INTERVALS)
    at = np.percentile(predicted, PERCENTILES)
    if len(along := limits_by_intensity(predicted, missed, people)):
        low, high, method = along["loa_low"].to_numpy(), along["loa_high"].to_numpy(), FOLLOWING
    else:
        margin = stdtrit(count - 1, 0.975) * missed.std(ddof=1) * np.sqrt(1 + 1 / count)
        low, high, method = missed.mean() - margin, missed.mean() + margin, CONSTANT
    columns = (PERCENTILES, at, at + low, at + high, method)
    return pd.DataFrame(dict(zip(PREDICTION_INTERVALS, columns, strict=True)))
