"""One simulated study through the report's own statistics: did each interval hold its truth?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.coverage.designs import Design, Study
from benchmarks.coverage.devices import CLASSES, DeviceTrials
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
from kcalibrate.agreement.analyses.subgroups import differences_p
from kcalibrate.agreement.analysis import agreement_row
from kcalibrate.agreement.statistics.errors import rmse_with_interval, root_mean_square
from kcalibrate.agreement.statistics.intraclass import icc
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.patterns import proportional_bias, spread
from kcalibrate.base.arrays import Floats
from kcalibrate.config.model import Model
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.design import Design as Matrix
from kcalibrate.fits.methods import method_of
from kcalibrate.fits.problem import Problem

_POPULATION_EPOCHS, _NEW_EPOCHS = 2_000_000, 20_000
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
        self.devices = DeviceTrials(everyone, errors)

    def one(self) -> Outcome:
        study, out = Study.of(self.design, self.rng), Outcome()
        errors, criterion, who = study.errors(), study.intensity, (study.person, study.activity)
        settings = Agreement(equivalence_bound=abs(self.truth["bias"]), error_ratio=1)
        pairs = pairs_of(criterion, criterion + errors, *who, settings=settings, classes=CLASSES)
        row = agreement_row(pairs)
        out.covered = {name: holds(row, name, truth) for name, truth in self.truth.items()}
        gap = rmse_gap(errors, _rival(study, errors), study.person)
        out.covered["rmse difference"] = gap["ci_low"] <= self.difference <= gap["ci_high"]
        out.covered |= _coefficients(study) | held_by_limits(pairs, self.new_means, self.new_errors)
        inside = (row["loa_low"] <= self.new_errors) & (self.new_errors <= row["loa_high"])
        out.covered["plain limits"] = inside.mean()
        out.alarms["bias"] = 1 - out.covered["bias"]
        out.alarms["equivalence"] = is_found(row["equivalence_p"])
        out.found["a bias of half an SD"] = (
            is_found(row["bias_p"]) if self.design.bias < 1 else np.nan
        )
        equals = [errors / 2 + study.noise() for _ in range(2)]
        out.alarms["winner, of devices"] = is_found(
            rmse_gap(equals[0], equals[1], study.person)["p"]
        )
        worse = rmse_gap(equals[0], 1.5 * equals[1], study.person)
        out.found["a device with two thirds of the RMSE"] = worse["ci_high"] < 0
        self._fitted_models(study, out)
        _patterns(study, errors, row["spread_p"], out)
        self.devices.one(study, pairs, row, out)
        return out

    def _fitted_models(self, study: Study, out: Outcome) -> None:
        """Lines on two noisy signals, which are equally good."""
        criterion, people = study.intensity, study.person
        (first, line), (second, _) = (
            held_out(criterion + study.noise(), criterion, people) for _ in "ab"
        )
        gap = rmse_gap(first - criterion, second - criterion, people, refitted=True)
        out.alarms["winner, of fitted models"] = is_found(gap["p"])
        pairs = pairs_of(criterion, first, people, study.activity, refitted=True)
        _, low, high, _ = rmse_with_interval(pairs.errors, people, pairs.activities, refitted=True)
        new = line[0] + line[1] * self.new_signal
        out.covered["rmse of a fitted model"] = (
            low <= root_mean_square(new - self.new_intensity) <= high
        )
        out.covered |= held_by_prediction(pairs, new, self.new_intensity)


def _patterns(study: Study, errors: Floats, spread_p: float, out: Outcome) -> None:
    """The tests of proportional bias, of scatter, and of a difference between two halves of the people."""
    true, who = study.intensity, (study.person, pd.factorize(study.activity)[0])
    if not study.design.by_activity:
        cases = {
            "noisy estimate": (true + errors, true),
            "calibrated estimate": (true, true + study.noise()),
        }
        for name, both in cases.items():
            out.alarms[f"proportional bias, {name}"] = is_found(proportional_bias(*both, *who)[0].p)
        out.found["a slope of 0.8"] = is_found(
            proportional_bias(0.8 * true + errors, true, *who)[0].p
        )
    if not study.design.growing:
        out.alarms["scatter"], sloping = is_found(spread_p), errors - 0.3 * true
        sloping_p = spread(true + sloping / 2, sloping, study.person).p
        out.alarms["scatter, with proportional bias"] = is_found(sloping_p)
    elif study.design.bouts > 1:
        out.found["scatter that grows fivefold"] = is_found(spread_p)
    half = study.person % 2
    alike, apart = (
        differences_p(pairs_of(true, true + errors + shift, *who), half, of_people=True)
        for shift in (0, half)
    )
    out.alarms |= {
        f"subgroups: {name.removesuffix('_difference_p')}": is_found(p) for name, p in alike.items()
    }
    out.found["subgroups one SD apart"] = is_found(apart["bias_difference_p"])


def _rival(study: Study, errors: Floats) -> Floats:
    """Another device, which shares part of the errors."""
    return 0.5 * errors + 1.1 * study.noise()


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
