"""A saved model's arithmetic on arrays. Categories come as their codes."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.catalogue.saved_file import (
    LEAF,
    Factor,
    Fitting,
    SavedModel,
    Tree,
    Trees,
    unchanged,
)

Values = Mapping[str, Floats]
OUTSIDE = "a predictor is outside the range that was fitted"
_OVERFLOWN = 1e50  # its powers would not fit in a number

opened = lru_cache(maxsize=4)(unchanged)


@np.errstate(all="ignore")
def predict(saved: SavedModel, values: Values, count: int) -> Floats:
    """Return the saved model's estimates; NaN where it is undefined or refuses the row."""
    fitting, is_refused = saved.fitting, why_refused(saved, values, count) != ""
    if saved.outside_range == "clip":
        held = {n: np.clip(values[n], *ends) for n, ends in saved.ranges.items() if n in values}
        values = {**values, **held}
    x = np.ones((count, len(fitting.columns)))
    for i, factors in enumerate(fitting.columns):
        for factor in factors:
            x[:, i] *= _factor_values(factor, fitting, values[factor.name])
    is_defined = np.isfinite(x).all(axis=1) & ~is_refused
    x = np.where(is_defined[:, None], x, 0)
    lines = [line[0] + x @ np.array(line[1:]) for line in fitting.lines]
    if fitting.ensemble:
        estimate = _ensemble_estimates(fitting.ensemble, x)
    elif cut := fitting.cut:
        estimate = np.where(values[cut.by] < cut.cutoff, *lines)
        is_defined &= ~np.isnan(values[cut.by])
    else:
        (estimate,) = lines
    return np.where(is_defined & (np.abs(estimate) < _OVERFLOWN), estimate, np.nan)


def why_refused(saved: SavedModel, values: Values, count: int) -> np.ndarray:
    """Return, for each row, why the model gives no estimate; empty text where it gives one."""
    reasons = np.full(count, "", dtype=object)
    for name, (low, high) in saved.ranges.items():
        if name in values and saved.outside_range == "exclude":
            reasons[(values[name] < low) | (values[name] > high)] = OUTSIDE
    for name, category in saved.fitting.categories.items():
        if name in values:
            is_new = ~np.isnan(values[name]) & ~np.isin(values[name], [*category.codes().values()])
            reasons[is_new] = f"the model was not fitted to this {name.replace('_', ' ')}"
    return reasons


def _factor_values(factor: Factor, fitting: Fitting, values: Floats) -> Floats:
    if factor.level is not None:
        is_at = values == fitting.categories[factor.name].codes()[factor.level]
        return np.where(np.isnan(values), np.nan, is_at)
    if factor.function:
        values = np.log(values) if factor.function == "log" else np.sqrt(values)
    return values**factor.power


def _ensemble_estimates(ensemble: Trees, x: Floats) -> Floats:
    """Return the ensemble's estimates. As in scikit-learn, the columns are single precision."""
    scaled = ((x - np.array(ensemble.mean)) / np.array(ensemble.scale)).astype(np.float32)
    total = np.zeros(len(x))
    for tree in ensemble.trees:
        total += _tree_estimates(tree, scaled)
    return ensemble.intercept + ensemble.weight * total


def _tree_estimates(tree: Tree, x: np.ndarray) -> Floats:
    column, value = np.array(tree.column), np.array(tree.value)
    left, right = np.array(tree.left), np.array(tree.right)
    nodes = np.zeros(len(x), int)
    rows = np.flatnonzero(column[nodes] != LEAF)
    while len(rows):
        at = nodes[rows]
        nodes[rows] = np.where(x[rows, column[at]] <= value[at], left[at], right[at])
        rows = rows[column[nodes[rows]] != LEAF]
    return value[nodes]
