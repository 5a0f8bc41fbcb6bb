"""Artefacts, dead sensors, non-wear and sleep in made-up days of any study."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import analyse
from kcalibrate.dataset.days.faulty_minutes import asleep, heart_artefacts
from kcalibrate.run.in_memory import run_study
from kcalibrate.signals.signal import Signal
from kcalibrate.signals.stillness import lies_still
from tests.command import kcalibrate
from tests.lab import AXES, example, shared
from tests.studies import methods

MODELS = {"counts": {"equation": "freedson1998"}, "heart": {"equation": "brage2007_hr_level7"}}


def three_days(seed=0):
    """Both devices are worn day and night."""
    rng = np.random.default_rng(seed)
    clock = pd.date_range("2024-05-01", periods=3 * 1440, freq="min")
    counts = np.repeat(rng.choice([0, 40, 300, 3000], 432), 10) * rng.uniform(0.8, 1.2, 4320)
    counts = np.rint(counts * (clock.hour >= 7))
    hr = np.rint(65 + counts / 90 + rng.normal(0, 3, 4320))
    return pd.DataFrame({"t": clock, "hr": hr, "counts": counts})


def study_of(lab, days, **rules):
    lab.recordings.clear()
    lab.person("A", rmr_kj_min=4, shr_bpm=55, sex="M", age_y=30)
    layout = {"time": "t", "channels": {"hr": "hr", "counts": "counts"}}
    lab.record("A", "belt", days, layout, session="free")
    return {"cohort": str(lab.write()), "free_living": rules, "models": MODELS}


def days_of(lab, days, **rules):
    return analyse(study_of(lab, days, **rules))["days"].set_index("model")


def test_bursts_of_heart_rate_are_bridged_counted_and_said(lab):
    days = three_days()
    clean = days_of(lab, days)
    assert not clean.filter(regex="artefact|dead|lost|asleep").any(axis=None)
    bursts = (days.index % 100).isin([52, 53, 54])
    days.loc[bursts, "hr"] = 205
    results = run_study(study_of(lab, days))
    cleaned = results.daily.days.set_index("model")
    assert cleaned.loc["heart", "hr_artefact_min"].sum() == bursts.sum() == 129
    np.testing.assert_allclose(cleaned["tee_mj_d"], clean["tee_mj_d"], rtol=0.01)
    assert "A (129 min)" in " ".join(results.fitted.notes["text"])
    assert "artefacts were removed in 129 minutes" in methods(results)
    as_given = days_of(lab, days, clean_heart_rate=False)
    assert (as_given.loc["heart", "tee_mj_d"] > 1.1 * clean.loc["heart", "tee_mj_d"]).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_heart_that_follows_effort_loses_nothing_even_without_movement(seed):
    rng = np.random.default_rng(seed)
    effort = np.repeat(rng.choice([0, 60, 110], 300, p=[0.9, 0.05, 0.05]), rng.integers(2, 30, 300))
    by_second = pd.Series(np.repeat(effort, 60)).ewm(alpha=1 / 70, adjust=False).mean()
    hr = 65 + by_second.to_numpy().reshape(-1, 60).mean(axis=1)
    for movement in (0.0, np.nan):
        assert not heart_artefacts(hr, np.full(len(hr), movement)).any()


@pytest.mark.parametrize(
    ("column", "value", "needing", "other"),
    [
        ("counts", 0, "counts", "heart"),
        ("counts", 777, "counts", "heart"),
        ("hr", np.nan, "heart", "counts"),
        ("hr", 97, "heart", "counts"),
    ],
)
@pytest.mark.parametrize("from_h", [24, 37])
def test_a_dead_sensor_costs_only_the_models_that_need_it(
    lab, column, value, needing, other, from_h
):
    days = three_days()
    clean = days_of(lab, days)
    days.loc[60 * from_h :, column] = value
    spoilt = days_of(lab, days)
    assert spoilt.loc[needing, "valid"].tolist() == [True, False, False]
    assert spoilt.loc[other, "valid"].all()
    assert "dead or off" in spoilt.loc[needing, "reason"].iloc[1]
    # Without a strap, a still night is no longer known to be worn, and counts as rest.
    tolerance = 0.1 if column == "hr" else 1e-9
    np.testing.assert_allclose(*(d.loc[other, "tee_mj_d"] for d in (spoilt, clean)), rtol=tolerance)


def test_a_person_without_a_daily_mean_is_named(lab):
    notes = analyse(study_of(lab, three_days().assign(counts=0)))["notes"].set_index("part")
    assert "was dead or off" in notes.at["People without a daily mean", "text"]


def test_one_dead_accelerometer_leaves_the_other_alone(lab):
    days = three_days()
    study = study_of(lab, days)
    layout = {"time": "t", "channels": {"counts": "counts"}}
    lab.record("A", "wrist", days.assign(counts=0), layout, session="free")
    names = [f"{device}_counts_per_min" for device in ("belt", "wrist")]
    study["models"] = {n: MODELS["counts"] | {"inputs": {"counts_per_min": n}} for n in names}
    study["free_living"] = {"still": dict.fromkeys(names, 0)}
    lab.write()
    assert analyse(study)["free_living"]["valid_days"].tolist() == [3, 0]


def test_sleep_is_a_long_stillness_at_night_or_with_a_low_heart_rate():
    minute = np.arange(1440)
    night, afternoon = minute < 420, (minute >= 800) & (minute < 1100)
    still = (night & (minute % 20 != 10)) | afternoon | (minute % 2 == 0) & ~night
    hr = np.full(1440, 70.0)
    found = asleep(hr, still, 60 * minute)
    assert found[night].sum() == 399 and not found[afternoon].any()
    assert asleep(np.where(afternoon, 60, hr), still, 60 * minute)[afternoon].all()


def raw_hours(noise_g):
    """At 2 Hz: worn for two hours, on a table for three, and worn for one."""
    rng = np.random.default_rng(0)
    on_table = (np.arange(6 * 7200) // 7200 - 2) // 3 == 0
    spread = np.where(on_table, noise_g, 0.1)[:, None]
    return np.array([0, 0, 1]) + spread * rng.normal(size=(len(on_table), 3))


@pytest.mark.parametrize(("noise_g", "still_min"), [(0.01, 180), (0.015, 0)])
def test_raw_non_wear_is_van_hees_rule(noise_g, still_min):
    acc, start_s = raw_hours(noise_g), 60.0 * np.arange(360)
    time_s = np.arange(len(acc)) / 2
    found = lies_still(Signal(time_s, time_s + 0.5, acc, 2), start_s, start_s + 60)
    assert found.sum() == found[120:300].sum() == still_min


def test_a_noisy_sensor_on_a_table_is_not_worn(lab):
    acc = pd.DataFrame(raw_hours(0.01), columns=list("xyz"))
    lab.record("A", "hip", acc, {"rate_hz": 2, "channels": AXES}, session="free")
    worn_min = [
        lab.run(criterion="", free_living=rules)["days"]["worn_min"].sum()
        for rules in ({}, {"raw_nonwear": False})
    ]
    assert worn_min == [180, 360]


def test_real_days_have_no_dead_sensor_and_lose_few_heart_rates():
    days = analyse(example("free_living_on_mmash2020")["studies"]["mmash"])["days"]
    assert not days.filter(like="dead").any(axis=None) and days["hr_artefact_min"].max() < 15


@pytest.mark.parametrize(
    ("file", "is_off"),
    [("actigraph/ism/ISM_Disabled.gt3x", True), ("geneactiv/TESTfile.bin", False)],
)
def test_the_quietest_minute_of_a_real_sensor_repeated_for_an_hour(file, is_off):
    """No real file lasts an hour. The first sensor lies still for a time; the second never does."""
    table = kcalibrate("convert", shared(f"formats/acc/{file}")).table
    acc, rate_hz = table.filter(like="acc_").to_numpy(), 1 / table["time_s"].diff().median()
    size = round(60 * rate_hz)
    minutes = acc[: len(acc) // size * size].reshape(-1, size, 3)
    hour = np.tile(minutes[minutes.std(axis=1).sum(axis=1).argmin()], (60, 1))
    time_s, start_s = np.arange(len(hour)) / rate_hz, 60.0 * np.arange(60)
    signal = Signal(time_s, time_s + 1 / rate_hz, hour, rate_hz)
    assert lies_still(signal, start_s, start_s + 60).tolist() == [is_off] * 60
