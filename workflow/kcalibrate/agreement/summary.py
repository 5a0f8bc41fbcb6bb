"""The agreement stage's tables."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Annotated

import numpy as np
import pandas as pd

from kcalibrate.agreement.across import (
    CLASSES,
    COMPARISONS,
)
from kcalibrate.agreement.concordance import class_agreement, concordance
from kcalibrate.agreement.errors import bootstrap_rmse, root_mean_square
from kcalibrate.agreement.intraclass import paired_icc
from kcalibrate.agreement.limits import Limits, bland_altman, equivalence
from kcalibrate.agreement.moments import JACKKNIFE, correlation, pearson_r, slope
from kcalibrate.agreement.uneven import RATIO, REGRESSION, ratio_limits, regression_limits
from kcalibrate.base.names import natural_order
from kcalibrate.base.stage import Columns, Stage
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.least_squares import r_squared
from kcalibrate.windows.groups import ALL

_RMSE, _CCC = ("rmse", "rmse_ci_low", "rmse_ci_high"), ("ccc", "ccc_ci_low", "ccc_ci_high")
_EQUIVALENCE = ("equivalence_bound", "equivalence_p", "bias_ci90_low", "bias_ci90_high")
_CLASSES = ("class_accuracy", "kappa", "kappa_weighted")
_AGREEMENT = [
    *("model", "subset", "n", "n_participants", "mean_measured", "mean_predicted"),
    *("bias_p" if field.name == "p" else field.name for field in fields(Limits)[2:]),
    *_RMSE,
    *("mae", "mape", "r", "r2", "icc", "icc_ci_low", "icc_ci_high"),
    *("proportional_slope", "proportional_ci_low", "proportional_ci_high", "proportional_p"),
    *("heteroscedasticity_r", "heteroscedasticity_p"),
    *(*_CCC, *_EQUIVALENCE, *RATIO, *REGRESSION, *_CLASSES),
    *("loa_method", "loa_ci_method", "icc_form", "icc_ci_method", "trend_method"),
]
AGREEMENT = Columns(*_AGREEMENT)
SUBGROUPS = Columns("model", "variable", *_AGREEMENT[1:])
INDIVIDUAL = Columns("model", "participant", "n", "r", "bias", "rmse")


@dataclass(frozen=True)
class Statistics(Stage):
    agreement: Annotated[pd.DataFrame, AGREEMENT]
    individual: Annotated[pd.DataFrame, INDIVIDUAL]
    comparisons: Annotated[pd.DataFrame, COMPARISONS]
    subgroups: Annotated[pd.DataFrame, SUBGROUPS]
    classes: Annotated[pd.DataFrame, CLASSES]


def subsets_of(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """All pairs, and then those of each activity."""
    by_activity = dict(list(pairs.groupby("activity")))
    activities = sorted(by_activity.keys() - {"", ALL}, key=natural_order)
    return {ALL: pairs} | {name: by_activity[name] for name in activities}


def individual_rows(model: str, pairs: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    measured, predicted = pairs["measured"].to_numpy(), pairs["predicted"].to_numpy()
    for person, rows in pairs.groupby("participant", sort=False).indices.items():
        error, r = predicted[rows] - measured[rows], pearson_r(measured[rows], predicted[rows])
        yield model, person, len(rows), r, error.mean(), root_mean_square(error)


def agreement(
    pairs: pd.DataFrame, settings: Agreement, cuts: Sequence[float] = ()
) -> dict[str, object]:
    """Every statistic for a table of `participant`, `measured` and `predicted`.

    Proportional bias is the slope of the difference on the mean of the two methods;
    heteroscedasticity is the correlation of the absolute difference with that mean.
    """
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    groups = pd.factorize(pairs["participant"])[0]
    error, mean = predicted - measured, (predicted + measured) / 2
    differences = bland_altman(predicted, measured, groups, settings.true_value)
    limits, percent = asdict(differences), settings.equivalence_percent
    bound = (
        abs(measured.mean()) * percent / 100 if percent else settings.equivalence_bound or np.nan
    )
    classes = class_agreement(measured, predicted, list(cuts))[1:] if cuts else [np.nan] * 3
    icc = paired_icc(predicted, measured, groups, settings.icc)
    trend, spread = slope(mean, error, groups), correlation(mean, np.abs(error), groups)
    return {
        "n": len(pairs),
        "n_participants": groups.max() + 1,
        "mean_measured": measured.mean(),
        "mean_predicted": predicted.mean(),
        "loa_method": limits.pop("method"),
        "loa_ci_method": f"{limits.pop('ci_method')}, two-sided 95%",
        "bias_p": limits.pop("p"),
        **limits,
        **dict(zip(_EQUIVALENCE, (bound, *equivalence(differences, bound)), strict=True)),
        **dict(zip(_RMSE, bootstrap_rmse(error, groups), strict=False)),
        **dict(zip(_CCC, concordance(predicted, measured, groups), strict=False)),
        **dict(zip(_CLASSES, classes, strict=True)),
        **ratio_limits(predicted, measured, groups),
        **regression_limits(mean, error),
        "mae": np.abs(error).mean(),
        "mape": 100 * np.abs(error / measured).mean() if measured.all() else np.nan,
        "r": pearson_r(measured, predicted),
        "r2": r_squared(measured, predicted),
        "icc": icc.value,
        "icc_ci_low": icc.ci_low,
        "icc_ci_high": icc.ci_high,
        "proportional_slope": trend.value,
        "proportional_ci_low": trend.ci_low,
        "proportional_ci_high": trend.ci_high,
        "proportional_p": trend.p,
        "heteroscedasticity_r": spread.value,
        "heteroscedasticity_p": spread.p,
        "icc_form": icc.form,
        "icc_ci_method": f"{icc.ci_method}, two-sided 95%",
        "trend_method": JACKKNIFE if groups.max() + 1 < len(pairs) else "t test",
    }
