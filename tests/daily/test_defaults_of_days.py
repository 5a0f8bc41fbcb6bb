"""The thermic effect of food, imputed non-wear, wear by a watch, and minutes outside a model's range."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.quantities import isotopes
from kcalibrate.run.in_memory import run_study
from tests.lab import refusal, run
from tests.studies import methods

REST = 4.0
OWN = {"own": {"output": "aee_kj_min", "value": "counts_per_min / 200"}}
CHANNELS = {"counts": "counts", "hr": "hr"} | {"ee": {"column": "ee", "unit": "kJ/min"}}


def week(days=3, seed=0):
    """Awake from 7:00 to 23:00, and most active from 17:00 to 19:00."""
    rng, minute = np.random.default_rng(seed), np.tile(np.arange(1440), days)
    counts = np.select(
        [(minute >= 1020) & (minute < 1140), (minute >= 420) & (minute < 1380)], [3000, 400]
    )
    counts = np.round(counts * rng.uniform(0.9, 1.1, len(minute)))
    hr = 58 + counts / 40 + rng.integers(0, 6, len(minute))
    return pd.DataFrame({"counts": counts, "hr": hr, "ee": (REST + counts / 200) / 0.9})


def days_of(lab, record, models=None, **rules):
    lab.person("A", rmr_kj_min=REST)
    lab.recordings.clear()
    channels = {name: CHANNELS[name] for name in record}
    lab.record(
        "A", "belt", record.assign(n=1), {"interval_s": 60, "channels": channels}, session="free"
    )
    models = models or {"own": {"equation": "own"}}
    return run(lab.write(), criterion="", free_living=rules, models=models, equations=OWN)


def test_food_is_added_to_an_equation_and_not_to_a_devices_total(lab):
    models = {"own": {"equation": "own"}, "watch": {"column": "ee_kj_min"}}
    means = days_of(lab, week(), models)["free_living"]
    assert means["tee_mj_d"].tolist() == pytest.approx([week()["ee"].mean() * 1.44] * 2)
    assert means["paee_kj_kg_d"].tolist() == pytest.approx(
        [week()["counts"].mean() / 200 * 1440 / 70] * 2
    )
    results = run_study(
        {"cohort": str(lab.folder), "free_living": {}, "models": models, "equations": OWN}
    )
    assert "Daily sums, but for a device's own totals, were multiplied by 1.11" in methods(results)


def test_a_total_far_under_rest_is_a_question(lab):
    active = week().assign(ee=lambda it: it["counts"] / 400 + 0.2)
    assert "Is it active energy?" in refusal(
        days_of, lab, active, {"watch": {"column": "ee_kj_min"}}
    )


def test_waking_non_wear_takes_the_same_time_of_other_days(lab):
    record, off = week()[["counts"]], range(1440 + 1000, 1440 + 1200)
    like_times = record["counts"].to_numpy().reshape(3, -1)[[0, 2]].mean(axis=0)
    expected = record["counts"][1440:2880].to_numpy(copy=True)
    expected[1000:1200] = like_times[1000:1200]
    record.loc[off, "counts"] = 0
    day = days_of(lab, record)["days"].iloc[1]
    assert day["imputed_min"] == 200 and day["valid"]
    assert day["paee_kj_kg_d"] == pytest.approx(expected.sum() / 200 / 70)
    as_rest = days_of(lab, record, non_wear="rest")["days"].iloc[1]
    assert as_rest["paee_kj_kg_d"] == pytest.approx(record["counts"][1440:2880].sum() / 200 / 70)


@pytest.mark.parametrize("shift_min", [0, 600], ids=["by day", "a night worker"])
def test_one_late_evening_does_not_fill_the_other_nights(lab, shift_min):
    record = week(5)[["counts"]]
    record.loc[2880 + 60 : 2880 + 180, "counts"] = 2500
    days = days_of(lab, record.assign(counts=np.roll(record["counts"], shift_min)))["days"]
    assert days["valid"].all() and not days["imputed_min"].any()


@pytest.mark.parametrize(("worn_h", "is_valid"), [(13, True), (11, False)])
def test_a_day_needs_most_of_its_waking_hours_or_their_like(lab, worn_h, is_valid):
    record = week(1)[["counts"]]
    record.loc[420 + 60 * worn_h :, "counts"] = 0
    day = days_of(lab, record)["days"].iloc[0]
    assert day["valid"] == is_valid
    assert day["imputed_min"] == 60 * (15 - worn_h)


def test_a_watch_is_worn_between_its_readings_of_heart_rate(lab):
    record = week(2)[["hr", "ee"]]
    record["hr"] = record["hr"].where((record.index % 8 == 0) & (record.index < 1440 + 400))
    tables = days_of(lab, record, {"watch": {"column": "ee_kj_min"}})
    assert tables["days"]["valid"].tolist() == [True, False]
    assert tables["days"]["tee_mj_d"][0] == pytest.approx(record["ee"][:1440].sum() / 1000)


@pytest.mark.parametrize(("lowest", "is_fit"), [(300, True), (4000, False)])
def test_below_its_range_a_model_gives_rest_unless_that_is_most_activity(lab, lowest, is_fit):
    line = {
        "output": "aee_kj_min",
        "value": "2 + counts_per_min / 200",
        "ranges": {"counts_per_min": [lowest, None]},
    }
    lab.person("A", rmr_kj_min=REST)
    lab.record("A", "belt", week(), {"interval_s": 60, "channels": CHANNELS}, session="free")
    study = {"criterion": "", "models": {"m": {"equation": "m"}}, "equations": {"m": line}}
    tables = run(lab.write(), free_living={}, **study)
    counts = week()["counts"]
    expected = (2 + counts / 200).where(counts > 0, 0).mean() * 1440 / 70
    assert tables["free_living"]["paee_kj_kg_d"].tolist() == pytest.approx([expected] * is_fit)
    assert ("unfit for days" in tables["notes"].to_csv()) != is_fit and tables["quality"].empty
    summed = run(lab.folder, free_living={"extrapolate": True}, **study)["free_living"]
    assert summed["paee_kj_kg_d"].item() == pytest.approx((2 + counts / 200).mean() * 1440 / 70)


@pytest.mark.slow
def test_brages_levels_of_heart_rate_find_the_planted_activity(tmp_path):
    code_of("brage2007").simulate(tmp_path, protocol_of("brage2007", "lab_and_field"), 12, 1)
    means = run(tmp_path, paper="brage2007", free_living={})["free_living"].dropna(
        subset="paee_kj_kg_d"
    )
    planted = pd.read_csv(tmp_path / "planted_people.csv").set_index("participant")["paee_kj_kg_d"]
    for model in ("hr_level1", "hr_level2", "hr_level7"):
        own = means[means["model"] == model].set_index("participant")["paee_kj_kg_d"]
        assert own.mean() == pytest.approx(planted[own.index].mean(), rel=0.3)


def test_one_mixed_drink_gives_the_spaces_of_two():
    """100 g of 10% oxygen-18 and 5 g of deuterium oxide, apart and mixed."""
    mol_o, mol_d = 100 / (2 * 1.00794 + 15.99491 + 0.200425), 5 / (2 * 2.0141 + 15.9994)
    d_ppm, o_ppm = (1e6 * mol_d + 155.76 * mol_o) / (mol_o + mol_d), 1e5 * mol_o / (mol_o + mol_d)
    hours, permil = np.array([4.0, 200]), np.array([700.0, 300])
    apart = isotopes.Tracer("d", 5, 1e6, -50, hours, permil)
    mixed = isotopes.Tracer("d", 105, d_ppm, -50, hours, permil, other_ppm=o_ppm)
    spaces = [
        isotopes.pool(tracer, "multi_point", "intercept").space_mol for tracer in (apart, mixed)
    ]
    assert spaces[1] + mol_o == pytest.approx(spaces[0], rel=0.0002)
