"""Every level's curves, as learnt from one set of training people."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.model import Model
from kcalibrate.fits import gls
from kcalibrate.fits.branched import separating_cutoff
from kcalibrate.fits.design import INTERCEPT, Design
from kcalibrate.fits.least_squares import independent_columns
from kcalibrate.fits.problem import Fit, Problem
from kcalibrate.models.combined import branch_of
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.calibration import Epochs, parameters, usual_pai
from kcalibrate.papers.brage2007.levels import Level

PUBLISHED_LINES = {"flex": (0.37, -2.5), "transition": (0.80, 28.3), "rest": (0.066, 2.2)}
_TESTS = {
    "treadmill": "treadmill test",
    "walking": "walking",
    "step": "step test",
    "walk": "walk test",
}
_SOURCES = {
    "hr": "heart rate above sleep in exercise",
    "walk": "acceleration in level walking",
    "run": "acceleration in running",
}
_FEWEST_PEOPLE = 3


@dataclass(frozen=True)
class Equation:
    """One fitted equation, which for each person is a straight line in x."""

    fit: Fit
    training: Problem
    slope: Floats
    intercept: Floats
    dropped: list[str]  # terms that the cohort lacks, or that add nothing to the others

    def at(self, x: Floats | float, who: Ints) -> Floats:
        return self.intercept[who] + self.slope[who] * x


@dataclass(frozen=True)
class Curves:
    """Reads no measured PAI of a person outside `training`, but for their own calibration with
    calorimetry at levels 1, 3 and 5.
    """

    epochs: Epochs
    training: Mask  # by person

    @cached_property
    def usual(self) -> Floats:
        return usual_pai(self.epochs, self.training)

    @cached_property
    def _equations(self) -> dict[tuple[str, str], Equation]:
        return {}

    def equation(self, level: Level, segment: str) -> Equation:
        """`segment` is `hr`, or `walk` or `run` for acceleration."""
        if (level.name, segment) not in self._equations:
            self._equations[level.name, segment] = self._fit(level, segment)
        return self._equations[level.name, segment]

    def rows(self, segment: str) -> Mask:
        """The epochs from which a segment is derived."""
        groups = {"hr": roles.PHASES, "walk": [roles.WALK], "run": [roles.RUN]}[segment]
        x = self.epochs.x["hr" if segment == "hr" else "acc"]
        return self.epochs.of_group(*groups) & np.isfinite(x + self.epochs.pai)

    def values(self, level: Level, segment: str) -> dict[str, Floats]:
        """By person, all that a level's terms may name."""
        personal = parameters(self.epochs, segment, level.test, level.calorimetry, self.usual)
        known = self.training & np.isfinite(personal.get("slope", np.nan))
        if segment == "run" and level.test == "treadmill" and known.any():
            # Who did not run gets the group's line; who ran briefly, its slope through their mean.
            epochs, rows = self.epochs, self.rows("run")
            slope, intercept = (personal[name][known].mean() for name in ("slope", "intercept"))
            y = epochs.pai if level.calorimetry else self.usual
            brief = epochs.means(y - slope * epochs.x["acc"], rows)
            group = {"slope": slope, "intercept": np.where(np.isnan(brief), intercept, brief)}
            personal = {
                name: np.where(np.isnan(fitted), group[name], fitted)
                for name, fitted in personal.items()
            }
        return self.epochs.traits | personal

    def _fit(self, level: Level, segment: str, extra: dict[str, Floats] | None = None) -> Equation:
        epochs, formula = self.epochs, getattr(level, "hr" if segment == "hr" else f"acc_{segment}")
        values = self.values(level, segment) | (extra or {})
        rows = self.rows(segment) & self.training[epochs.who]
        if not rows.any():
            raise UnsupportedError(f"there is no {_SOURCES[segment]}")
        terms = [*formula.split(" + "), *(extra or ())]
        factors = self._factors(level, terms, values)
        by_person = np.column_stack(list(factors.values()))
        on_x = np.array(["x" in term.split(":") for term in factors])
        rows &= np.isfinite(by_person.sum(axis=1))[epochs.who]
        who, x = epochs.who[rows], epochs.x["hr" if segment == "hr" else "acc"][rows]
        matrix = by_person[who] * np.where(on_x, x[:, None], 1)
        used = independent_columns(matrix)
        names = [list(factors)[i] for i in used]
        design = Design(matrix[:, used], names, {n: [i] for i, n in enumerate(names) if i})
        model = self._model(names[1:])
        training = Problem(model, design, epochs.pai[rows], pd.DataFrame({"participant": who}))
        fit = gls.fit(training)

        def line_at(x: float) -> Floats:
            at_x = Design((by_person * np.where(on_x, x, 1))[:, used], names, design.terms)
            return fit.predict(Problem(model, at_x, by_person[:, 0], training.table))

        dropped = [term for term in terms if term not in names]
        return Equation(fit, training, line_at(1) - line_at(0), line_at(0), dropped)

    def _factors(
        self, level: Level, terms: list[str], values: dict[str, Floats]
    ) -> dict[str, Floats]:
        """By person, each term without its x. A trait that too few people have is left out."""
        factors = {INTERCEPT: np.ones(len(self.epochs.people))}
        for term in terms:
            names = [name for name in term.split(":") if name != "x"]
            factor = np.prod([factors[INTERCEPT], *(values[name] for name in names)], axis=0)
            if np.isfinite(factor[self.training]).sum() >= _FEWEST_PEOPLE:
                factors[term] = factor
            elif set(names) & {"slope", "intercept", "ratio"}:
                raise UnsupportedError(f"too few people have a usable {_TESTS[level.test]}")
        return factors

    def _model(self, terms: list[str]) -> Model:
        return Model.model_construct(
            formula=" + ".join(terms),
            fit="gls",
            backward=self.epochs.options.backward,
            p_remove=self.epochs.options.p_remove,
            keep_together=[["x:slope", "intercept"]],
        )

    def with_term(self, level: Level, name: str, values: Floats) -> Equation:
        """The level's heart-rate equation with one more term, given by person."""
        return self._fit(level, "hr", {name: values})

    @cached_property
    def acc_joints(self) -> tuple[float, float, float]:
        """The flex point, where the walking line ends, and where the running line begins."""
        epochs, acc = self.epochs, self.epochs.x["acc"]
        in_training = self.training[epochs.who]
        walking, running = acc[self.rows("walk") & in_training], acc[self.rows("run") & in_training]
        slowest = np.nanmean(self._slowest("acc", self.rows("walk"))[self.training])
        if not len(running):
            return slowest / 2, np.inf, np.inf
        if walking.max() < running.min():
            return slowest / 2, walking.max(), running.min()
        is_run = np.repeat([False, True], [len(walking), len(running)])
        cut = separating_cutoff(np.append(walking, running), is_run)
        return slowest / 2, cut, cut

    def _extreme(self, kind: str, rows: Mask, how: str) -> Floats:
        values = pd.Series(np.where(rows, self.epochs.x[kind], np.nan))
        return values.groupby(self.epochs.who).agg(how).to_numpy()

    def _slowest(self, kind: str, otherwise: Mask) -> Floats:
        """Each person's level in the walk test; in a cohort without one, their lowest epoch."""
        walk = self.epochs.means(self.epochs.x[kind], self.epochs.walk_test)
        if np.isfinite(walk[self.training]).any():
            return walk
        return self._extreme(kind, otherwise, "min")

    @cached_property
    def hr_lines(self) -> dict[str, tuple[float, float, str]]:
        """Flex, transition and resting HRaS on sleeping heart rate: slope, constant and source."""
        epochs, options = self.epochs, self.epochs.options
        shr = epochs.traits["shr_bpm"]
        fastest_walk = self._extreme("hr", epochs.of_group(roles.WALK), "max")
        slowest_run = self._extreme("hr", epochs.of_group(roles.RUN), "min")
        points = {
            "flex": self._slowest("hr", self.rows("hr")) / 2,
            "transition": (fastest_walk + slowest_run) / 2,
            "rest": epochs.traits["rest_hr_bpm"] - shr,
        }
        given, lines = {"flex": options.flex_line, "transition": options.transition_line}, {}
        for name, values in points.items():
            known = self.training & np.isfinite(values + shr)
            if line := given.get(name):
                lines[name] = (*line, "options")
            elif known.sum() < _FEWEST_PEOPLE:
                lines[name] = (*PUBLISHED_LINES[name], "published")
            else:
                centred = shr[known] - shr[known].mean()
                slope = float(centred @ values[known] / (centred @ centred or np.inf))
                lines[name] = (slope, values[known].mean() - slope * shr[known].mean(), "learnt")
        return lines

    def hr_point(self, name: str, who: Ints) -> Floats:
        slope, constant, _ = self.hr_lines[name]
        return slope * self.epochs.traits["shr_bpm"][who] + constant

    def from_hr(self, level: Level, rows: Mask) -> Floats:
        """Below the flex point the curve runs straight to zero."""
        equation = self.equation(level, "hr")
        who, hr = self.epochs.who[rows], self.epochs.x["hr"][rows]
        flex = self.hr_point("flex", who)
        zero = self.hr_point("rest", who) if self.epochs.options.hr_zero == "rest" else 0
        share = np.maximum(hr - zero, 0) / np.where(flex > zero, flex - zero, np.inf)
        pai = np.where(hr < flex, equation.at(flex, who) * share, equation.at(hr, who))
        return np.maximum(pai, 0)

    def from_acc(self, level: Level, rows: Mask) -> Floats:
        """From the origin to the flex point, the walking line, a bridge, and the running line."""
        walk = self.equation(level, "walk")
        who, acc = self.epochs.who[rows], self.epochs.x["acc"][rows]
        flex, walk_to, run_from = self.acc_joints
        pai = np.where(acc < flex, walk.at(flex, who) * acc / (flex or 1), walk.at(acc, who))
        if np.isfinite(run_from):
            run = self.equation(level, "run")
            across = (acc - walk_to) / ((run_from - walk_to) or 1)
            bridge = (1 - across) * walk.at(walk_to, who) + across * run.at(run_from, who)
            pai = np.where(acc >= run_from, run.at(acc, who), np.where(acc > walk_to, bridge, pai))
        return np.maximum(pai, 0)

    def branch(self, rows: Mask) -> Ints:
        epochs, who = self.epochs, self.epochs.who[rows]
        limits = (self.hr_point("transition", who), self.hr_point("flex", who))
        return branch_of(
            epochs.x["acc"][rows], epochs.x["hr"][rows], epochs.options.acc_threshold, *limits
        )
