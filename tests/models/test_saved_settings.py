"""A saved model keeps its signal settings, whatever those of the study that applies it."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import analyse
from kcalibrate.run.in_memory import run_study
from tests.daily.test_untidy_days import study_of, three_days
from tests.lab import SECONDS, VO2, Lab, refusal, result, run_table, snakemake
from tests.models.saving import eight_people, estimates, fitted, on_disk

EPOCHS = {"epoch_s": 30}
CHANNELS = VO2 | {"hr": "hr"}
# A feature; the settings with which it is fitted; those of the second study.
CHANGES = {
    "rate": ("tav_mg", {"acceleration": {"resample_hz": 20}}, {}),
    "other_rate": ("tav_mg", {}, {"acceleration": {"resample_hz": 20}}),
    "baseline": ("odba_mg_s", {"acceleration": {"odba_baseline": "epoch"}}, {}),
    "axis": ("counts_per_min", {"acceleration": {"counts_axis": "z"}}, {}),
    "kinetics": ("counts_per_min_tau20s", {"acceleration": {"counts_axis": "z"}}, {}),
    "lag": ("mad_mg_lag1", {"acceleration": {"resample_hz": 8}}, {}),
    "quotient": ("ee_kj_min", {"energy": {"rq": 0.7}}, {"energy": {"rq": 1.0}}),
    "rest": ("aee_kj_min", {"rest": {"method": "henry"}}, {"rest": {"method": "supplied"}}),
}


def movers(lab, rate_hz=50, count=4):
    """Each leans more and more, and bounces ever harder."""
    rng, t = np.random.default_rng(0), np.arange(120 * rate_hz) / rate_hz
    for number in range(count):
        name, size = f"P{number}", (0.1 + t / 300) * rng.uniform(0.7, 1.3)
        lab.person(
            name,
            rmr_kj_min=4 + number / 4,
            sex="F",
            age_y=30,
            height_cm=170,
            mass_kg=60 + 3 * number,
        )
        x, y = (
            t / 400 + size * np.sin(2 * np.pi * 7 * t) / 3,
            size * np.sin(2 * np.pi * 1.5 * t) / 2,
        )
        lab.motion(name, np.column_stack([x, y, 1 + size * np.sin(4 * np.pi * t)]), rate_hz)
        effort = size[::rate_hz] * rng.normal(1, 0.05, 120)
        gas = {"t": np.arange(120), "vo2": 400 + 3000 * effort, "hr": 70 + 150 * effort}
        gas["hr"] += rng.normal(0, 2, 120)
        lab.record(name, "cart", gas, {"time": SECONDS, "channels": CHANNELS})
        lab.bout(name, "walk", 0, 120)
    return lab.write()


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    return movers(Lab(tmp_path_factory.mktemp("lab")))


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
def test_the_same_estimates_beside_a_model_that_takes_the_feature_otherwise(
    cohort, tmp_path, change
):
    feature, then, now = CHANGES[change]
    study = {"criterion": "hr_bpm", "windows": EPOCHS, "models": {"m": {"formula": feature}}}
    results, files = fitted(tmp_path, cohort, **study | then)
    study |= {"cohort": str(cohort), "validation": "none"} | now
    alone = run_study(study)
    second = run_study(study | {"models": study["models"] | {"saved": files["m"]}})
    pd.testing.assert_series_equal(estimates(second, "saved"), estimates(results, "m"), rtol=1e-9)
    pd.testing.assert_series_equal(estimates(second, "m"), estimates(alone, "m"))
    features = (found.dataset.features[feature].dropna() for found in (alone, results))
    assert not np.allclose(*features, rtol=1e-3)
    assert "other settings" in " ".join(second.fitted.notes["text"])


def test_two_saved_models_each_keep_their_own(cohort, tmp_path):
    study = {"criterion": "vo2_ml_min", "windows": EPOCHS}
    models, expected = {}, {}
    for axis in "yz":
        results, files = fitted(
            tmp_path / axis,
            cohort,
            models={axis: {"formula": "counts_per_min"}},
            acceleration={"counts_axis": axis, "resample_hz": 40},
            **study,
        )
        models, expected[axis] = models | files, estimates(results, axis)
    second = run_study(study | {"cohort": str(cohort), "models": models})
    for axis in "yz":
        pd.testing.assert_series_equal(estimates(second, axis), expected[axis])


@pytest.mark.parametrize("feature", ["tav_mg", "mad_mg^2"])
def test_it_is_applied_at_its_own_epoch_and_averaged(cohort, tmp_path, feature):
    study = {"criterion": "vo2_ml_min", "models": {"m": {"formula": feature}}}
    results, files = fitted(tmp_path, cohort, windows=EPOCHS, **study)
    second = run_study(study | {"cohort": str(cohort), "models": files})
    means = estimates(results, "m").groupby("participant").mean()
    assert list(estimates(second, "m")) == pytest.approx(list(means))


def test_a_sum_over_samples_needs_its_sample_rate(cohort, tmp_path):
    study = {"criterion": "vo2_ml_min", "windows": EPOCHS, "models": {"m": {"formula": "tav_mg"}}}
    results, files = fitted(tmp_path, cohort, **study)
    faster = study | {"cohort": str(movers(Lab(tmp_path / "fast"), 100)), "models": files}
    second = estimates(run_study(faster), "m")
    assert list(second) == pytest.approx(list(estimates(results, "m")), rel=0.02)
    slower = faster | {"cohort": str(movers(Lab(tmp_path / "slow"), 25))}
    assert "50 Hz" in refusal(run_study, slower)


def test_what_a_ready_table_derives_follows_the_saved_settings(tmp_path):
    table = eight_people().assign(
        vo2_ml_min=lambda t: 70 * t["y"], sex="F", age_y=30, height_cm=170
    )
    study = {"criterion": "hr_bpm", "models": {"m": {"formula": "aee_kj_min"}}}
    then = {"energy": {"rq": 0.7}, "rest": {"method": "henry"}}
    results, files = fitted(tmp_path, on_disk(tmp_path, table), **study | then)
    later = on_disk(tmp_path, table.assign(rmr_kj_min=6), "second.csv")
    study |= {"cohort": str(later), "validation": "none"}
    second = run_study(study | {"models": study["models"] | {"saved": files["m"]}})
    pd.testing.assert_series_equal(estimates(second, "saved"), estimates(results, "m"))
    pd.testing.assert_series_equal(estimates(second, "m"), estimates(run_study(study), "m"))


def test_another_makers_counts_get_no_estimate(tmp_path):
    table = eight_people().rename(columns={"enmo_mg": "counts_per_min"})
    study = {"criterion": "y", "models": {"m": {"formula": "counts_per_min"}}}
    maker = {"ready_table": {"counts_maker": "Actiheart"}}
    _, files = fitted(tmp_path, on_disk(tmp_path, table), **study | maker)
    assert len(run_table(tmp_path, table, models=files, **maker)["predictions"]) == 96
    other = {"counts_maker": "ActiGraph"}
    assert "Actiheart" in refusal(run_table, tmp_path, table, models=files, ready_table=other)


@pytest.mark.parametrize("windows_s", [30, 60])
def test_days_of_a_cohort_without_a_criterion(lab, tmp_path, windows_s):
    """One minute's heart rate is an artefact, which is cleaned before the estimate."""
    table = eight_people().rename(columns={"y": "vo2_ml_min_kg"})
    table = table.assign(start_s=windows_s * np.arange(96), end_s=windows_s * np.arange(1, 97))
    study = {"criterion": "vo2_ml_min_kg", "models": {"m": {"formula": "hr_bpm^2"}}}
    _, files = fitted(tmp_path, on_disk(tmp_path, table), windows={"epoch_s": windows_s}, **study)
    days = three_days()
    days.loc[2000, "hr"] = 235
    minutes = analyse(study_of(lab, days) | {"models": files})["minutes"]
    curve = np.poly1d(np.polyfit(table["hr_bpm"] ** 2, table["vo2_ml_min_kg"], 1))
    expected = curve(days["hr"].astype(float) ** 2)
    kj_per_ml_kg = 70 * (3.941 + 1.106 * 0.85) * 4.184 / 1000  # Weir, for this person
    uptake = minutes["m_kj_min"] / kj_per_ml_kg
    assert len(minutes) == len(days) and uptake[2000] < curve(120**2)
    assert np.isclose(uptake, expected, rtol=1e-6).mean() > 0.99


@pytest.mark.slow
def test_the_workflow_reruns_a_study_when_its_saved_model_changes(cohort, tmp_path):
    study = {"cohort": str(cohort), "criterion": "vo2_ml_min", "windows": EPOCHS}
    lab = study | {"models": {"m": {"formula": "tav_mg"}}, "validation": "none"}
    later = study | {"models": {"m": {"saved": "results/lab/models/m.json"}}}
    assert "has run" in snakemake(tmp_path, {"studies": {"lab": lab, "later": later}}, check=False)
    for acceleration in ({}, {"resample_hz": 20}):
        snakemake(tmp_path, {"studies": {"lab": lab | {"acceleration": acceleration}}})
        made = result(tmp_path, "lab", "predictions")["predicted"]
        snakemake(tmp_path, {"studies": {"later": later}})
        assert list(result(tmp_path, "later", "predictions")["predicted"]) == pytest.approx(
            list(made)
        )
    assert "from another study" in (tmp_path / "results/later/report.html").read_text("utf-8")
    assert "Nothing to be done" in snakemake(tmp_path, {"studies": {"later": later}})
    refitted = snakemake(tmp_path, {"studies": {"lab": lab, "later": later}}, check=False)
    assert "Run its study first" in refitted
