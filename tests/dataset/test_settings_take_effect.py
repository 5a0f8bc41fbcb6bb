"""A setting that is accepted takes effect: windows on a table, and the refusal of idle keys."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.run.in_memory import run_study
from tests.lab import SECONDS, Lab, refusal, run, run_table, walkers
from tests.studies import methods


def rows(length_s=15):
    """Two bouts of five minutes, in which VO2 rises to its level; A's walk never settles."""
    t = np.arange(0, 600, length_s)
    parts = []
    for seed, name in enumerate("AB"):
        vo2 = np.where(t < 300, 400, 1200) * (1 - 0.6 * np.exp(-(t % 300) / 30))
        vo2 = vo2 * np.where((t >= 300) & (name == "A"), 1 + (t - 300) / 100, 1)
        vo2 *= np.random.default_rng(seed).lognormal(0, 0.01, len(t))
        labels = {"participant": name, "activity": np.where(t < 300, "sit", "walk")}
        parts.append(
            pd.DataFrame(labels | {"start_s": t, "end_s": t + length_s, "vo2_ml_min": vo2})
        )
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize(
    "windows",
    [
        {"last_s": 120, "epoch_s": 60},
        {"start_s": 60, "end_s": 210, "epoch_s": 30, "by_activity": {"walk": {"last_s": 60}}},
        {"epoch_s": 120},
        {"last_s": 180, "epoch_s": 15, "steady_state": True},
        {"phases": {"walk": {"early": [0, 120], "late": [120, 300]}}, "epoch_s": 60},
    ],
)
def test_a_table_is_cut_as_its_recordings_would_be(tmp_path, windows):
    lab, table = Lab(tmp_path / "cohort"), rows()
    layout = {"time": SECONDS, "channels": {"vo2": {"column": "vo2", "unit": "mL/min"}}}
    for name, theirs in table.groupby("participant"):
        lab.record(name, "cart", {"t": theirs["start_s"], "vo2": theirs["vo2_ml_min"]}, layout)
        lab.bout(name, "sit", 0, 300)
        lab.bout(name, "walk", 300, 600)
    study = {
        "criterion": "vo2_ml_min",
        "windows": windows,
        "features": ["ee_kcal", "vo2_ml_min_lag1"],
    }
    expected, tables = lab.run(**study), run_table(tmp_path, table, **study, flagged="keep")
    columns = ["participant", "activity", "start_s", "end_s", "vo2_ml_min", "ee_kcal"]
    pd.testing.assert_frame_equal(
        tables["features"][columns], expected["features"][columns], check_dtype=False
    )
    bouts = [
        it["exclusions"].query("scope == 'bout'")["reason"].tolist() for it in (tables, expected)
    ]
    assert bouts[0] == bouts[1] and bool(bouts[0]) == ("steady_state" in windows)


def test_totals_are_summed_and_a_gap_counts_against_coverage(tmp_path):
    table = rows().assign(watch_kcal=lambda it: it["vo2_ml_min"] / 800)
    table.loc[[0, 1], "watch_kcal"] = np.nan
    study = {"criterion": "vo2_ml_min", "features": "watch_kcal", "windows": {"epoch_s": 60}}
    kcal = run_table(tmp_path, table, **study)["features"]["watch_kcal"]
    assert np.isnan(kcal[0]) and kcal[1] == pytest.approx(table["watch_kcal"][4:8].sum())


def test_the_methods_say_what_was_cut(tmp_path):
    rows().to_csv(tmp_path / "t.csv", index=False)
    study = {"cohort": str(tmp_path / "t.csv"), "criterion": "vo2_ml_min"}
    assert "We analysed the last 120 s of each bout, row by row." in methods(
        run_study(study | {"windows": {"last_s": 120}})
    )
    assert "of each bout" not in methods(run_study(study))


def test_a_presets_windows_cut_only_rows_that_are_uncut(tmp_path):
    table = rows(30).assign(mass_kg=70, tav_mg=lambda it: it["vo2_ml_min"] * 9 + it.index % 7)
    study = {
        "paper": "weippert2013",
        "criterion": "vo2_ml_min_kg",
        "validation": "none",
        "flagged": "keep",
    }
    cut = run_table(tmp_path, table, **study)["features"]
    assert cut["start_s"].tolist()[:7] == [120, 150, 180, 210, 240, 270, 420]
    means = table.groupby(["participant", "activity"], as_index=False).first()
    assert len(run_table(tmp_path, means, **study)["features"]) == 4


@pytest.mark.parametrize(
    ("keys", "table", "message"),
    [
        (
            {"windows": {"last_s": 90}},
            rows(60),
            "lasts 60 s, and a window or epoch would end within it",
        ),
        ({"windows": {"epoch_s": 30}}, rows(60), "would end within it"),
        (
            {"windows": {"last_s": 90}},
            rows().drop(columns=["start_s", "end_s"]),
            "rows without times",
        ),
        ({"windows": {"steady_state": True}}, rows(300), "three or more rows"),
        ({"windows": {"min_coverage": 0.5}}, rows(), "windows.min_coverage: this has no effect"),
        (
            {"acceleration": {"resample_hz": 30}},
            rows(),
            "acceleration.resample_hz: this has no effect",
        ),
        ({"energy": {"median_breaths": 3}}, rows(), "energy.median_breaths: this has no effect"),
        ({"free_living": {}}, rows(), "free_living: this has no effect"),
        ({"dlw": {"rq": 0.8}}, rows(), "dlw.rq: this has no effect"),
        ({"minutes_as": "none"}, rows(), "without `free_living`"),
        ({"split_seed": 2}, rows(), "without `validation: holdout`"),
        ({"agreement": {"equivalence_percent": 10}}, rows(), "without a model"),
        ({"rest": {"method": "henry", "lowest_s": 60}}, rows(), "without the method `lowest`"),
    ],
)
def test_what_a_table_cannot_apply_is_refused(tmp_path, keys, table, message):
    assert message in refusal(run_table, tmp_path, table, criterion="vo2_ml_min", **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ready_table": {"missing": [-99]}}, "ready_table.missing: this has no effect"),
        ({"acceleration": {"counts_axis": "x"}}, "without raw acceleration"),
        ({"energy": {"trim_breaths": True}}, "without single breaths"),
        ({"dlw": {"rates": "two_point"}}, "without a sheet dlw.csv"),
        ({"free_living": {}}, "without a session that fits"),
    ],
)
def test_what_a_folder_cannot_apply_is_refused(lab, keys, message):
    assert message in refusal(run, walkers(lab).write(), **keys)
