"""Individual calibration, against numpy by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcalibrate.fits.own_line import Shrinkage, own_line
from tests.lab import SECONDS, VO2, refusal, run, run_table, shared

HOWS = ["offset", "line", "shrunk"]
COMBINE = {"from_acc": "a", "from_hr": "h", "acc": "acc", "hr": "hr"}
COMBINE |= {"acc_threshold": 2, "transition_hr": 100, "flex_hr": 80}
PARTS = {"a": {"formula": "acc"}, "h": {"formula": "hr"}}
KINDS = {
    "ols": {"formula": "hr"},
    "mixed": {"formula": "hr + acc", "fit": "mixed"},
    "ridge": {"formula": "hr + acc", "fit": "ridge", "tune": {"alpha": 1}},
    "equation": {"equation": "simple"},
    "column": {"column": "watch"},
    "combine": {"combine": COMBINE},
}
EQUATIONS = {"simple": {"output": "y", "value": "0.3 * hr - 12"}}


def people(count=6, seed=0):
    """Each has a line of their own: a step test of 6 rows at the first visit, then 10 of walking."""
    rng, parts = np.random.default_rng(seed), []
    for number in range(count):
        effort = np.append(np.linspace(1, 5, 6), rng.uniform(1, 6, 10))
        y = 4 * effort + rng.normal(0, 0.3, 16)
        rows = {"participant": f"P{number}", "activity": ["step"] * 6 + ["walk"] * 10}
        rows |= {"session": ["v1"] * 6 + ["v2"] * 10, "start_s": 30.0 * np.arange(16), "y": y}
        rows |= {"hr": rng.normal(55, 6) + rng.normal(12, 2) * effort + rng.normal(0, 1, 16)}
        rows |= {"acc": effort + rng.normal(0, 0.4, 16), "watch": y * rng.uniform(0.7, 1.3) + 1}
        parts.append(pd.DataFrame(rows))
    return pd.concat(parts, ignore_index=True).assign(end_s=lambda t: t["start_s"] + 30)


def calibrated(folder, table, how="line", model=KINDS["ols"], where=None, **study):
    model = model | {"calibrate": (where or {"activities": "step*"}) | {"how": how}}
    models = (PARTS if "combine" in model else {}) | {"m": model}
    return run_table(folder, table, models=models, equations=EQUATIONS, **study)


def pairs(results, model="m"):
    return results["predictions"].query("model == @model").reset_index(drop=True)


@pytest.mark.parametrize("how", ["offset", "line"])
@pytest.mark.parametrize("where", [{"activities": "step"}, {"sessions": "V1"}, {"first_s": 200}])
def test_each_person_is_corrected_by_their_own_epochs(tmp_path, how, where):
    table = people()
    results = calibrated(tmp_path, table, how, where=where)
    expected, plain = [], []
    for name, rows in table.groupby("participant"):
        others = table[table["participant"] != name]
        x = np.polyval(np.polyfit(others["hr"], others["y"], 1), rows["hr"])
        y = rows["y"].to_numpy()
        line = np.polyfit(x[:6], y[:6], 1) if how == "line" else [1, np.mean(y[:6] - x[:6])]
        expected += list(np.polyval(line, x[6:]))
        plain += list(x[6:])
        row = results["calibration"].set_index("participant").loc[name]
        assert [row["slope"], row["intercept"]] == pytest.approx(list(line))
        assert (row["how"], row["n_calibration"], row["n_judged"]) == (how, 6, 10)
    assert pairs(results)["predicted"].tolist() == pytest.approx(expected)
    assert pairs(results, "m_uncalibrated")["predicted"].tolist() == pytest.approx(plain)
    assert pairs(results)["row"].equals(pairs(results, "m_uncalibrated")["row"])
    assert results["exclusions"].empty


@pytest.mark.slow
@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_persons_judged_criterion_changes_none_of_their_predictions(tmp_path, how, kind):
    assert_no_leak(tmp_path, how, KINDS[kind])


@pytest.mark.parametrize("validation", ["none", "holdout"])
@pytest.mark.parametrize("kind", ["ols", "equation", "combine"])
def test_nor_under_another_validation(tmp_path, validation, kind):
    assert_no_leak(tmp_path, "shrunk", KINDS[kind], validation=validation)


def assert_no_leak(folder, how, model, **study):
    table = people()
    is_changed = (table["participant"] == "P4") & (table["activity"] == "walk")
    changed = table.assign(y=table["y"].mask(is_changed, 40 - table["y"]))
    results = [calibrated(folder, rows, how, model, **study) for rows in (table, changed)]
    before, after = (pairs(each).query("participant == 'P4'") for each in results)
    assert len(before) == 10 and not np.allclose(before["measured"], after["measured"])
    assert after["predicted"].tolist() == pytest.approx(before["predicted"].tolist(), abs=1e-5)
    assert set(results[0]["calibration"]["how"]) == {how}


def test_a_model_for_walking_can_be_calibrated_on_stepping(tmp_path):
    table = people()
    results = calibrated(tmp_path, table, "offset", {"formula": "hr", "activities": "walk"})
    others, own = table.query("participant != 'P0' and activity == 'walk'"), table[:16]
    x = np.polyval(np.polyfit(others["hr"], others["y"], 1), own["hr"])
    expected = x[6:] + np.mean(own["y"][:6] - x[:6])
    assert pairs(results)["predicted"][:10].tolist() == pytest.approx(list(expected))


def test_whoever_cannot_have_a_line_is_named_with_the_reason(tmp_path):
    table = people()
    table.loc[32:37, "hr"] = 90
    table.loc[48:53, "hr"] = table.loc[48:53, "hr"].to_numpy()[::-1]
    results = calibrated(tmp_path, table.drop([*range(6), *range(16, 20)]))
    lines = results["calibration"].set_index("participant")
    assert lines["how"].tolist() == ["", "offset", "offset", "offset", "line", "line"]
    causes = ["no usable epoch is in the activities step*", "only 2", "one intensity", "not rise"]
    notes = " ".join(results["notes"]["text"])
    for (name, reason), cause in zip(lines["reason"].items(), causes, strict=False):
        assert cause in reason and f"{name} ({reason})" in notes
    assert "P0" not in {
        *pairs(results)["participant"],
        *pairs(results, "m_uncalibrated")["participant"],
    }
    assert (
        results["exclusions"].query("participant == 'P0'")["reason"].str.contains("not calib").sum()
        == 10
    )


def test_a_line_is_not_followed_far_beyond_its_data(tmp_path):
    table = people()
    table.loc[:5, "watch"], table.loc[:5, "y"] = np.linspace(4, 5, 6), np.linspace(4, 8, 6)
    table.loc[6:7, "watch"] = [4.5, 20]
    judged = pairs(calibrated(tmp_path, table, model=KINDS["column"]))
    assert judged["predicted"][:2].tolist() == pytest.approx([6, 16 + 13])
    assert judged["extrapolated"][:2].tolist() == [False, True]


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({"activities": "run"}, "nobody can be calibrated"),
        ({"first_s": 10}, "no usable epoch is in the first 10 s"),
        ({"first_s": 9000}, "no others to judge"),
        ({"how": "line"}, "nothing says which epochs"),
    ],
)
def test_a_calibration_that_cannot_be_is_refused(tmp_path, where, cause):
    assert cause in refusal(calibrated, tmp_path, people(), where=where)


def test_first_s_needs_times(tmp_path):
    table = people().drop(columns=["start_s", "end_s"])
    assert "start_s and end_s" in refusal(calibrated, tmp_path, table, where={"first_s": 60})


def test_the_refit_without_flagged_data_calibrates_too(tmp_path):
    table = people(8).rename(columns={"hr": "hr_bpm"})
    table.loc[table["participant"] == "P7", "hr_bpm"] *= 4
    model = {"formula": "hr_bpm"}
    again = calibrated(tmp_path, table, "shrunk", model, flagged="keep")["without_flagged"]
    again = again.set_index("model")
    clean = calibrated(tmp_path, table.query("participant != 'P7'"), "shrunk", model)["agreement"]
    clean = clean.query("subset == 'all'").set_index("model")
    assert list(again.index) == ["m", "m_uncalibrated"]
    assert again["rmse"].tolist() == pytest.approx(clean["rmse"].tolist())


@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("where", [{"sessions": "lab"}, {"first_s": 360}])
def test_the_calibration_is_carried_on_to_the_days(lab, how, where):
    heart, hr = {"hr": {"column": "hr"}}, np.repeat(np.arange(70, 130, 5), 60)
    for number in range(5):
        name, vo2 = f"P{number}", 300 + (15 + 2 * number) * (hr - 60)
        lab.person(name, rmr_kj_min=5)
        if number < 4:
            data = {"t": np.arange(720), "hr": hr, "vo2": vo2}
            lab.record(name, "all", data, {"time": SECONDS, "channels": VO2 | heart})
        day = {"t": 60 * np.arange(1440), "hr": np.tile([75, 90], 720)}
        lab.record(name, "strap", day, {"time": SECONDS, "channels": heart}, session="free")
    model = {"formula": "hr_bpm", "calibrate": where | {"how": how}}
    results = lab.run(models={"m": model}, windows={"epoch_s": 60}, free_living={})
    lines, minutes = results["calibration"].set_index("participant"), results["minutes"]
    kj_per_ml = 4.184 * (3.941 + 1.106 * 0.85) / 1000
    for name, rows in minutes.query("participant != 'P4'").groupby("participant"):
        line = lines.loc[name]
        expected = kj_per_ml * line["intercept"] + line["slope"] * rows["m_uncalibrated_kj_min"]
        assert rows["m_kj_min"].tolist() == pytest.approx(expected.tolist(), rel=1e-3)
    if how == "line":
        first = minutes.query("participant == 'P0'")["m_kj_min"].iloc[0]
        assert first == pytest.approx(kj_per_ml * (300 + 15 * 15), rel=1e-3)
    days = results["free_living"].query("model == 'm'")
    assert days["tee_mj_d"].notna().tolist() == [True] * 4 + [False]
    assert not lines.loc["P4", "calibrated"]


@given(st.integers(0, 1000), st.floats(0.01, 100), st.floats(0.01, 100))
def test_the_shrunk_line_is_least_squares_with_the_groups_as_extra_rows(seed, level, slope):
    rng = np.random.default_rng(seed)
    x = rng.uniform(5, 20, 8)
    y = 1.3 * x + rng.normal(0, 1, 8)
    line = Shrinkage(1, 0.9, level, slope, pivot=10, scale=4).line(x, y)
    rows = np.vstack([np.column_stack([np.ones(8), (x - 10) / 4]), np.diag([level, slope]) ** 0.5])
    a, b = np.linalg.lstsq(rows, np.append(y - 1 - 0.9 * x, [0, 0]))[0]
    assert line.at(x) == pytest.approx(1 + 0.9 * x + a + b * (x - 10) / 4)
    assert own_line(x, y).at(x) == pytest.approx(np.polyval(np.polyfit(x, y, 1), x))


@pytest.mark.slow
def test_beltrame():
    models = {
        f"{how}{first_s}": {"formula": "hr_bpm", "calibrate": {"first_s": first_s, "how": how}}
        for how in HOWS
        for first_s in (300, 900)
    }
    cohort = shared("cohorts/beltrame2017")
    results = run(cohort, criterion="vo2_ml_min_kg", windows={"epoch_s": 30}, models=models)
    rmse = results["agreement"].query("subset == 'all'").set_index("model")["rmse"]
    found = rmse[["line900_uncalibrated", "offset900", "line900"]].tolist()
    assert found == pytest.approx([3.648, 2.994, 2.635], rel=0.001)
    assert rmse["shrunk300"] < min(rmse["offset300"], rmse["line300"])
