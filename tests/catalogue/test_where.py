import pandas as pd

from kcalibrate.base.settings import validate
from kcalibrate.catalogue.equations import Equation
from kcalibrate.models.published import apply_equation
from tests.lab import refusal


def test_named_parts_and_equations_within_an_equation():
    inner = {"output": "met", "value": "slope * x", "floor": 0}
    where = {"slope": "2 + male", "line": inner}
    equation = Equation(output="met", value="min(line, 10) + max(x, 1)", where=where)
    assert equation.inputs == ["x", "male"]
    table = pd.DataFrame({"x": [-1, 2, 5], "male": [0, 1, 1]})
    assert apply_equation(equation, table, {}).tolist() == [1, 8, 15]


def test_a_part_that_is_no_arithmetic_is_refused():
    given = {"output": "met", "value": "a", "where": {"a": "max(1)"}}
    assert "cannot be read" in refusal(validate, Equation, given, "here")
