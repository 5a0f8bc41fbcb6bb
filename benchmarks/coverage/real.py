"""Studies of people who are drawn from real cohorts, each of which is then the population."""

from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.coverage.shares import (
    Outcome,
    held_by_limits,
    held_by_prediction,
    held_out,
    holds,
    is_found,
    pairs_of,
    rmse_gap,
)
from kcalibrate.agreement.analysis import agreement_row
from kcalibrate.agreement.statistics.differences import cost_of_choosing
from kcalibrate.agreement.statistics.errors import rmse_with_interval, root_mean_square
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.patterns import proportional_bias
from kcalibrate.api import analyse

COHORTS = Path("../shared/cohorts")
SIZES = (8, 12, 20)
SLOPE_FOUND, SLOPE_ALARM = "a slope of 0.65", "proportional bias"
_WATCHES = ("apple", "basis", "fitbit", "microsoft")
_STUDIES: dict[str, dict[str, Any]] = {
    "shcherbina2017": {
        "criterion": "cart_ee_kcal_min",
        "windows": {"last_s": 60},
        "models": {name: {"column": f"{name}_ee_kcal_min"} for name in _WATCHES},
    },
    "openmetabolics": {
        "criterion": "calorimeter_ee_w",
        "windows": {"epoch_s": 60},
        "features": ["hr_bpm", "mass_kg", "height_cm", "age_y", "male"],
        "models": {"watch": {"column": "watch_ee_w"}, "heart": {"formula": "hr_bpm + mass_kg"}},
    },
    "slade2021": {
        "criterion": "met",
        "windows": {"last_s": 180, "epoch_s": 60},
        "models": {
            "motion": {"formula": "odba_mg_s"},
            "activity": {"formula": "odba_mg_s + activity"},
        },
    },
}
DESIGNS = [
    (cohort, model, people)
    for cohort, study in _STUDIES.items()
    for model in study["models"]
    for people in SIZES
]
_AS_IN_EVERYONE = ["mae", "mpe", "mape", "mdape", "within_10_percent", "icc", "ccc"]
_AS_IN_EVERYONE += ["miscalibration_slope", "calibration_slope"]


@cache
def _tables(cohort: str) -> dict[str, pd.DataFrame]:
    return analyse({"cohort": str(COHORTS / cohort), **_STUDIES[cohort]})


def _drawn(table: pd.DataFrame, people: int, rng: np.random.Generator) -> pd.DataFrame:
    """Return the rows of people drawn with replacement. One who is drawn twice counts as two."""
    rows = list(table.groupby("participant").indices.values())
    chosen = [rows[number] for number in rng.integers(len(rows), size=people)]
    names = np.repeat(np.arange(people), list(map(len, chosen)))
    return table.iloc[np.concatenate(chosen)].assign(participant=names)


class RealTrials:
    """A model's estimates count as a device's, and the next model of its cohort is its rival."""

    def __init__(self, cohort: str, model: str, people: int, seed: int) -> None:
        self.people, self.rng = people, np.random.default_rng(seed)
        models, every = list(_STUDIES[cohort]["models"]), _tables(cohort)["predictions"]
        own, rival = (every[every["model"] == n] for n in (model, models[models.index(model) - 1]))
        table = own.assign(error=own["predicted"] - own["measured"])
        table["rival"] = table["row"].map(rival.set_index("row")["predicted"]) - table["measured"]
        table["noise"] = table["error"] - table.groupby("activity")["error"].transform("mean")
        self.table, errors, both = table, table["error"].to_numpy(), table.dropna(subset="rival")
        self.is_a_watch = cohort == "shcherbina2017"
        row = agreement_row(_pairs(table))
        self.truth = {name: row[name] for name in _AS_IN_EVERYONE} | {
            "bias": errors.mean(),
            "loa_low": errors.mean() - Z * errors.std(),
            "loa_high": errors.mean() + Z * errors.std(),
            "rmse": root_mean_square(errors),
        }
        self.difference = root_mean_square(both["error"]) - root_mean_square(both["rival"])

    def one(self) -> Outcome:
        table, everyone, out = (
            _drawn(self.table, self.people, self.rng),
            _pairs(self.table),
            Outcome(),
        )
        row = agreement_row(pairs := _pairs(table))
        out.covered = {name: holds(row, name, truth) for name, truth in self.truth.items()}
        out.covered |= held_by_limits(pairs, everyone.means, everyone.errors)
        both = table.dropna(subset="rival")
        people = pd.factorize(both["participant"])[0]
        if len(both) and people.max() > 1:
            gap = rmse_gap(both["error"].to_numpy(), both["rival"].to_numpy(), people)
            out.covered["rmse difference"] = gap["ci_low"] <= self.difference <= gap["ci_high"]

        estimates, line = held_out(pairs.predicted, pairs.measured, pairs.people)
        fitted = pairs_of(pairs.measured, estimates, pairs.people, pairs.activities, refitted=True)
        _, low, high, _ = rmse_with_interval(
            fitted.errors, pairs.people, pairs.activities, refitted=True
        )
        new = line[0] + line[1] * everyone.predicted
        out.covered["rmse of a fitted model"] = (
            low <= root_mean_square(new - everyone.measured) <= high
        )
        out.covered |= held_by_prediction(fitted, new, everyone.measured)

        for slope, name, shares in ((1, SLOPE_ALARM, out.alarms), (0.65, SLOPE_FOUND, out.found)):
            if self.is_a_watch:
                watch = slope * pairs.measured + table["noise"].to_numpy()
                tilt = proportional_bias(watch, pairs.measured, pairs.people, pairs.activities)[0]
                shares[name] = is_found(tilt.p)
        return out


def _pairs(table: pd.DataFrame) -> Any:
    return pairs_of(
        *(table[n].to_numpy() for n in ("measured", "predicted", "participant", "activity"))
    )


def best_of_many(studies: int, people: int = 12) -> pd.Series:
    """Return the mean RMSE of the best of 63 formulas: as found, corrected, and in the others."""
    inputs, rng, rows = (
        [*_STUDIES["openmetabolics"]["features"], "watch_ee_w"],
        np.random.default_rng(0),
        [],
    )
    table = _tables("openmetabolics")["features"].dropna(subset=[*inputs, "calorimeter_ee_w"])
    x, y = np.c_[np.ones(len(table)), table[inputs]], table["calorimeter_ee_w"].to_numpy()
    person = pd.factorize(table["participant"])[0]
    formulas = [[0, *terms] for n in range(1, 7) for terms in combinations(range(1, 7), n)]
    for _ in range(studies):
        chosen = rng.permutation(person.max() + 1)[:people]
        is_in, errors = np.isin(person, chosen), np.zeros((len(formulas), len(y)))
        for left_out in chosen:
            fit, own = is_in & (person != left_out), person == left_out
            xx, xy = x[fit].T @ x[fit], x[fit].T @ y[fit]
            for error, terms in zip(errors, formulas, strict=True):
                error[own] = (
                    x[own][:, terms] @ np.linalg.lstsq(xx[np.ix_(terms, terms)], xy[terms])[0]
                    - y[own]
                )
        order = np.argsort(np.sum(errors**2, axis=1))
        ranked, best = errors[order][:, is_in], x[:, formulas[order[0]]]
        found, cost = (
            root_mean_square(ranked[0]),
            cost_of_choosing(ranked, pd.factorize(person[is_in])[0]),
        )
        others = best[~is_in] @ np.linalg.lstsq(best[is_in], y[is_in])[0] - y[~is_in]
        rows.append((found, found * cost, root_mean_square(others)))
    return pd.DataFrame(
        rows, columns=["as found", "allowing for the choice", "in the others"]
    ).mean()
