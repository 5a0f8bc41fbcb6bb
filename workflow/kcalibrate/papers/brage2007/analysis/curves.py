"""Every level's curves, as learnt from one set of training people."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis import joints
from kcalibrate.papers.brage2007.analysis.calibration import (
    FEWEST_EPOCHS,
    Epochs,
    parameters,
    usual_pai,
)
from kcalibrate.papers.brage2007.analysis.equations import Equation, fit_equation
from kcalibrate.papers.brage2007.analysis.guards import (
    Terms,
    gain_of,
    near_the_group,
    was_replaced,
    with_usual_intercept,
)
from kcalibrate.papers.brage2007.analysis.joints import FEWEST_PEOPLE
from kcalibrate.papers.brage2007.analysis.levels import TESTS, Level, candidates
from kcalibrate.papers.brage2007.analysis.shapes import AccCurve, Branches, HrCurve
from kcalibrate.papers.brage2007.analysis.sums import derivation_rows, sums_of

_DATA_OF_SEGMENT = {
    "hr": "heart rate above sleep in exercise",
    "walk": "acceleration in level walking",
    "run": "acceleration in running",
}


@dataclass(frozen=True)
class Curves:
    """The equations and curves of every level, learnt from the people in `training`.

    The measured PAI of anyone else is read only for their own calibration with calorimetry, at
    levels 1, 3 and 5. A `segment` is `hr`, or `walk` or `run` for acceleration.
    """

    epochs: Epochs
    training: Mask  # by person
    _equations: dict[tuple[object, ...], Equation] = field(default_factory=dict)
    _measured: dict[tuple[object, ...], Terms] = field(default_factory=dict)

    @cached_property
    def usual(self) -> Floats:
        return usual_pai(self.epochs, self.training)

    def rows(self, segment: str) -> Mask:
        """The training epochs from which a segment is derived."""
        return derivation_rows(self.epochs, segment) & self.training[self.epochs.who]

    @cached_property
    def has_running(self) -> bool:
        """Whether enough people ran long enough to give a line."""
        counts = sums_of(self.epochs, "run").n[self.training]
        return bool((counts >= FEWEST_EPOCHS).sum() >= FEWEST_PEOPLE)

    def segments(self, kind: str) -> list[str]:
        if kind == "hr":
            return ["hr"]
        return ["walk", "run"] if self.has_running else ["walk"]

    def measured(self, level: Level, segment: str) -> Terms:
        """Each person's line or ratio in the level's test, as their data give it."""
        if (key := (segment, level.test, level.calorimetry)) not in self._measured:
            self._measured[key] = parameters(self.epochs, *key, self.usual)
        return self._measured[key]

    def personal(self, level: Level, segment: str) -> Terms:
        """Return each person's line or ratio as the equations take it, with implausible ones replaced."""
        if not (measured := self.measured(level, segment)):
            return {}
        personal = near_the_group(measured, self.training, self.epochs.options.slope_limit)
        known = self.training & np.isfinite(gain_of(personal))
        if known.sum() < FEWEST_PEOPLE:
            raise UnsupportedError(f"too few people have a usable {TESTS[level.test]}")
        if level.test == "step":
            usual = float(np.median(measured["intercept"][known]))
            return with_usual_intercept(measured, personal, usual)
        if (segment, level.test) == ("hr", "treadmill"):  # guarded only beyond its range
            return measured
        if segment != "run" or level.test != "treadmill":
            return personal
        # Non-runners get the group's line, and brief runners its slope through their own mean.
        epochs = self.epochs
        slope, intercept = (personal[name][known].mean() for name in ("slope", "intercept"))
        y = epochs.pai if level.calorimetry else self.usual
        brief = epochs.means(y - slope * epochs.x["acc"], epochs.of_group(roles.RUN))
        group = {"slope": slope, "intercept": np.where(np.isnan(brief), intercept, brief)}
        return {
            n: np.where(np.isnan(personal[n]), value, personal[n]) for n, value in group.items()
        }

    def equation(self, level: Level, segment: str) -> Equation:
        """Return a segment's equation at a level, from the fullest set of terms that the cohort can fit."""
        backward = self.epochs.options.backward
        choices = candidates(level, segment) if backward == "full" else []
        choices.append(level.terms(segment))
        if segment == "run":
            choices.append(["x"])
        for terms in choices[:-1]:
            with suppress(UnsupportedError):
                return self.fit(level, segment, terms, backward=bool(backward))
        return self.fit(level, segment, choices[-1], backward=bool(backward))

    def fit(self, level: Level, segment: str, terms: Sequence[str], *, backward: bool) -> Equation:
        is_personal = any(term.endswith(("slope", "ratio")) for term in terms)
        test = "treadmill" if (segment, level.test) == ("walk", "walking") else level.test
        key = (segment, *terms, backward, is_personal and (test, level.calorimetry))
        if key not in self._equations:
            if not sums_of(self.epochs, segment).n[self.training].any():
                raise UnsupportedError(f"there is no {_DATA_OF_SEGMENT[segment]}")
            epochs, personal = self.epochs, self.personal(level, segment) if is_personal else {}
            values = epochs.traits | personal
            equation = fit_equation(
                epochs, segment, self.training, terms, values, backward=backward
            )
            if personal:
                replaced = was_replaced(self.measured(level, segment), personal)
                highest = np.where(replaced, -np.inf, equation.fitted_up_to)
                equation = replace(equation, fitted_up_to=highest, replaced=replaced)
            self._equations[key] = equation
        return self._equations[key]

    @cached_property
    def acc_joints(self) -> tuple[float, float, float]:
        """The flex point, end of walking and start of running; the last two infinite if few ran."""
        flex, walk_to, run_from = joints.acc_joints(self.epochs, self.training)
        return (flex, walk_to, run_from) if self.has_running else (flex, np.inf, np.inf)

    @cached_property
    def hr_lines(self) -> dict[str, tuple[float, float, str]]:
        return joints.hr_lines(self.epochs, self.training)

    def _hr_point(self, name: str) -> Floats:
        slope, constant, _ = self.hr_lines[name]
        return slope * self.epochs.traits["shr_bpm"] + constant

    def _same_for_everyone(self, value: float) -> Floats:
        return np.full(len(self.training), value)

    def hr_curve(self, level: Level) -> HrCurve:
        line, at_rest = self.equation(level, "hr"), self.epochs.options.hr_zero == "rest"
        zero = self._hr_point("rest") if at_rest else self._same_for_everyone(0)
        low, high, beyond = (
            self._same_for_everyone(-np.inf),
            self._same_for_everyone(np.inf),
            line.slope,
        )
        if level.test == "treadmill":
            doubtful, beyond = self.doubtful_hr_lines(level)
            own = self.epochs.ends("hr", *roles.PHASES, inward=0)
            low, high = np.where(doubtful, own, [low, high])
        flex = self._hr_point("flex")
        return HrCurve(line.slope, line.intercept, flex, zero, low, high, beyond, line.fitted_up_to)

    def doubtful_hr_lines(self, level: Level) -> tuple[Mask, Floats]:
        """Return whose own slope is implausible, and each person's slope with the group's in its place."""
        measured = self.measured(level, "hr")
        taken = near_the_group(measured, self.training, self.epochs.options.slope_limit)
        return was_replaced(measured, taken), taken["slope"]

    def acc_curve(self, level: Level) -> AccCurve:
        walk = run = self.equation(level, "walk")
        flex, walk_to, run_from = map(self._same_for_everyone, self.acc_joints)
        if not self.has_running:
            walk_to = run_from = flex
        else:
            run = self.equation(level, "run")
            if not level.is_independent:
                walk_to, run_from = joints.own_acc_joints(
                    self.epochs, self.acc_joints, with_running=level.test == "treadmill"
                )
        lines = (walk.slope, walk.intercept, run.slope, run.intercept)
        highest = np.where(np.isinf(walk.fitted_up_to), -np.inf, run.fitted_up_to)
        return AccCurve(flex, walk_to, run_from, *lines, highest)

    def branches(self) -> Branches:
        moving_from = self._same_for_everyone(self.epochs.options.acc_threshold)
        return Branches(moving_from, self._hr_point("transition"), self._hr_point("flex"))
