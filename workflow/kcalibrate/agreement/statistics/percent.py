"""Errors as a percentage of the criterion."""

import numpy as np

from kcalibrate.agreement.statistics.averages import mean_of, median_of, share_of
from kcalibrate.agreement.statistics.errors import mean_absolute
from kcalibrate.agreement.statistics.moments import with_ends
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

PERCENT_ERRORS = with_ends("mpe", "mape", "mdape", "within_10_percent")


def percent_errors(predicted: Floats, measured: Floats) -> Floats:
    """Return errors in percent; positive for a high estimate, whatever the criterion's sign."""
    return 100 * (predicted - measured) / np.abs(measured)


def percent_statistics(predicted: Floats, measured: Floats, groups: Ints) -> dict[str, float]:
    """Return MPE, MAPE, MdAPE and the share within 10% (inclusive); NaN if a criterion is 0."""
    if not measured.all():
        return dict.fromkeys(PERCENT_ERRORS, np.nan)
    errors = percent_errors(predicted, measured)
    sizes = np.abs(errors)
    return {
        **mean_of(errors, groups).named("mpe"),
        **mean_absolute(errors, groups).named("mape"),
        **median_of(sizes, groups).named("mdape"),
        **share_of(sizes <= 10 * (1 + ROUNDING), groups).named("within_10_percent"),
    }
