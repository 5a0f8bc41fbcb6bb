"""From a formula and the feature table to a design matrix."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import category_label, natural_order
from kcalibrate.config.formula import Factor, Formula, term_name

INTERCEPT = "Intercept"


@dataclass(frozen=True)
class Design:
    """A design matrix. Column 0 is the intercept; a category's first level has no column."""

    x: Floats
    names: list[str]
    terms: dict[str, list[int]]
    # The factors whose product each column is, each with its level if it is a category.
    factors: list[list[tuple[Factor, str | None]]] = field(default_factory=list)
    levels: dict[str, list[str]] = field(default_factory=dict)  # by category


def design_matrix(
    formula: Formula, table: pd.DataFrame, categories_of: pd.DataFrame | None = None
) -> Design:
    """Return the formula's design, with NaN where a transform is undefined, as log(0) is.

    With `categories_of`, the categories are that table's, and a row of any other holds NaN too.
    """
    categories_of = table if categories_of is None else categories_of
    check_width(formula, categories_of)
    columns, terms = {INTERCEPT: np.ones(len(table))}, {}
    factors: dict[str, list[tuple[Factor, str | None]]] = {INTERCEPT: []}
    levels = {
        factor.name: _levels(categories_of[factor.name])
        for factor in dict.fromkeys(factor for term in formula.terms for factor in term)
        if _is_categorical(factor, categories_of)
    }
    present = {frozenset(term) for term in ((), *formula.terms)}
    for term in formula.terms:
        for factor in term:
            if _is_categorical(factor, categories_of) and frozenset(term) - {factor} not in present:
                raise UnsupportedError(
                    f"the term {term_name(term)} has categories, so it needs its main effects "
                    "(write * for :)"
                )
        first = len(columns)
        by_factor = [
            _dummy_columns(factor, table, levels[factor.name]).items()
            if _is_categorical(factor, categories_of)
            else [(None, _transformed(factor, table))]
            for factor in term
        ]
        for parts in itertools.product(*by_factor):
            at, values = zip(*parts, strict=True)
            product = list(zip(term, at, strict=True))
            name = ":".join(
                str(f) if level is None else f"{f.name}[{level}]" for f, level in product
            )
            columns[name], factors[name] = np.prod(values, axis=0), product
        terms[term_name(term)] = list(range(first, len(columns)))
    return Design(
        np.column_stack(list(columns.values())),
        list(columns),
        terms,
        list(factors.values()),
        levels,
    )


def check_width(formula: Formula, table: pd.DataFrame) -> None:
    """Raises UnsupportedError if categories would give the model too many coefficients."""
    factors = dict.fromkeys(factor for term in formula.terms for factor in term)
    levels = {f: table[f.name].nunique() for f in factors if _is_categorical(f, table)}
    width = sum(math.prod(levels.get(f, 2) - 1 for f in term) for term in formula.terms)
    if width > limits.DESIGN_COLUMNS:
        widest = max(levels, key=levels.__getitem__)
        raise UnsupportedError(
            f"the formula has {width:,} coefficients, over the limit of {limits.DESIGN_COLUMNS:,}, "
            f"since {widest.name} is taken as {levels[widest]:,} categories"
        )


def _is_categorical(factor: Factor, table: pd.DataFrame) -> bool:
    return factor.function == "C" or not pd.api.types.is_numeric_dtype(table[factor.name])


def _levels(column: pd.Series) -> list[str]:
    return sorted(set(column.map(category_label)), key=natural_order)


def _dummy_columns(factor: Factor, table: pd.DataFrame, levels: list[str]) -> dict[str, Floats]:
    if factor.power != 1 or factor.function not in ("", "C"):
        raise UnsupportedError(f"{factor} needs numbers, but {factor.name} is text")
    if len(levels) < 2:
        raise UnsupportedError(f"{factor.name} is the same in every epoch")
    labels = table[factor.name].map(category_label)
    unknown = np.where(labels.isin(levels), 0, np.nan)
    return {level: (labels == level).to_numpy(float) + unknown for level in levels[1:]}


def _transformed(factor: Factor, table: pd.DataFrame) -> Floats:
    values = table[factor.name].to_numpy(float)
    with np.errstate(all="ignore"):
        if factor.function:
            values = np.log(values) if factor.function == "log" else np.sqrt(values)
        values = values**factor.power
    return np.where(np.isfinite(values), values, np.nan)
