"""Every statistic of one set of pairs: a row of agreement.csv."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.averages import mean_absolute
from kcalibrate.agreement.statistics.concordance import class_agreement, concordance
from kcalibrate.agreement.statistics.errors import rmse_with_interval, root_mean_square
from kcalibrate.agreement.statistics.intraclass import paired_icc
from kcalibrate.agreement.statistics.limits import Limits, bland_altman, equivalence
from kcalibrate.agreement.statistics.lines import LINES, lines
from kcalibrate.agreement.statistics.moments import (
    JACKKNIFE,
    correlation,
    pearson_r,
    slope,
    with_ends,
)
from kcalibrate.agreement.statistics.patterns import ALPHA, miscalibration_p, r_within, spread
from kcalibrate.agreement.statistics.percent import PERCENT_ERRORS, percent_statistics
from kcalibrate.agreement.statistics.uneven import (
    RATIO,
    REGRESSION,
    ratio_limits,
    regression_limits,
)
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.names import natural_order
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.least_squares import r_squared
from kcalibrate.windows.groups import ALL

_EQUIVALENCE = ("equivalence_bound", "equivalence_p", "bias_ci90_low", "bias_ci90_high")
# Replicates' SD is at most about that of the differences, unless the true value moved between them.
_MOST_REPLICATE_SD_RATIO = 1.5
_CLASS_STATISTICS = ("class_accuracy", "kappa", "kappa_weighted")
STATISTICS = [
    *("n", "n_participants", "mean_measured", "mean_predicted"),
    *("bias_p" if field.name == "p" else field.name for field in fields(Limits)[2:]),
    *with_ends("rmse"),
    *("mae", "mape", "r", "r2", "icc", "icc_ci_low", "icc_ci_high"),
    *("proportional_slope", "proportional_ci_low", "proportional_ci_high", "proportional_p"),
    *("heteroscedasticity_r", "heteroscedasticity_p"),
    *(*with_ends("ccc"), *_EQUIVALENCE, *RATIO, *REGRESSION, *_CLASS_STATISTICS),
    *("loa_method", "loa_ci_method", "icc_form", "icc_ci_method", "trend_method"),
    *("spread_r", "spread_p", "miscalibration_p", *LINES[:6]),
    *("r_within_activities", "bias_is_fitted", "sd_measured", "sd_predicted"),
    *("mae_ci_low", "mae_ci_high", *(name for name in PERCENT_ERRORS if name != "mape")),
    *LINES[6:],
]


def subsets_of(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """All pairs, and then those of each activity."""
    by_activity = dict(list(pairs.groupby("activity")))
    activities = sorted(by_activity.keys() - {"", ALL}, key=natural_order)
    return {ALL: pairs} | {name: by_activity[name] for name in activities}


def individual_rows(pairs: pd.DataFrame) -> Iterator[dict[str, object]]:
    measured, predicted = pairs["measured"].to_numpy(), pairs["predicted"].to_numpy()
    for person, rows in pairs.groupby("participant", sort=False).indices.items():
        error, r = predicted[rows] - measured[rows], pearson_r(measured[rows], predicted[rows])
        bias, rmse = error.mean(), root_mean_square(error)
        yield {"participant": person, "n": len(rows), "r": r, "bias": bias, "rmse": rmse}


def agreement(
    pairs: pd.DataFrame,
    settings: Agreement,
    cuts: Sequence[float] = (),
    *,
    bias_is_fitted: bool = False,
    refitted: bool = False,
    into_cuts: Floats | float = 1,
) -> dict[str, Any]:
    """Return all statistics of `participant`, `measured`, `predicted` and perhaps `activity`.

    A fit to these very pairs leaves them no bias, so their equivalence is not tested. `into_cuts`
    brings each pair to the unit of the cuts.
    """
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    groups, error = pd.factorize(pairs["participant"])[0], predicted - measured
    activities = pairs.get("activity", pd.Series("", pairs.index))
    limits = _limits(predicted, measured, groups, activities, settings.true_value)
    if settings.equivalence_percent:
        bound = abs(measured.mean()) * settings.equivalence_percent / 100
    else:
        bound = settings.equivalence_bound or np.nan
    tested = equivalence(limits, np.nan if bias_is_fitted else bound)
    classed = (into_cuts * measured, into_cuts * predicted)
    classes = class_agreement(*classed, list(cuts))[1:] if cuts else [np.nan] * 3
    icc = paired_icc(predicted, measured, groups, settings.icc)
    return {
        "n": len(pairs),
        "n_participants": groups.max() + 1,
        "mean_measured": measured.mean(),
        "mean_predicted": predicted.mean(),
        "sd_measured": pairs["measured"].std(),
        "sd_predicted": pairs["predicted"].std(),
        **asdict(limits),
        "loa_method": limits.method,
        "loa_ci_method": f"{limits.ci_method}, two-sided 95%",
        "bias_p": limits.p,
        "bias_is_fitted": bias_is_fitted,
        **dict(zip(_EQUIVALENCE, (bound, *tested), strict=True)),
        **rmse_with_interval(error, groups, refitted=refitted).named("rmse"),
        **concordance(predicted, measured, groups).named("ccc"),
        **dict(zip(_CLASS_STATISTICS, classes, strict=True)),
        **mean_absolute(error, groups).named("mae"),
        **percent_statistics(predicted, measured, groups),
        **lines(predicted, measured, groups),
        "r": pearson_r(measured, predicted),
        "r_within_activities": r_within(activities, predicted, measured),
        "r2": r_squared(measured, predicted),
        "icc": icc.value,
        "icc_ci_low": icc.ci_low,
        "icc_ci_high": icc.ci_high,
        "icc_form": icc.form,
        "icc_ci_method": f"{icc.ci_method}, two-sided 95%",
        **_intensity_trends(predicted, measured, groups),
    }


def follows_intensity(row: Mapping[str, Any]) -> bool:
    """Whether one pair of limits would be wrong at some intensities."""
    return bool(row["spread_p"] < ALPHA or row["miscalibration_p"] < ALPHA)


def _limits(
    predicted: Floats, measured: Floats, groups: Ints, activities: pd.Series, true_value: str
) -> Limits:
    """Return the limits: for a constant true value only if a person's pairs can be replicates."""
    varying = bland_altman(predicted, measured, groups)
    if true_value == "varies" or activities.groupby(groups).nunique().max() > 1:
        return varying
    constant = bland_altman(predicted, measured, groups, "constant")
    return varying if constant.sd > _MOST_REPLICATE_SD_RATIO * varying.sd else constant


def _intensity_trends(predicted: Floats, measured: Floats, groups: Ints) -> dict[str, Any]:
    """Return the statistics of how the errors change with intensity."""
    # Papers print `proportional` and `heteroscedasticity`. The report's words follow
    # `miscalibration` and `spread`.
    error, mean = predicted - measured, (predicted + measured) / 2
    trend, scatter = slope(mean, error, groups), spread(mean, error, groups)
    absolute = correlation(mean, np.abs(error), groups)
    return {
        "proportional_slope": trend.value,
        "proportional_ci_low": trend.ci_low,
        "proportional_ci_high": trend.ci_high,
        "proportional_p": trend.p,
        "heteroscedasticity_r": absolute.value,
        "heteroscedasticity_p": absolute.p,
        "spread_r": scatter.value,
        "spread_p": scatter.p,
        "miscalibration_p": miscalibration_p(predicted, measured, groups),
        **ratio_limits(predicted, measured, groups),
        **regression_limits(mean, error),
        "trend_method": JACKKNIFE if groups.max() + 1 < len(mean) else "t test",
    }
