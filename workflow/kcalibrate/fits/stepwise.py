"""`fit: stepwise`: SPSS's stepwise selection, by partial F tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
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
    chosen, steps = select(design.x, problem.y, design.terms, model.p_enter, model.p_remove)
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
) -> Selection:
    """At each step the weakest term leaves if its P exceeds `p_remove`; otherwise the strongest
    candidate enters if its P is under `p_enter`. `forced` terms are in from the start and stay.
    """
    total = least_squares(x[:, :1], y).rss

    def columns(names: Sequence[str]) -> Floats:
        return x[:, [0, *(column for name in names for column in terms[name])]]

    def test(term: str, others: Sequence[str]) -> tuple[float, float, float]:
        """P of the term given the others, and the residual sums without and with it."""
        small, large = columns(others), columns([*others, term])
        without, with_it = least_squares(small, y).rss, least_squares(large, y).rss
        gain, left = max(without - with_it, 0), max(with_it, 1e-24 * total)
        added, df = len(terms[term]), len(y) - large.shape[1]
        p = fdtrc(added, df, gain / added / (left / df)) if gain > 1e-14 * total else 1.0
        return float(p), without, with_it

    def can_enter(term: str) -> bool:
        try:
            least_squares(columns([*chosen, term]), y)
        except UnsupportedError:
            return False
        return all(
            least_squares(columns(chosen), candidate).rss
            >= TOLERANCE * len(candidate) * candidate.var()
            for candidate in x[:, terms[term]].T
        )

    chosen = list(forced)
    steps: list[Step] = []
    visited: set[frozenset[str]] = set()
    while total > 0 and frozenset(chosen) not in visited:
        visited.add(frozenset(chosen))
        inside = {t: test(t, [o for o in chosen if o != t]) for t in chosen if t not in forced}
        weakest = max(inside, key=lambda term: inside[term][0], default=None)
        if weakest and inside[weakest][0] > p_remove:
            p, after, before = inside[weakest]
            chosen.remove(weakest)
            steps.append(Step("remove", weakest, p, 1 - after / total, (before - after) / total))
            continue
        outside = {t: test(t, chosen) for t in terms if t not in chosen and can_enter(t)}
        # With many epochs several P values underflow to 0: the smaller residual then decides.
        best = min(outside, key=lambda term: (outside[term][0], outside[term][2]), default=None)
        if best and outside[best][0] < p_enter:
            p, before, after = outside[best]
            chosen.append(best)
            steps.append(Step("enter", best, p, 1 - after / total, (before - after) / total))
    return Selection(chosen, steps)
