"""`fit: stepwise`: SPSS's stepwise selection, by partial F tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.formula import parse_formula, term_name
from kcalibrate.fits import ols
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
    chosen, steps = select(
        design.x, problem.y, design.terms, model.p_enter, model.p_remove, within=within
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
) -> Selection:
    """Return the terms that stepwise selection chooses, and its steps.

    At each step the weakest term leaves if its P exceeds `p_remove`; otherwise the strongest
    candidate enters if its P is under `p_enter`. `forced` terms are in from the start and stay.
    `within` gives the terms that each product holds. They enter before it and leave after it, or
    else the model would depend on where a number's zero lies and on which category comes first.
    """
    tests, parts = _PartialFTests(x, y, terms), within or {}
    chosen = list(forced)
    steps: list[Step] = []
    visited: set[frozenset[str]] = set()
    while tests.total > 0 and frozenset(chosen) not in visited:
        visited.add(frozenset(chosen))
        held = {*forced, *(part for term in chosen for part in parts.get(term, ()))}
        inside = {t: tests.of(t, [o for o in chosen if o != t]) for t in chosen if t not in held}
        weakest = max(inside, key=lambda term: inside[term].p, default=None)
        if weakest and inside[weakest].p > p_remove:
            p, after, before = inside[weakest]
            chosen.remove(weakest)
            steps.append(tests.step("remove", weakest, p, before, after))
            continue
        for term in _terms_to_enter(tests, chosen, parts, p_enter):
            steps.append(tests.step("enter", term, *tests.of(term, chosen)))
            chosen.append(term)
    return Selection(chosen, steps)


class _PartialF(NamedTuple):
    p: float
    rss_without: float
    rss_with: float


class _PartialFTests:
    def __init__(self, x: Floats, y: Floats, terms: Mapping[str, list[int]]) -> None:
        self.x, self.y, self.terms = x, y, terms
        self.total = least_squares(x[:, :1], y).rss

    def columns(self, names: Sequence[str]) -> Floats:
        return self.x[:, [0, *(column for name in names for column in self.terms[name])]]

    def of(self, term: str, others: Sequence[str]) -> _PartialF:
        from scipy.special import fdtrc

        small, large = self.columns(others), self.columns([*others, term])
        without, with_it = least_squares(small, self.y).rss, least_squares(large, self.y).rss
        gain, left = max(without - with_it, 0), max(with_it, 1e-24 * self.total)
        added, df = len(self.terms[term]), len(self.y) - large.shape[1]
        p = fdtrc(added, df, gain / added / (left / df)) if gain > 1e-14 * self.total else 1.0
        return _PartialF(float(p), without, with_it)

    def can_enter(self, term: str, others: Sequence[str]) -> bool:
        try:
            least_squares(self.columns([*others, term]), self.y)
        except UnsupportedError:
            return False
        return all(
            least_squares(self.columns(others), column).rss
            >= TOLERANCE * len(column) * column.var()
            for column in self.x[:, self.terms[term]].T
        )

    def step(self, action: str, term: str, p: float, before: float, after: float) -> Step:
        return Step(action, term, p, 1 - after / self.total, (before - after) / self.total)


def _terms_to_enter(
    tests: _PartialFTests, chosen: list[str], parts: Mapping[str, list[str]], p_enter: float
) -> list[str]:
    """Return the strongest candidate. A product may bring its parts if no term can enter alone."""
    absent = {
        term: [part for part in parts.get(term, ()) if part not in chosen]
        for term in tests.terms
        if term not in chosen
    }
    for with_parts in (False, True):
        outside = {
            term: tests.of(term, chosen + first)
            for term, first in absent.items()
            if bool(first) == with_parts and tests.can_enter(term, chosen + first)
        }
        # With many epochs several P values underflow to 0: the smaller residual then decides.
        best = min(
            outside, key=lambda term: (outside[term].p, outside[term].rss_with), default=None
        )
        if best and outside[best].p < p_enter:
            return [*absent[best], best]
    return []
