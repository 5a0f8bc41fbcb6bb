"""`_tau<N>s`, against the closed form of a step and against pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcalibrate.quantities.columns import at_rate, base_name, device_in
from kcalibrate.signals.kinetics import lagged_means
from tests.lab import SECONDS, refusal, run, run_table, shared

HEART = {"time": SECONDS, "channels": {"hr": {"column": "hr"}}}


def step_response(seconds, tau_s, epoch_s):
    """Of a step from 0 to 1: each epoch's mean, from the step on."""
    return (1 - np.exp(-np.arange(1, seconds + 1) / tau_s)).reshape(-1, epoch_s).mean(axis=1)


def test_a_window_remembers_what_went_before_it(lab):
    lab.gas("P1", np.full(300, 500))
    lab.record("P1", "strap", {"t": np.arange(300), "hr": np.repeat([60, 120], [120, 180])}, HEART)
    lab.bout("P1", "walk", 150, 300)
    names = ["hr_bpm_tau30s", "strap_hr_bpm_tau7p5s", "hr_bpm_tau30s_lag1"]
    features = lab.features(*names, windows={"epoch_s": 30})
    slow, fast = (60 + 60 * step_response(180, tau_s, 30) for tau_s in (30, 7.5))
    assert features[names].to_numpy() == pytest.approx(np.c_[slow[1:], fast[1:], slow[:-1]])


@pytest.mark.parametrize("name", ["enmo_mg", "mad_mg", "tav_mg", "odba_mg_s", "counts_per_min"])
def test_raw_acceleration_rises_to_its_steady_value(lab, name):
    t = np.arange(240 * 30) / 30
    lab.gas("P1", np.full(240, 500))
    wave = 0.5 * np.sin(2 * np.pi * 2 * t) * (t >= 60)
    lab.motion("P1", np.c_[0 * t, 1 + wave, 0 * t], 30)
    features = lab.features(name, f"{name}_tau20s", windows={"epoch_s": 30})
    expected = features[name].iloc[-1] * np.append([0, 0], step_response(180, 20, 30))
    assert features[f"{name}_tau20s"].tolist() == pytest.approx(expected, rel=0.02, abs=1e-6)


def test_a_gap_stays_a_gap_and_a_long_one_starts_afresh(lab):
    t = np.r_[0:60, 900:960]
    lab.gas("P1", np.full(960, 500))
    lab.record("P1", "strap", {"t": t, "hr": np.where(t < 60, 150, 70)}, HEART)
    values = lab.features("hr_bpm_tau30s", windows={"epoch_s": 60})["hr_bpm_tau30s"]
    assert values.tolist() == pytest.approx([150, *[np.nan] * 14, 70], nan_ok=True)


def test_minutes_of_counts_lag_across_midnight(lab):
    lab.person("P1", rmr_kj_min=5)
    counts = {"t": 60 * np.arange(2880), "c": np.repeat([0, 1000], [1439, 1441])}
    layout = {"time": SECONDS, "channels": {"counts": {"column": "c"}}}
    lab.record("P1", "hip", counts, layout, session="free")
    equations = {"e": {"output": "ee_kj_min", "value": "5 + counts_per_min_tau60s / 100"}}
    study = {"equations": equations, "models": {"m": {"equation": "e"}}, "free_living": {}}
    minutes = lab.run(criterion="", **study)["minutes"]
    assert minutes["m_kj_min"][1439:1444].tolist() == pytest.approx(
        5 + 10 * step_response(300, 60, 60)
    )


def test_a_summary_of_whole_epochs_has_no_kinetics(lab):
    lab.gas("P1", np.full(120, 500))
    layout = {"time": SECONDS, "channels": {"counts": {"column": "c"}}}
    lab.record("P1", "hip", {"t": np.arange(120), "c": np.arange(120)}, layout)
    assert "has no kinetics" in refusal(lab.features, "counts_cv_percent_tau30s")


def rows():
    table = {"participant": np.repeat(["A", "B"], 6), "start_s": np.tile(30 * np.arange(6), 2)}
    table = pd.DataFrame(table | {"x": np.tile([0, 1, 1, 1, 1, 1], 2), "y": np.arange(12) + 1})
    return table.assign(end_s=table["start_s"] + 30)


def test_a_ready_table_gives_what_its_recording_would(tmp_path):
    features = run_table(tmp_path, rows()[::-1], features=["x_tau30s"])["features"]
    assert features["x_tau30s"].tolist() == pytest.approx([0, *step_response(150, 30, 30)] * 2)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (rows().drop(columns=["start_s", "end_s"]), "when each row starts and ends"),
        (rows().assign(activity=list("abcdef") * 2, start_s=0, end_s=30), "participant A overlap"),
        (rows().assign(x="fast"), "holds text"),
    ],
)
def test_a_table_that_cannot_have_kinetics_is_refused(tmp_path, table, cause):
    assert cause in refusal(run_table, tmp_path, table, features=["x_tau30s"])


def test_the_criterion_does_not_predict_itself_through_a_lag(tmp_path):
    models = {"m": {"formula": "y_tau5s"}}
    assert "predicts itself" in refusal(run_table, tmp_path, rows(), models=models)


def test_names():
    name = at_rate("hip_tav_mg_tau30s_lag1", 25.6)
    assert name == "hip_tav_mg_at_25p6hz_tau30s_lag1"
    assert (device_in(name), base_name(name)) == ("hip", "tav_mg")


@given(st.integers(0, 1000), st.floats(0.5, 200))
def test_seconds_with_gaps_follow_the_recurrence(seed, tau_s):
    rng = np.random.default_rng(seed)
    x = pd.Series(rng.normal(size=100)).mask(rng.random(100) < 0.3)
    expected = x.bfill().ewm(alpha=1 - np.exp(-1 / tau_s), adjust=False).mean()[x.notna()]
    start_s = x.dropna().index.to_numpy(float)
    found = lagged_means(start_s, start_s + 1, x.dropna().to_numpy(), tau_s)
    assert found == pytest.approx(expected.to_numpy())


def test_beltrame():
    models = {"lag": {"formula": "acc_dynamic_g_tau30s"}}
    models["heart"] = {"formula": "acc_dynamic_g_tau30s + hr_above_rest_bpm"}
    cohort = shared("cohorts/beltrame2017")
    results = run(cohort, criterion="vo2_ml_min_kg", windows={"epoch_s": 30}, models=models)
    rmse = results["agreement"].query("subset == 'all'")["rmse"]
    assert rmse.tolist() == pytest.approx([2.604, 2.311], rel=0.001)
