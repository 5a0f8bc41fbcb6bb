"""Formulas, equations and values that are too large meet stated limits."""

import pandas as pd
import pytest

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.formula import parse_formula
from kcalibrate.fits.design import design_matrix
from kcalibrate.run.plan import resolve_studies
from tests.lab import refusal


def refused(**study):
    keys = {"cohort": "simulated", "criterion": "met"} | study
    message = refusal(resolve_studies, {"studies": {"s": keys}})
    assert len(message) < 1000
    return message


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("*".join(f"a{i}" for i in range(26)), "limit of 1,000 terms"),
        (":".join(f"(a{i} + b{i})" for i in range(26)), "limit of 1,000 terms"),
        ("(" * 2000 + "a" + ")" * 2000, "limit of 64 levels"),
        ("I(" * 2000 + "a" + ")" * 2000, "limit of 64 levels"),
        ("a + " * 2000, "cannot be read"),
    ],
    ids=["stars", "colons", "brackets", "powers", "long"],
)
def test_a_formula(formula, words):
    assert words in refused(models={"m": {"formula": formula}})


def test_only_distinct_terms_count():
    assert len(parse_formula("*".join("abc" * 9)).terms) == 7


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("(" * 2000 + "a" + ")" * 2000, "limit of 64 levels"),
        ("-" * 20_000 + "a", "limit of 500 operations"),
        ("a + " * 600 + "a", "limit of 500 operations"),
    ],
    ids=["brackets", "signs", "sum"],
)
def test_an_equation(value, words):
    assert words in refused(equations={"e": {"output": "met", "value": value}})


@pytest.mark.parametrize(("formula", "levels"), [("a", 10_000), ("a * b * C(c)", 30)])
def test_too_many_categories(formula, levels):
    names = [f"level {i}" for i in range(levels)]
    table = pd.DataFrame({"a": names, "b": names, "c": range(levels)})
    with pytest.raises(UnsupportedError, match=f"limit of 2,000, since a is taken as {levels:,}"):
        design_matrix(parse_formula(formula), table)


def test_a_vast_value_is_not_quoted_whole():
    assert "found [" in refused(title=["x" * 50] * 10_000)
