"""What one study adds to the tables of coverage, false alarms and power."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.intensity import limits_by_intensity
from kcalibrate.agreement.analyses.prediction import prediction_intervals
from kcalibrate.agreement.pairs import Pairs
from kcalibrate.agreement.statistics.differences import differences
from kcalibrate.agreement.statistics.moments import ALPHA
from kcalibrate.agreement.statistics.uneven import can_follow
from kcalibrate.base.arrays import Floats

Shares = dict[str, float]
TABLES = ("covered", "alarms", "found")


@dataclass
class Outcome:
    """For each interval, true null hypothesis and real effect: 1, 0, a share, or NaN for none."""

    covered: Shares = field(default_factory=dict)
    alarms: Shares = field(default_factory=dict)
    found: Shares = field(default_factory=dict)


def percentages(one_study: Callable[[], Outcome], studies: int) -> dict[str, pd.Series]:
    outcomes = [vars(one_study()) for _ in range(studies)]
    return {n: 100 * pd.DataFrame([o[n] for o in outcomes], dtype=float).mean() for n in TABLES}


def holds(row: Mapping[str, Any], name: str, truth: float) -> float:
    """NaN where the study gives no interval."""
    low, high = row.get(f"{name}_ci_low", np.nan), row.get(f"{name}_ci_high", np.nan)
    return np.nan if np.isnan(low) else float(low <= truth <= high)


def is_found(p: float) -> float:
    return np.nan if np.isnan(p) else float(p < ALPHA)


def pairs_of(
    measured: Any, predicted: Any, people: Any, activities: Any = "", **known: Any
) -> Pairs:
    table = {"participant": people, "activity": activities, "measured": measured}
    return Pairs(pd.DataFrame(table | {"predicted": predicted}), **known)


def rmse_gap(first: Floats, second: Floats, people: Any, *, refitted: bool = False) -> Any:
    return next(differences(first, second, np.zeros(len(first)), people, refitted=refitted))


def held_out(signal: Floats, criterion: Floats, people: Any) -> tuple[Floats, Floats]:
    """Return a line's estimates with each person left out in turn, and the line through everyone."""
    x = np.column_stack([np.ones(len(signal)), signal])
    products = np.zeros((people.max() + 1, 2, 3))
    np.add.at(products, people, x[:, :, None] * np.c_[x, criterion][:, None, :])
    folds = products.sum(axis=0) - products
    lines = np.linalg.solve(folds[..., :2], folds[..., 2:])[..., 0]
    return (x * lines[people]).sum(axis=1), np.linalg.lstsq(x, criterion)[0]


def held_by_limits(pairs: Pairs, means: Floats, errors: Floats) -> Shares:
    """Return the share of new pairs within the limits by intensity, in each quarter of these."""
    if not can_follow(pairs.means, pairs.errors, pairs.people):
        return {}
    along, quarter = limits_by_intensity(pairs), pd.qcut(means, 4, labels=False)
    low, high = (np.interp(means, along["mean"], along[n]) for n in ("loa_low", "loa_high"))
    shares = np.bincount(quarter, (low <= errors) & (errors <= high)) / np.bincount(quarter)
    return {f"limits by intensity, quarter {i + 1}": share for i, share in enumerate(shares)}


def held_by_prediction(pairs: Pairs, estimates: Floats, criterion: Floats) -> Shares:
    """Return the share of new people's criterion that a fitted model's intervals hold."""
    table = pd.DataFrame(prediction_intervals(pairs))
    low, high = (
        estimates + np.interp(estimates, table["predicted"], table[n] - table["predicted"])
        for n in ("pi_low", "pi_high")
    )
    return {"prediction interval": float(np.mean((low <= criterion) & (criterion <= high)))}
