"""Which epochs a model is fitted to and judged on, and the guard on its range."""

import numpy as np
import pandas as pd
import pytest

from tests.lab import refusal, run_table

GROUPS = {"walking": "*walk*", "stairs": "*stair*"}


@pytest.fixture
def table():
    """y = 10 x in walking, and 50 more on stairs, which only `e` does without walking."""
    walking = pd.DataFrame({"participant": list("aabbccdd"), "x": np.arange(1.0, 9)})
    stairs = pd.DataFrame({"participant": list("abe"), "x": [-2, 4, 20.0]})
    return pd.concat(
        [
            walking.assign(activity=["slow walk", "fast walk"] * 4, y=10 * walking["x"]),
            stairs.assign(activity="stair walking", y=50 + 10 * stairs["x"]),
        ]
    )


def predictions(folder, table, **model):
    models = {"m": {"formula": "x", "activities": "walking"} | model}
    return run_table(folder, table, activity_groups=GROUPS, models=models)


def test_a_model_is_fitted_to_one_group_and_judged_on_another(tmp_path, table):
    own = predictions(tmp_path, table)["predictions"]
    assert own["predicted"].tolist() == pytest.approx(own["measured"].tolist()) and len(own) == 8
    assert own["extrapolated"].tolist() == [True] * 2 + [False] * 4 + [True] * 2
    tables = predictions(tmp_path, table, judge_on="stairs")
    assert tables["predictions"]["predicted"].tolist() == pytest.approx([-20, 40, 200])
    assert tables["agreement"]["bias"][0] == pytest.approx(-50)
    assert len(tables["notes"].query("kind == 'caution'")) == 2  # extrapolated, and negative
    assert "67% of the predictions are outside the fitted range (x in 67%)." in set(
        tables["notes"]["text"]
    )


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ({"outside_range": "clip"}, [30, 40, 80]),  # without a, the lowest x is 3
        ({"outside_range": "exclude"}, [40]),
        ({"floor": 0}, [0, 40, 200]),
    ],
)
def test_the_guard(tmp_path, table, model, values):
    tables = predictions(tmp_path, table, judge_on="stairs", **model)
    assert tables["predictions"]["predicted"].tolist() == pytest.approx(values)
    assert len(tables["exclusions"]) == 3 - len(values)


def test_an_outlier_rule_applies_to_its_activities_only(tmp_path, table):
    ranges = {"x": {"min": 2, "max": 7, "activities": "walking"}}
    tables = run_table(tmp_path, table, activity_groups=GROUPS, ranges=ranges)
    assert tables["exclusions"]["reason"].tolist() == ["x: 1 is below 2", "x: 8 is above 7"]
    assert len(tables["features"]) == 9
    assert "no xx" in refusal(run_table, tmp_path, table, ranges={"xx": {"min": 1}})


def test_a_substitute_reaches_formulas_but_not_published_equations(tmp_path, table):
    table = table.assign(aee_j_min_kg=table["y"])
    models = {"fit": {"formula": "bfen_g"}, "published": {"equation": "brandes2012_walking_per_kg"}}
    study = {"criterion": "aee_j_min_kg", "substitute": {"bfen_g": "x"}}
    tables = run_table(tmp_path, table.assign(bfen_g=0.5), models=models, **study)
    assert tables["coefficients"]["term"].tolist() == ["Intercept", "x"]
    assert tables["predictions"]["predicted"].iloc[-1] == pytest.approx(367.865)
    assert "take x in place of bfen_g" in " ".join(tables["notes"]["text"])
