"""A device's column in the criterion's unit, and studies in kcal."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.run.in_memory import run_study
from tests.lab import SECONDS, refusal, run, run_table, shared, walkers
from tests.studies import methods

KCAL_PER_L = 3.941 + 1.106 * 0.85
KJ_MIN = np.array([5.0, 12, 30, 6, 14, 33, 4, 11, 28])


def judged(tmp_path, column, values, criterion="ee_kj_min", **columns):
    table = {"participant": np.repeat(list("ABC"), 3), "activity": ["sit", "walk", "run"] * 3}
    table |= {criterion: KJ_MIN, column: values} | columns
    return run_table(tmp_path, table, criterion=criterion, models={"w": {"column": column}})


@pytest.mark.parametrize(
    ("column", "values", "columns", "words"),
    [
        ("Watch (kcal/min)", KJ_MIN / 4.184, {}, "from kcal/min to kJ/min (times 4.184)"),
        ("watch_kcal_per_hr", KJ_MIN / 4.184 * 60, {}, "from kcal/h to kJ/min"),
        ("watch_kcal", KJ_MIN / 4.184 * 4, {"duration_s": 240}, "by the length of each epoch"),
        ("watch_active_kj_min", KJ_MIN - 4, {"rmr_kj_min": 4}, "adding each person's resting"),
        ("watch_mets", KJ_MIN / 4.184 / KCAL_PER_L / 0.28, {"mass_kg": 80}, "by body mass"),
        ("watch_kcal_min", KJ_MIN, {}, "named as kcal/min, but was taken as kJ/min"),
        ("watch_ee_kcal_min", KJ_MIN, {}, "named as kcal/min, but was taken as kJ/min"),
    ],
)
def test_a_name_tells_the_unit_unless_the_numbers_contradict_it(
    tmp_path, column, values, columns, words
):
    results = judged(tmp_path, column, values, **columns)
    np.testing.assert_allclose(results["predictions"]["predicted"], KJ_MIN)
    assert results["notes"]["text"].str.contains(words, regex=False).any()


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("watch_ee_kcal", "duration_min"),
        ("watch_aee_kj_min", "rmr_kcal_d"),
        ("watch_met", "mass_kg"),
    ],
)
def test_what_a_conversion_lacks_is_named_even_where_the_sizes_agree(tmp_path, column, words):
    assert words in refusal(judged, tmp_path, column, KJ_MIN)


def test_a_person_without_rest_is_listed(tmp_path):
    results = judged(tmp_path, "w_aee_kj_min", KJ_MIN - 4, rmr_kj_min=np.repeat([4, np.nan, 4], 3))
    lost = results["exclusions"].query("scope == 'prediction'")
    assert len(results["predictions"]) == 6 and list(lost["participant"]) == ["B"] * 3
    assert "no resting expenditure" in lost["reason"].iloc[0]


def test_the_case_of_kcal_beside_kilojoules():
    path = shared("cases/mishaps/unit_kcal/table.csv")
    table = pd.read_csv(path)
    row = run(path, criterion="ee_kj_min", models={"w": {"column": "watch_kcal_min"}})["agreement"]
    error = 4.184 * table["watch_kcal_min"] - table["ee_kj_min"]
    assert row.at[0, "rmse"] == pytest.approx(np.sqrt((error**2).mean()))


@pytest.fixture
def typed(lab):
    """A walk of 300 s at 1 L/min, for which a watch showed 25 kcal, 20 of them active."""
    for person in ("A", "B", "C"):
        lab.person(person, rmr_kcal_d=1440)
        lab.gas(person, 1000 + np.tile([-10, 10], 200))
        total = -999 if person == "C" else 25
        lab.bout(person, "walk", 60, 360, watch_ee_kcal=total, ring_aee_kcal=20, meal_kcal=500)
    return lab


@pytest.mark.slow
@pytest.mark.parametrize(
    "windows", [{}, {"last_s": 120}, {"epoch_s": 60}, {"phases": {"walk": {"end": [240, 300]}}}]
)
@pytest.mark.parametrize("criterion", ["ee_kcal", "ee_kcal_min"])
def test_a_bouts_total_is_never_taken_for_that_of_a_window(typed, windows, criterion):
    columns = ["watch_ee_kcal", "ring_aee_kcal", "watch_ee_kcal_min", "ring_ee_kj_min"]
    study = {"criterion": criterion, "windows": windows, "features": ["meal_kcal"]}
    study["models"] = {name: {"column": name} for name in columns}
    results = run_study(study | {"cohort": str(typed.write()), "flagged": "keep"})
    for name in columns:
        pairs = results.predictions(name)
        assert set(pairs["participant"]) == set("AB" if "watch" in name else "ABC")
        np.testing.assert_allclose(pairs["predicted"] / pairs["measured"], 5 / KCAL_PER_L)
    assert set(results.features["meal_kcal"]) == {500}
    cautions = " ".join(results.statistics.notes.query("kind == 'caution'")["text"])
    assert ("total of a whole bout" in cautions) == bool(windows)
    assert "one total for each whole bout" in methods(results)


def test_a_watchs_active_sum_gains_the_persons_rest_and_draws_no_flag(lab):
    walkers(lab)
    for number, person in enumerate(lab.people):
        lab.people[person]["rmr_kcal_d"] = 1440 + 144 * number
        time_s = np.arange(241)
        active = np.floor(np.clip(time_s - 120, 0, None) * (3 + number) / 60)
        channels = {"aee": {"column": "kcal", "unit": "kcal", "cumulative": True}}
        lab.record(
            person, "watch", {"t": time_s, "kcal": active}, {"time": SECONDS, "channels": channels}
        )
    results = lab.run(criterion="all_ee_kcal_min", models={"w": {"column": "watch_aee_kcal_min"}})
    expected = [1 + 0.1 * number + (3 + number) * moves for number in range(4) for moves in (0, 1)]
    assert list(results["predictions"]["predicted"]) == pytest.approx(expected)
    assert results["quality"].query("device == 'watch'").empty


def test_sums_of_whole_kcal_that_tick_alike_are_no_copies(lab):
    channels = {"ee": {"column": "kcal", "unit": "kcal", "cumulative": True}}
    for person, before in (("A", 100), ("B", 250)):
        data = {"t": np.arange(1800), "kcal": before + np.floor(np.arange(1800) * 0.0731)}
        lab.record(person, "watch", data, {"time": SECONDS, "channels": channels})
    assert lab.run(criterion="ee_kcal")["quality"].query("check == 'copy'").empty


@pytest.mark.parametrize(("criterion", "minutes"), [("ee_kcal_min", 1), ("ee_kcal", 2)])
def test_equations_and_classes_in_kcal(lab, criterion, minutes):
    walkers(lab)
    equations = {"two": {"output": "met", "value": "2 + 0 * hr_bpm"}}
    results = lab.run(criterion=criterion, equations=equations, models={"m": {"equation": "two"}})
    pairs = results["predictions"]
    np.testing.assert_allclose(pairs["predicted"], minutes * 2 * 0.245 * KCAL_PER_L)
    met = pairs["measured"] / minutes * 60 / 70
    counts = pd.cut(met, [0, 1.5, 3, 6, 99], right=False).value_counts(sort=False)
    assert list(results["classes"].query("predicted == 'light'")["n"]) == list(counts)


def test_fitting_totals_of_uneven_epochs_draws_a_caution(lab):
    walkers(lab).bouts[0]["end"] = 60
    notes = lab.run(criterion="ee_kcal", models={"m": {"formula": "hr_bpm"}})["notes"]
    assert "from 60 to 120 s" in notes.query("part == 'ee_kcal'")["text"].item()


@pytest.mark.parametrize("unit", [None, "MJ"])
def test_days_in_kcal_against_water(lab, unit):
    channels = {"aee": {"column": "kcal", "unit": "kcal"}, "hr": "hr"}
    for number in range(4):
        lab.person(f"P{number}", rmr_kcal_d=1500, dlw_tee_kcal_d=2300 + 100 * number**2)
        data = {"kcal": np.tile([0, 1 + 0.25 * number], 720), "hr": 70 + np.arange(1440) % 7}
        lab.record(f"P{number}", "watch", data, {"interval_s": 60, "channels": channels}, "free")
    study = {
        "criterion": "",
        "free_living": {"unit": unit},
        "models": {"w": {"column": "watch_aee_kcal"}},
    }
    results = lab.run(**study)
    kcal_d = (1500 + 720 * (1 + 0.25 * np.arange(4))) / 0.9  # active energy has no thermic effect
    np.testing.assert_allclose(results["days"]["tee_kcal_d"], kcal_d)
    np.testing.assert_allclose(results["free_living"]["tee_mj_d"], kcal_d * 0.004184)
    error = (kcal_d - (2300 + 100 * np.arange(4) ** 2)) * (0.004184 if unit else 1)
    assert results["agreement"].set_index("model").at["w_tee", "bias"] == pytest.approx(
        error.mean()
    )
    assert results["quality"].query("check == 'file'").empty
