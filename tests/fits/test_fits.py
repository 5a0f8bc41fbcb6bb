import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from kcalibrate.api import stepwise
from kcalibrate.fits.branched import separating_cutoff
from tests.lab import expected, refusal, run_table, shared

BRANCHED = {"formula": "a", "fit": "branched", "branch": {"upper_activities": "walk"}}
FITS = {
    "ols": {"formula": "a * b"},
    "stepwise": {"formula": "a + b + c", "fit": "stepwise"},
    "branched": BRANCHED,
}


@pytest.fixture
def table():
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"participant": np.repeat([f"P{i}" for i in range(8)], 10)})
    table["activity"] = np.tile(np.repeat(["sit", "walk"], 5), 8)
    table["a"] = np.where(table["activity"] == "walk", 2e5, 1e4) + rng.uniform(0, 5e4, 80)
    table["b"], table["c"] = rng.normal(size=(2, 80))
    noise = np.repeat(rng.normal(size=8), 10) + rng.normal(size=80)
    return table.assign(y=4 + 1e-4 * table["a"] + table["b"] + noise).drop(index=[0, 1, 37])


def test_ols_equals_statsmodels_own_formulas(tmp_path, table):
    model = {"formula": "a * activity + log(a) + b^2"}
    found = run_table(tmp_path, table, models={"m": model})["coefficients"].set_index("term")
    peer = smf.ols("y ~ a * activity + np.log(a) + I(b**2)", table)
    order = ["Intercept", "activity[walk]", "a", "a:activity[walk]", "log(a)", "b^2"]
    groups = {"groups": pd.factorize(table["participant"])[0]}
    fits = {"": peer.fit(), "_clustered": peer.fit("pinv", "cluster", groups, use_t=True)}
    for suffix, fit in fits.items():
        columns = ["estimate", *(name + suffix for name in ("se", "p", "ci_low", "ci_high"))]
        theirs = np.column_stack([fit.params, fit.bse, fit.pvalues, fit.conf_int()])
        np.testing.assert_allclose(found.loc[order, columns].astype(float), theirs, rtol=1e-5)


def test_a_square_of_large_sums_loses_no_precision(tmp_path, table):
    table["y"] = 3 + 2e-5 * table["a"] + 4e-11 * table["a"] ** 2
    found = run_table(tmp_path, table, models={"m": {"formula": "a + a^2"}})["coefficients"]
    assert found["estimate"].tolist() == pytest.approx([3, 2e-5, 4e-11], rel=1e-9, abs=0)


def test_leave_one_out_equals_scikit_learns(tmp_path, table):
    found = run_table(tmp_path, table, models={"m": {"formula": "b + c"}})["predictions"]
    peer = cross_val_predict(
        LinearRegression(),
        table[["b", "c"]],
        table["y"],
        groups=table["participant"],
        cv=LeaveOneGroupOut(),
    )
    np.testing.assert_allclose(found["predicted"], peer, rtol=1e-10)


@pytest.mark.parametrize("validation", ["leave_one_out", "holdout"])
@pytest.mark.slow
def test_nothing_is_learnt_from_the_person_who_is_predicted(tmp_path, table, validation):
    def predictions(table):
        split = {"split": "order"} if validation == "holdout" else {}
        found = run_table(
            tmp_path, table, models=FITS, validation=validation, flagged="keep", **split
        )
        return found["predictions"].query("participant == 'P7'")["predicted"].to_numpy()

    own, changed = table["participant"] == "P7", table.copy()
    changed.loc[own, "y"] = 500 * table["c"]  # would make stepwise choose c
    changed.loc[own, "activity"] = "sit"  # would move the cut-off
    assert len(predictions(table)) == 30
    np.testing.assert_allclose(predictions(changed), predictions(table), rtol=1e-9)


def test_holdout_goes_by_the_sheet_or_else_by_order(tmp_path, table):
    def judged(table):
        found = run_table(
            tmp_path, table, models={"m": {"formula": "b"}}, validation="holdout", split="order"
        )
        return found["predictions"]["participant"].unique().tolist(), found["coefficients"]

    people, coefficients = judged(table[::-1].query("participant != 'P0'"))
    assert people == ["P1", "P2", "P3"]
    training = table.query("participant > 'P3'")
    line = np.polyfit(training["b"], training["y"], 1)[::-1]
    assert coefficients["estimate"].tolist() == pytest.approx(line)
    table["sample"] = np.where(table["participant"] == "P2", "Validation", "development")
    assert judged(table)[0] == ["P2"]


@pytest.mark.parametrize(
    ("people", "study", "words"),
    [
        (2, {}, "too few participants to fit to (2; `leave_one_out` needs at least 3)"),
        (2, {"validation": "holdout"}, "too few participants"),
        (8, {"models": {"m": {"formula": "a + twice"}}}, "twice is constant, or follows from"),
        (8, {"models": {"m": {"formula": "a:activity"}}}, "needs its main effects"),
        (8, {"models": {"m": BRANCHED | {"branch": {"upper_activities": "run"}}}}, "no activity"),
    ],
)
def test_a_model_that_cannot_be_fitted_stops(tmp_path, table, people, study, words):
    table = table[table["participant"] < f"P{people}"].assign(twice=2 * table["a"])
    assert words in refusal(run_table, tmp_path, table, **{"models": FITS} | study)


def test_what_cannot_be_predicted_is_listed(tmp_path, table):
    table["site"] = np.where(table["participant"] == "P1", "south", "north")
    table.loc[79, "a"] = 0
    tables = run_table(tmp_path, table, models={"m": {"formula": "log(a) + site"}})
    assert tables["exclusions"].groupby("participant").size().to_dict() == {"P1": 10, "P7": 1}
    assert len(tables["predictions"]) == len(table) - 11


@pytest.mark.parametrize("run", [0, 1])
def test_stepwise_matches_r_on_halds_cement(tmp_path, run):
    answer = expected("stepwise_ols")["runs"][run]
    cement = pd.read_csv(shared("reference/hald_cement.csv")).assign(participant=range(13))
    model = {"formula": "x1 + x2 + x3 + x4", "fit": "stepwise"}
    model |= {name: answer[name] for name in ("p_enter", "p_remove")}
    tables = run_table(tmp_path, cement, models={"m": model})
    steps = pd.DataFrame(answer["steps"])
    pd.testing.assert_frame_equal(tables["steps"][steps.columns], steps, rtol=1e-8, atol=0)
    assert tables["steps"]["r2_change"].tolist() == pytest.approx(np.diff(steps["r2"], prepend=0))
    final = {name.strip("()"): value for name, value in answer["final"].items()}
    found = tables["coefficients"].set_index("term")["estimate"].to_dict()
    assert found == pytest.approx(final, rel=1e-8)


def test_stepwise_drops_a_proxy_once_its_parts_are_in():
    a, b, blur, noise = np.random.default_rng(3).normal(size=(4, 200))
    x = pd.DataFrame({"a": a, "b": b, "proxy": a + b + 0.5 * blur, "constant": 1.0})
    y = a + b + 0.3 * noise
    terms, steps = stepwise(x, y)
    assert set(terms) == {"a", "b"}
    assert [step[:2] for step in (steps[0], steps[-1])] == [("enter", "proxy"), ("remove", "proxy")]
    assert steps[-1].p == pytest.approx(
        smf.ols("y ~ a + b + proxy", x.assign(y=y)).fit().pvalues.proxy
    )
    assert stepwise(x, 2 * a).terms == ["a"]


def test_the_cutoff_is_the_papers_and_survives_overlap():
    upper = np.array([False, False, True, True])
    assert separating_cutoff(np.array([900, 33_634, 59_175, 3e5]), upper) == 46_404.5
    values = np.array([1, 2, 3, 12, 10, 11, 13, 14.0])
    assert separating_cutoff(values, np.repeat([False, True], 4)) == 6.5


def test_branches_recover_two_lines(tmp_path, table):
    table["y"] = np.where(table["activity"] == "walk", 5 + 1e-4 * table["a"], 3 + 3e-4 * table["a"])
    on_all = BRANCHED | {"branch": BRANCHED["branch"] | {"upper_fit": "all"}}
    tables = run_table(tmp_path, table, models={"own": BRANCHED, "all": on_all})
    line = np.polyfit(table["a"], table["y"], 1)[::-1]
    assert tables["coefficients"]["estimate"].tolist() == pytest.approx(
        [3, 3e-4, 5, 1e-4, 3, 3e-4, *line]
    )
    assert tables["agreement"].query("model == 'own'")["rmse"].max() < 1e-9


@pytest.mark.parametrize("slopes", [(1, 2), (-1, 1)], ids=["fanning", "crossing"])
def test_stepwise_enters_main_terms_first_whatever_a_level_is_called(tmp_path, slopes):
    rng, side = np.random.default_rng(3), np.arange(120) // 10 % 2
    table = {"participant": np.arange(120) // 10, "x": np.tile(np.linspace(-1, 1, 10), 12)}
    table["y"] = np.take(slopes, side) * table["x"] + rng.normal(0, 0.2, 120)
    models = {"m": {"formula": "x * group", "fit": "stepwise"}}
    first, second = (
        run_table(tmp_path, table | {"group": np.take(names, side)}, models=models)
        for names in (["a", "b"], ["z", "b"])
    )
    assert first["steps"]["term"].tolist() == ["x", "group", "x:group"]
    np.testing.assert_allclose(
        first["predictions"]["predicted"], second["predictions"]["predicted"]
    )
