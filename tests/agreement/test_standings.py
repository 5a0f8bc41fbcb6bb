"""Models are compared on the epochs that they share, and a winner must be clear."""

import numpy as np
import pytest

from kcalibrate.report.tables.ranking import ranking
from kcalibrate.run.in_memory import run_study
from tests.lab import SECONDS, walkers
from tests.studies import (
    VO2,
    case,
    cautions,
    epochs,
    methods,
    noise,
    report_table,
    rmse,
    study_of,
    words,
)


@pytest.fixture
def table():
    """The watch is twice as good as the ring in every activity, and errors grow with VO2."""
    table = epochs()
    watch, ring = (
        table[VO2] + noise(table, sd * table[VO2] ** 3, seed) for sd, seed in ((1e-4, 1), (2e-4, 2))
    )
    return table.assign(watch=watch, ring=ring)


@pytest.mark.parametrize("watch_lacks", [[], ["rest"]], ids=["fewer epochs", "as many epochs"])
def test_a_device_does_not_win_by_missing_the_hard_epochs(tmp_path, table, watch_lacks):
    ring_lacks = ["run"] if watch_lacks else ["jog", "run"]
    table.loc[table["activity"].isin(ring_lacks), "ring"] = np.nan
    table.loc[table["activity"].isin(watch_lacks), "watch"] = np.nan
    results, both = study_of(tmp_path, table), table.dropna()
    assert results.agreement("ring")["rmse"] < results.agreement("watch")["rmse"]
    standings = results.statistics.standings
    assert standings["model"].tolist() == ["watch", "ring"] and standings["n"][1] == 144
    by_hand = [rmse(both[name] - both[VO2]) for name in ("watch", "ring")]
    assert list(standings.loc[1, ["rmse_reference", "rmse"]]) == pytest.approx(by_hand)
    assert "On the data that each two shared, it was clearly closer than Ring" in words(results)
    assert "The lower RMSE of Ring is over other data" in words(results)
    assert f"; all of {' and '.join(ring_lacks)})" in words(results)
    assert report_table(results, "standings").shown["Verdict"][1] == "clearly behind"


def test_rows_without_times_are_paired_though_one_device_skips_some(tmp_path, table):
    table = table.drop(columns=["start_s", "end_s"])
    table.loc[::6, "ring"] = np.nan
    assert study_of(tmp_path, table).statistics.comparisons["n"].tolist() == [240]


def test_devices_that_share_no_epoch_are_not_ranked(tmp_path, table):
    is_easy = table["activity"].isin(["rest", "walk"])
    table = table.assign(watch=table["watch"].mask(is_easy), ring=table["ring"].where(is_easy))
    text = words(study_of(tmp_path, table))
    assert "Ring had too few data to be ranked" in text and "smallest" not in text


def test_equally_good_devices_cannot_be_told_apart(tmp_path, table):
    table["ring"] = table[VO2] + np.roll(table["watch"] - table[VO2], 24)  # the next person's
    text = words(study_of(tmp_path, table))
    assert "It was not clearly closer than" in text and "was clearly" not in text


@pytest.mark.parametrize("people", [2, 4])
def test_the_report_names_the_interval_that_ran(tmp_path, table, people):
    results = study_of(tmp_path, table[: 24 * people])
    assert ("jackknife" in results.statistics.comparisons["ci_method"][0]) == (people > 2)
    assert ("was called clearly closer" in methods(results)) == (people > 2)
    assert ("too few participants" in words(results)) == (people == 2)


def test_a_model_does_not_win_by_losing_its_hardest_person(tmp_path, table):
    is_odd = table["participant"] == "P2"
    table["shoe"] = np.where(is_odd, "boot", "trainer")
    table[VO2] += 5 * is_odd
    models = {"plain": {"formula": "enmo_mg"}, "shoe": {"formula": "enmo_mg + shoe"}}
    results = study_of(tmp_path, table, models=models, flagged="keep")
    assert results.agreement("shoe")["rmse"] < 0.8 * results.agreement("plain")["rmse"]
    assert list(results.statistics.standings.loc[1, ["n", "n_participants"]]) == [264, 11]
    assert "On the data that each two shared, it was not clearly closer" in words(results)
    assert "from Shoe in 24 of 288 epochs (8.3%; all of 1 participant)" in words(results)


@pytest.mark.slow
def test_equations_are_ranked_on_shared_epochs(tmp_path, table):
    table["enmo_mg"] = table["enmo_mg"].abs()
    table["mad_mg"] = table["enmo_mg"].where(table["activity"].isin(["rest", "walk"]))
    equations = {
        "good": {"output": VO2, "value": "3 + enmo_mg / 25"},
        "partial": {"output": VO2, "value": "4 + mad_mg / 25"},
    }
    results = study_of(tmp_path, table, models={}, equations=equations, rank_equations=True)
    ranked = ranking(results)[0].data.set_index("model")
    assert ranked["rmse"]["partial"] < ranked["rmse"]["good"]
    assert ranked["rank"]["good"] < ranked["rank"]["partial"]
    assert ranked["n_shared"]["partial"] == 144 and ranked["behind"]["partial"] > 0


@pytest.mark.parametrize("proxy", ["met", "MET", "met_lag1", "ee_kj_min", "cart_vo2_ml_min"])
def test_a_predictor_from_the_criterions_measurement_heads_the_report(tmp_path, table, proxy):
    table[proxy] = table[VO2].shift(1 if "lag" in proxy else 0) / 3.5
    models = {"cheat": {"formula": f"enmo_mg + {proxy}"}, "fair": {"formula": "enmo_mg"}}
    results = study_of(tmp_path, table, models=models, flagged="keep")  # in any unit
    assert words(results).startswith(f"Caution: Cheat uses {proxy},")
    ranks = results.statistics.standings.set_index("model")["rank"]
    assert ranks.dropna().to_dict() == {"fair": 1} and results.statistics.comparisons.empty


def test_another_devices_met_and_the_compendiums_are_fair_predictors(tmp_path, table):
    table["watch_met"] = table["watch"] / 3.5
    table["met"] = table["activity"].map({"rest": 1, "walk": 3.5, "jog": 7, "run": 10})
    results = study_of(tmp_path, table, models={"m": {"formula": "watch_met + met"}})
    assert "same measurement" not in words(results) + cautions(results)


def test_in_recordings_the_device_tells_whose_a_predictor_is(lab):
    layout = {"time": SECONDS, "channels": {"ee": {"column": "ee", "unit": "W"}}}
    for number, name in enumerate(walkers(lab).people):
        ee = np.repeat([80, 300 + 20 * number], 120)
        lab.record(name, "watch", {"t": np.arange(240), "ee": ee}, layout)
    models = {name: {"formula": name} for name in ("all_ee_w", "watch_ee_w", "met_lag1", "hr_bpm")}
    study = {"criterion": "vo2_ml_min", "windows": {"epoch_s": 30}, "models": models}
    judged = run_study(study | {"cohort": str(lab.write())}).fitted.judged
    assert [name for name in judged if judged[name].from_criterion] == ["all_ee_w", "met_lag1"]


def test_rounding_error_makes_no_winner_and_no_pattern(tmp_path, table):
    table["watch"] = 0.8 * table[VO2]
    models = {fit: {"formula": "watch", "fit": fit} for fit in ("ols", "gls")}
    text = words(study_of(tmp_path, table, models=models))
    assert "not clearly closer" in text and "with intensity" not in text


def test_the_shared_cases():
    wrong = case("wrong_winner")
    assert "Watch had the smallest" in words(wrong)
    shared = wrong.statistics.standings.loc[1, ["rmse_reference", "rmse"]]
    assert list(shared) == pytest.approx([0.979, 1.468], abs=5e-4)
    assert words(case("criterion_proxy")).startswith("Caution")
    lone = case("lone_category")
    row = lone.statistics.comparisons.iloc[0]
    assert (row["n"], row["n_participants"]) == (264, 11)
    assert -row["rmse_difference"] == pytest.approx(0.04, abs=0.005)
    assert row["ci_low"] < -0.26 and row["ci_high"] > 0.26
    assert np.isnan(lone.coefficients("shoe")["p_clustered"].iloc[-1])
