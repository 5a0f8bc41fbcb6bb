"""agreement.csv and individual.csv."""

from dataclasses import asdict, fields

import numpy as np
import pandas as pd

from kcalibrate.agreement.intraclass import paired_icc
from kcalibrate.agreement.limits import Limits, bland_altman
from kcalibrate.agreement.moments import JACKKNIFE, correlation, pearson_r, slope
from kcalibrate.config.schema import Agreement
from kcalibrate.features.table import ALL
from kcalibrate.models.least_squares import r_squared
from kcalibrate.names import natural_order
from kcalibrate.store import Tables

_AGREEMENT = [
    *("model", "subset", "n", "n_participants", "mean_measured", "mean_predicted"),
    *("bias_p" if field.name == "p" else field.name for field in fields(Limits)[2:]),
    *("rmse", "mae", "mape", "r", "r2", "icc", "icc_ci_low", "icc_ci_high"),
    *("proportional_slope", "proportional_ci_low", "proportional_ci_high", "proportional_p"),
    *("heteroscedasticity_r", "heteroscedasticity_p"),
    *("loa_method", "loa_ci_method", "icc_form", "icc_ci_method", "trend_method"),
]
_INDIVIDUAL = ["model", "participant", "n", "r", "bias", "rmse"]


def agreement_tables(predictions: pd.DataFrame, settings: Agreement) -> Tables:
    overall, individual = [], []
    for model, own in predictions.groupby("model", sort=False):
        activities = sorted(set(own["activity"]) - {"", ALL}, key=natural_order)
        subsets = {ALL: own} | {name: own[own["activity"] == name] for name in activities}
        overall += [
            {"model": model, "subset": name, **agreement(pairs, settings)}
            for name, pairs in subsets.items()
        ]
        for person, pairs in own.groupby("participant", sort=False):
            measured, predicted = pairs["measured"].to_numpy(), pairs["predicted"].to_numpy()
            error = predicted - measured
            r = pearson_r(measured, predicted)
            individual.append((model, person, len(pairs), r, error.mean(), _rms(error)))
    return {
        "agreement": pd.DataFrame(overall, columns=_AGREEMENT),
        "individual": pd.DataFrame(individual, columns=_INDIVIDUAL),
    }


def agreement(pairs: pd.DataFrame, settings: Agreement) -> dict[str, object]:
    """Every statistic for a table of `participant`, `measured` and `predicted`.

    Proportional bias is the slope of the difference on the mean of the two methods;
    heteroscedasticity is the correlation of the absolute difference with that mean.
    """
    measured, predicted = pairs["measured"].to_numpy(float), pairs["predicted"].to_numpy(float)
    groups = pd.factorize(pairs["participant"])[0]
    error, mean = predicted - measured, (predicted + measured) / 2
    limits = asdict(bland_altman(predicted, measured, groups, settings.true_value))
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
        "rmse": _rms(error),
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


def _rms(error: np.ndarray) -> float:
    return float(np.sqrt(np.mean(error**2)))
