"""`fit: stepwise`: SPSS's stepwise selection, with tests that count participants or epochs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.formula import parse_formula, term_name
from kcalibrate.fits import ols
from kcalibrate.fits.clustered import ParticipantTests
from kcalibrate.fits.least_squares import least_squares
from kcalibrate.fits.problem import Fit, FitStatistics, Problem

TOLERANCE = 1e-4  # SPSS's least share of a candidate's variance that the model leaves open


class Step(NamedTuple):
    action: str
    term: str
    p: float
    r2: float
    r2_change: float


class Selection(NamedTuple):
    terms: list[str]
    steps: list[Step]


def fit(problem: Problem) -> Fit:
    design, model = problem.design, problem.model
    factors = {term_name(term): set(term) for term in parse_formula(model.formula or "").terms}
    within = {name: [part for part in factors if factors[part] < factors[name]] for name in factors}
    groups = problem.groups if model.p_counts == "participants" else None
    if groups is not None and not groups.any():
        raise UnsupportedError(
            "terms cannot be tested on one participant (`p_counts: epochs` tests within that person)"
        )
    chosen, steps = select(
        design.x, problem.y, design.terms, model.p_enter, model.p_remove, (), within, groups
    )
    columns = [0, *(column for term in chosen for column in design.terms[term])]
    table = pd.DataFrame(steps, columns=Step._fields)
    table.insert(0, "step", np.arange(len(steps)) + 1)
    statistics = FitStatistics(selected=" + ".join(chosen) or "1")
    return replace(ols.fit(problem, columns), steps=table, statistics=statistics)


def stepwise(
    candidates: pd.DataFrame, y: Floats, p_enter: float = 0.05, p_remove: float = 0.10
) -> Selection:
    """Choose among the columns of `candidates` the predictors of `y`."""
    x = np.column_stack([np.ones(len(candidates)), candidates.to_numpy(float)])
    terms = {str(name): [i] for i, name in enumerate(candidates.columns, start=1)}
    return select(x, np.asarray(y, float), terms, p_enter, p_remove)


def select(
    x: Floats,
    y: Floats,
    terms: Mapping[str, list[int]],
    p_enter: float,
    p_remove: float,
    forced: Sequence[str] = (),
    within: Mapping[str, list[str]] | None = None,
    groups: Ints | None = None,
) -> Selection:
    """Return the terms that stepwise selection chooses, and its steps.

    At each step the term with the largest P leaves if that exceeds `p_remove`; otherwise, of the
    candidates with P under `p_enter`, the strongest by its partial F enters. P is that of the
    partial F, unless `groups` gives some participant several rows: then it counts participants.
    `forced` terms are in from the start and stay.
    `within` gives the terms that each product holds. They enter before it and leave after it, or
    else the model would depend on where a number's zero lies and on which category comes first.
    """
    tests, parts = _Tests(x, y, terms, groups), within or {}
    chosen = list(forced)
    steps: list[Step] = []
    visited: set[frozenset[str]] = set()
    while tests.total > 0 and frozenset(chosen) not in visited:
        visited.add(frozenset(chosen))
        held = {*forced, *(part for term in chosen for part in parts.get(term, ()))}
        inside = {t: tests.p(t, [o for o in chosen if o != t]) for t in chosen if t not in held}
        weakest = max(inside, key=inside.__getitem__, default=None)
        if weakest and inside[weakest] > p_remove:
            chosen.remove(weakest)
            steps.append(tests.step("remove", weakest, chosen))
            continue
        for term in _terms_to_enter(tests, chosen, parts, p_enter):
            steps.append(tests.step("enter", term, chosen))
            chosen.append(term)
    return Selection(chosen, steps)


class _Tests:
    """What a term adds to a model of some `others`."""

    def __init__(
        self, x: Floats, y: Floats, terms: Mapping[str, list[int]], groups: Ints | None
    ) -> None:
        self.x, self.y, self.terms = x, y, terms
        self.by_participant = None
        if groups is not None and groups.max() + 1 < len(y):
            self.by_participant = ParticipantTests(x, y, groups)
        self.known_rss: dict[frozenset[str], float] = {}
        self.known_p: dict[tuple[str, frozenset[str]], float] = {}
        self.total = self.rss([])

    def used(self, names: Sequence[str]) -> list[int]:
        return [0, *(column for name in names for column in self.terms[name])]

    def rss(self, names: Sequence[str]) -> float:
        if (key := frozenset(names)) not in self.known_rss:
            self.known_rss[key] = least_squares(self.x[:, self.used(names)], self.y).rss
        return self.known_rss[key]

    def p_of_partial_f(self, term: str, others: Sequence[str]) -> float:
        from scipy.special import fdtrc

        with_it = self.rss([*others, term])
        gain, left = self.rss(others) - with_it, max(with_it, 1e-24 * self.total)
        added, df = len(self.terms[term]), len(self.y) - len(self.used([*others, term]))
        if gain <= 1e-14 * self.total:
            return 1.0
        return float(fdtrc(added, df, gain / added / (left / df)))

    def p(self, term: str, others: Sequence[str]) -> float:
        if (key := (term, frozenset(others))) not in self.known_p:
            p = self.p_of_partial_f(term, others)
            if self.by_participant and p < 1:
                p = self.by_participant.p(self.used([*others, term]), self.terms[term])
            self.known_p[key] = p
        return self.known_p[key]

    def can_enter(self, term: str, others: Sequence[str]) -> bool:
        try:
            self.rss([*others, term])
        except UnsupportedError:
            return False
        return all(
            least_squares(self.x[:, self.used(others)], column).rss
            >= TOLERANCE * len(column) * column.var()
            for column in self.x[:, self.terms[term]].T
        )

    def step(self, action: str, term: str, others: Sequence[str]) -> Step:
        without, with_it = self.rss(others), self.rss([*others, term])
        before, after = (without, with_it) if action == "enter" else (with_it, without)
        r2, change = 1 - after / self.total, (before - after) / self.total
        return Step(action, term, self.p(term, others), r2, change)


def _terms_to_enter(
    tests: _Tests, chosen: list[str], parts: Mapping[str, list[str]], p_enter: float
) -> list[str]:
    """Return the strongest candidate that passes. If none can alone, a product may bring its parts."""
    absent = {
        term: [part for part in parts.get(term, ()) if part not in chosen]
        for term in tests.terms
        if term not in chosen
    }
    for with_parts in (False, True):
        # With many epochs several P values underflow to 0: the smaller residual then decides.
        strength = {
            term: (tests.p_of_partial_f(term, chosen + first), tests.rss([*chosen, *first, term]))
            for term, first in absent.items()
            if bool(first) == with_parts and tests.can_enter(term, chosen + first)
        }
        for term in sorted(strength, key=strength.__getitem__):
            if tests.p(term, chosen + absent[term]) < p_enter:
                return [*absent[term], term]
    return []
