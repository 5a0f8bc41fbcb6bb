"""One simulated study through the report's own statistics: did each interval hold its truth?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.coverage.designs import DESIGNS, Design, Study
from benchmarks.coverage.devices import DeviceTrials, prediction_shares
from kcalibrate.agreement.analyses.summary import agreement
from kcalibrate.agreement.statistics.errors import (
    rmse_difference,
    rmse_with_interval,
    root_mean_square,
)
from kcalibrate.agreement.statistics.intraclass import icc
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.patterns import ALPHA, miscalibration_p, spread
from kcalibrate.agreement.statistics.uneven import limits_by_intensity
from kcalibrate.base.arrays import Floats
from kcalibrate.config.model import Model
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.design import Design as Matrix
from kcalibrate.fits.methods import method_of
from kcalibrate.fits.problem import Problem

_POPULATION_EPOCHS, _NEW_EPOCHS = 2_000_000, 40_000
_FOR_SHARES = 20_000
PLAIN_LIMITS = "plain limits, share of new pairs"
_COEFFICIENTS = {"intercept": 2.0, "slope within people": 0.9, "slope between people": 0.0}


class Trials:
    """The truths are those of a population of some two million epochs, by plain arithmetic."""

    def __init__(self, design: Design, seed: int) -> None:
        self.design, self.rng = design, np.random.default_rng(seed)
        people = _POPULATION_EPOCHS // (design.bouts * design.epochs)
        everyone = Study.of(replace(design, people=people), self.rng)
        errors, criterion = everyone.errors(), everyone.intensity
        self.truth = {
            "bias": errors.mean(),
            "loa_low": errors.mean() - Z * errors.std(),
            "loa_high": errors.mean() + Z * errors.std(),
            "rmse": root_mean_square(errors),
            "icc": icc(np.column_stack([criterion + errors, criterion])).value,
        }
        self.difference = root_mean_square(errors) - root_mean_square(_rival(everyone, errors))
        self.new_means, self.new_errors = (
            (criterion + errors / 2)[:_NEW_EPOCHS],
            errors[:_NEW_EPOCHS],
        )
        self.new_intensity = criterion[:_NEW_EPOCHS]
        self.new_signal = self.new_intensity + everyone.noise()[:_NEW_EPOCHS]
        self.quarter = pd.qcut(self.new_means[:_FOR_SHARES], 4, labels=False)
        self.devices = DeviceTrials(everyone, errors)

    def one(self) -> tuple[dict[str, float], dict[str, float]]:
        """What was covered, and which true null hypotheses were rejected."""
        study = Study.of(self.design, self.rng)
        errors, criterion = study.errors(), study.intensity
        pairs = {
            "participant": study.person,
            "measured": criterion,
            "predicted": criterion + errors,
        }
        on_the_bound = Agreement(equivalence_bound=abs(self.truth["bias"]))
        row = agreement(pd.DataFrame(pairs), on_the_bound)
        covered = {
            name: float(row[f"{name}_ci_low"] <= truth <= row[f"{name}_ci_high"])
            for name, truth in self.truth.items()
        }
        gap = rmse_difference(errors, _rival(study, errors), study.person)[0]
        covered["rmse_difference"] = gap.ci_low <= self.difference <= gap.ci_high
        covered |= _coefficients(study) | self._limits(study, errors)
        alarms = {"bias": 1 - covered["bias"], "equivalence": row["equivalence_p"] < ALPHA}
        alarms["winner, of devices"] = _has_a_winner(
            study, *(errors / 2 + study.noise() for _ in "ab")
        )
        (first, line), (second, _) = _held_out_errors(study), _held_out_errors(study)
        alarms["winner, of fitted models"] = _has_a_winner(study, first, second, refitted=True)
        _, low, high, _ = rmse_with_interval(first, study.person, refitted=True)
        in_new_people = root_mean_square(line[0] + line[1] * self.new_signal - self.new_intensity)
        covered["rmse of a fitted model"] = low <= in_new_people <= high
        new = line[0] + line[1] * self.new_signal, self.new_intensity
        covered |= prediction_shares(study, study.intensity + first, new)
        inside = (row["loa_low"] <= self.new_errors) & (self.new_errors <= row["loa_high"])
        covered[PLAIN_LIMITS] = inside.mean()
        if not self.design.by_activity:
            alarms["proportional bias, noisy estimate"] = row["miscalibration_p"] < ALPHA
            calibrated_p = miscalibration_p(criterion, criterion + study.noise(), study.person)
            alarms["proportional bias, calibrated estimate"] = calibrated_p < ALPHA
        if not self.design.growing:
            alarms["scatter"] = row["spread_p"] < ALPHA
            sloping = errors - 0.3 * criterion
            sloping_p = spread(criterion + sloping / 2, sloping, study.person).p
            alarms["scatter, with proportional bias"] = sloping_p < ALPHA
        of_devices = self.devices.one(study, errors, row)
        return covered | of_devices[0], alarms | of_devices[1]

    def _limits(self, study: Study, errors: Floats) -> dict[str, float]:
        """The share of new people's pairs that they hold, in each quarter of the intensities."""
        along = limits_by_intensity(study.intensity + errors / 2, errors, study.person)
        if along.empty:
            return {}
        means, new = self.new_means[:_FOR_SHARES], self.new_errors[:_FOR_SHARES]
        low, high = (np.interp(means, along["mean"], along[n]) for n in ("loa_low", "loa_high"))
        inside = (low <= new) & (new <= high)
        shares = np.bincount(self.quarter, inside) / np.bincount(self.quarter)
        return {f"limits by intensity, quarter {i + 1}": share for i, share in enumerate(shares)}


def percentages(number: int, studies: int) -> tuple[pd.Series, pd.Series]:
    """Of one design, whose number is its seed."""
    trials = Trials(DESIGNS[number], seed=number)
    covered, alarms = zip(*(trials.one() for _ in range(studies)), strict=True)
    return 100 * pd.DataFrame(covered, dtype=float).mean(), 100 * pd.DataFrame(
        alarms, dtype=float
    ).mean()


def _rival(study: Study, errors: Floats) -> Floats:
    """Another device, which shares part of the errors."""
    return 0.5 * errors + 1.1 * study.noise()


def _held_out_errors(study: Study) -> tuple[Floats, Floats]:
    """Of a line on a noisy signal, each person left out in turn; and the line through everyone."""
    x = np.column_stack([np.ones(len(study.person)), study.intensity + study.noise()])
    products = np.zeros((study.design.people, 2, 3))
    np.add.at(products, study.person, x[:, :, None] * np.c_[x, study.intensity][:, None, :])
    folds = products.sum(axis=0) - products
    lines = np.linalg.solve(folds[..., :2], folds[..., 2:])[..., 0]
    errors = (x * lines[study.person]).sum(axis=1) - study.intensity
    return errors, np.linalg.lstsq(x, study.intensity)[0]


def _has_a_winner(study: Study, first: Floats, second: Floats, *, refitted: bool = False) -> bool:
    """Of two that are equally good."""
    gap = rmse_difference(first, second, study.person, refitted=refitted)[0]
    return gap.ci_low > 0 or gap.ci_high < 0


def _coefficients(study: Study) -> dict[str, float]:
    trait = study.rng.normal(size=study.design.people)[study.person]
    x = np.column_stack([np.ones(len(trait)), study.intensity, trait])
    truths = np.array(list(_COEFFICIENTS.values()))
    y = x @ truths + study.noise()
    covered: dict[str, float] = {}
    matrix = Matrix(x, list(_COEFFICIENTS), {"x": [1], "trait": [2]})
    for fit in ("ols", "mixed", "gls") if study.design.epochs > 1 else ("ols",):
        model = Model.model_validate({"formula": "x + trait", "fit": fit})
        problem = Problem(model, matrix, y, pd.DataFrame({"participant": study.person}))
        table = method_of(model).fit(problem).coefficients()
        holds = (table["ci_low_cr2"] <= truths) & (truths <= table["ci_high_cr2"])
        covered |= {f"{fit}: {term}": held for term, held in zip(_COEFFICIENTS, holds, strict=True)}
    return covered
