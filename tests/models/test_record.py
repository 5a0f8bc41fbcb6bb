import numpy as np
import pandas as pd

from kcalibrate.run.in_memory import run_study


def records(tmp_path, **study):
    """Four people, at two visits of two activities; D lacks `z`."""
    rows = pd.MultiIndex.from_product([list("ABCD"), ["v1", "v2"], ["walk", "run"]])
    table = rows.to_frame(name=["participant", "session", "activity"])
    table[["x", "y", "z"]] = np.random.default_rng(0).normal(10, 1, (16, 3))
    table.loc[table["participant"] == "D", "z"] = np.nan
    table.to_csv(tmp_path / "table.csv", index=False)
    return run_study(
        {"cohort": str(tmp_path / "table.csv"), "criterion": "y"} | study
    ).fitted.judged


def test_each_model_records_who_and_what_it_was_fitted_and_judged_on(tmp_path):
    moved = {"formula": "x", "activities": "walk", "judge_on": "run", "outside_range": "clip"}
    models = {"moved": moved, "few": {"formula": "z", "fit": "stepwise", "p_enter": 0.07}}
    moved, few, device = records(tmp_path, models=models | {"device": {"column": "z"}}).values()
    assert (moved.fitted_on.activities, moved.judged_on.activities) == (["walk"], ["run"])
    assert moved.fitted_on.epochs_by_participant == dict.fromkeys("ABCD", 2)
    assert (moved.judged_on.sessions, moved.outside_range) == (["v1", "v2"], "clip")
    assert few.judged_on.epochs_by_participant == dict.fromkeys("ABC", 4)
    assert (few.method, few.validation, few.p_enter) == ("stepwise", "leave_one_out", 0.07)
    assert (device.method, device.validation, device.fitted_on) == ("column", "external", None)


def test_a_hold_out_records_its_two_samples(tmp_path):
    models = {"line": {"formula": "x"}}
    line = records(tmp_path, validation="holdout", split="order", models=models)["line"]
    assert line.fitted_on.epochs_by_participant == {"A": 4, "B": 4}
    assert line.judged_on.epochs_by_participant == {"C": 4, "D": 4}
