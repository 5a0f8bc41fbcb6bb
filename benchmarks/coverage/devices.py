"""The statistics of a device validation in one simulated study, and their truths."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from benchmarks.coverage.designs import Study
from benchmarks.coverage.shares import Outcome, Shares, holds, is_found
from kcalibrate.agreement.analyses.activities import REPORTED, between_activities
from kcalibrate.agreement.analyses.classes import detection_rows
from kcalibrate.agreement.pairs import Classes, Pairs
from kcalibrate.agreement.statistics.averages import share_of
from kcalibrate.agreement.statistics.differences import differences
from kcalibrate.agreement.statistics.mixed_limits import mixed_limits
from kcalibrate.agreement.statistics.moments import ALPHA
from kcalibrate.agreement.statistics.retest import reliability
from kcalibrate.base.arrays import Floats, Mask

_Z = ndtri(0.975)
CLASSES = Classes([20.0], ["below", "above"])
_SD_OF_ACTIVITIES = 0.7
_PAIRS = ((0, 1), (0, 2), (1, 2))
_SLOPES = 4_000_000
# The tests that R's mixed models give. They are in between_activities.csv, and not in the report.
NOT_REPORTED = {"means": "between activities, mixed model of means"}
NOT_REPORTED["nested"] = "between activities, nested mixed model"


class DeviceTrials:
    """`everyone` is the population, whose `errors` give the truths by plain arithmetic."""

    def __init__(self, everyone: Study, errors: Floats) -> None:
        x, y = everyone.intensity, everyone.intensity + errors
        percent = 100 * errors / x
        self.of_pairs = {
            "mae": np.abs(errors).mean(),
            "mpe": percent.mean(),
            "mape": np.abs(percent).mean(),
            "mdape": np.median(np.abs(percent)),
            "within_10_percent": 100 * np.mean(np.abs(percent) <= 10),
            **_true_lines(x, y, everyone.rng),
        }
        is_in, is_said_in = x >= CLASSES.cuts[0], y >= CLASSES.cuts[0]
        self.of_classes = {
            "sensitivity": 100 * is_said_in[is_in].mean(),
            "specificity": 100 * np.mean(~is_said_in[~is_in]),
        }
        chance = is_in.mean() * is_said_in.mean() + np.mean(~is_in) * np.mean(~is_said_in)
        self.of_pairs["kappa"] = (np.mean(is_in == is_said_in) - chance) / (1 - chance)
        self.lost_percent = 100 * _is_lost(everyone).mean()
        in_activity = pd.Series(errors).groupby(everyone.activity).transform("mean").to_numpy()
        self.bias, self.sd_within = errors.mean(), np.std(errors - in_activity)
        self.of_retest = _true_reliability(*_two_visits(everyone)[:2])
        self.gaps = {
            statistic: [values[a] - values[b] for a, b in _PAIRS]
            for statistic, values in _sizes(_three_devices(everyone), x).items()
        }

    def one(self, study: Study, pairs: Pairs, row: Mapping[str, Any], out: Outcome) -> None:
        """Add to the study's outcome. `row` is its row of agreement.csv."""
        covered = {name: holds(row, name, truth) for name, truth in self.of_pairs.items()}
        _, above = detection_rows(pairs)
        covered |= {name: holds(above, name, truth) for name, truth in self.of_classes.items()}
        lost = share_of(_is_lost(study), study.person).named("lost")
        covered["share of data lost"] = holds(lost, "lost", self.lost_percent)
        retest = reliability(*_two_visits(study))
        covered |= {f"retest: {n}": holds(retest, n, truth) for n, truth in self.of_retest.items()}
        out.covered |= covered | self._mixed_limits(study, pairs.errors) | self._pairs(study)
        _tests(study, pairs, out)

    def _mixed_limits(self, study: Study, errors: Floats) -> Shares:
        """For random activities, each study draws the biases of its own."""
        activities = pd.factorize(study.activity)[0]
        drawn = study.noise() + study.rng.normal(0, _SD_OF_ACTIVITIES, 4)[activities]
        cases = {
            "fixed": (errors, self.bias, self.sd_within),
            "random": (drawn, 0, np.hypot(self.sd_within, _SD_OF_ACTIVITIES)),
        }
        covered: Shares = {}
        for how, (values, bias, sd) in cases.items():
            truths = {"bias": bias, "loa_low": bias - _Z * sd, "loa_high": bias + _Z * sd}
            for row in mixed_limits(values, study.person, activities):
                if row["activities"] == how:
                    covered |= {
                        f"{how} activities: {n}": holds(row, n, t) for n, t in truths.items()
                    }
        return covered

    def _pairs(self, study: Study) -> Shares:
        """Whether the intervals of all three pairs hold at once."""
        rows = _compared(study, _three_devices(study))
        return {
            f"all pairs: {name}": all(
                row["ci_low"] <= truth <= row["ci_high"]
                for row, truth in zip(rows[name], truths, strict=True)
            )
            for name, truths in self.gaps.items()
        }


def _tests(study: Study, pairs: Pairs, out: Outcome) -> None:
    equals = [pairs.errors / 2 + study.noise() for _ in range(3)]
    for name, rows in _compared(study, equals).items():
        out.alarms[f"any pair differs: {name}"] = any(row["p_adjusted"] < ALPHA for row in rows)
    names = {REPORTED: "bias between activities", **NOT_REPORTED}
    for row in between_activities(pairs.errors, pairs.people, pairs.activities):
        if not study.design.by_activity:
            out.alarms[names[row["test"]]] = is_found(row["p"])
        elif row["test"] == REPORTED:
            out.found["biases 1.5 SD apart between activities"] = is_found(row["p"])


def _compared(study: Study, errors: list[Floats]) -> dict[str, list[Any]]:
    by_statistic: dict[str, list[Any]] = {}
    for a, b in _PAIRS:
        for row in differences(errors[a], errors[b], study.intensity, study.person, len(_PAIRS)):
            by_statistic.setdefault(str(row["statistic"]), []).append(row)
    return by_statistic


def _three_devices(study: Study) -> list[Floats]:
    shared = study.errors()
    return [shared, 0.5 * shared + 1.1 * study.noise(), 0.3 * shared + 0.8 * study.noise() - 0.5]


def _sizes(errors: list[Floats], criterion: Floats) -> dict[str, Floats]:
    every = np.array(errors)
    return {
        "rmse": np.sqrt(np.mean(every**2, axis=1)),
        "bias": every.mean(axis=1),
        "mape": 100 * np.abs(every / criterion).mean(axis=1),
    }


def _is_lost(study: Study) -> Mask:
    """About a tenth of the epochs, in runs that belong to people and bouts."""
    return study.noise() > 1.2


def _two_visits(study: Study) -> tuple[Floats, Floats, Any]:
    """Each bout's mean at either visit, and its person."""
    keys = [study.person, study.bout]
    first, second = (
        pd.Series(study.intensity + change + 1.5 * study.noise()).groupby(keys).mean()
        for change in (0, 0.3)
    )
    return first.to_numpy(), second.to_numpy(), first.index.get_level_values(0).to_numpy()


def _true_reliability(first: Floats, second: Floats) -> Shares:
    changes, shared = second - first, np.cov(first, second)[0, 1]
    sem = changes.std() / np.sqrt(2)
    return {
        "change": changes.mean(),
        "icc": shared / (shared + np.mean(changes**2) / 2),
        "sem": sem,
        "cv_percent": 200 * sem / np.mean(first + second),
        "mdc95": 1.96 * np.sqrt(2) * sem,
    }


def _true_lines(x: Floats, y: Floats, rng: np.random.Generator) -> Shares:
    calibration = np.polyfit(y, x, 1)
    along = np.linalg.eigh(np.cov(x, y))[1][:, 1]
    first, second = rng.integers(0, len(x), (2, _SLOPES))
    angles = np.arctan2(y[first] - y[second], x[first] - x[second])
    median = np.tan(np.median((angles + np.pi / 4) % np.pi) - np.pi / 4)
    truths = {"calibration_slope": calibration[0], "calibration_intercept": calibration[1]}
    for name, slope in {"least_products": y.std() / x.std(), "deming": along[1] / along[0]}.items():
        truths |= {f"{name}_slope": slope, f"{name}_intercept": y.mean() - slope * x.mean()}
    truths["passing_bablok_slope"] = median
    return truths | {"passing_bablok_intercept": np.median(y - median * x)}
