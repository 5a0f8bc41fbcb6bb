"""Limits, intervals and tests on small and lopsided data: smooth, in proportion, and with power."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kcalibrate.agreement.analyses.intensity import limits_by_intensity
from kcalibrate.agreement.analyses.prediction import prediction_intervals
from kcalibrate.agreement.analysis import agreement_row
from kcalibrate.agreement.statistics.errors import mean_absolute, refit_inflation
from kcalibrate.agreement.statistics.patterns import proportional_bias
from kcalibrate.api import bland_altman
from tests.conclusions.bouts import EE, bouts, judge
from tests.studies import findings, noise, pairs_of, study_of, words


@pytest.mark.parametrize("second", [-6, -3, 0, 3, 6])
def test_one_persons_second_pair_leaves_about_the_plain_sd(second):
    errors = np.append(np.random.default_rng(0).normal(size=20), second)
    limits = bland_altman(errors, 0 * errors, np.append(np.arange(20), 0))
    assert limits.sd == pytest.approx(errors.std(ddof=1), rel=0.03)
    assert limits.loa_high < limits.loa_high_ci_high < limits.loa_high + 3 * limits.sd


def test_fixed_differences_between_activities_are_no_chance(tmp_path):
    table = bouts(12)
    errors = table["activity"].map({"walk": 3, "cycle": 0, "run": -3}) + noise(table, 0.2)
    row = judge(tmp_path, table, {"watch": errors}).agreement("watch")
    of_people = stats.ttest_1samp(errors.groupby(table["participant"]).mean(), 0)
    assert list(row[["bias_ci_low", "bias_ci_high"]]) == pytest.approx(
        of_people.confidence_interval()
    )
    assert row["sd"] == pytest.approx(errors.std(ddof=0), rel=0.01)
    for name in ("rmse", "loa_high"):
        assert row[f"{name}_ci_high"] < 1.06 * row[name]


@pytest.mark.parametrize("repeats", [0, 1, 12], ids=["single", "lone repeat", "repeated"])
def test_no_interval_jumps_or_explodes_as_one_error_grows(repeats):
    rng, people = np.random.default_rng(3), np.append(np.arange(12), np.arange(repeats))
    measured, errors = rng.uniform(6, 12, len(people)), rng.normal(0, 0.5, len(people))
    names = [
        f"{n}_ci_{end}"
        for n in ("bias", "loa_low", "loa_high", "rmse", "mae")
        for end in ("low", "high")
    ]
    rows = []
    for error in [*np.geomspace(0.5, 6, 50), 1000]:
        errors[5] = error
        row = agreement_row(pairs_of(measured, measured + errors, people))
        rows.append(
            [row[name] / max(error, 1) for name in names] + [row["mape_ci_high"] / row["mape"]]
        )
    assert np.abs(rows).max() < 5.001 and np.abs(np.diff(rows[:-1], axis=0)).max() < 0.3


def test_the_interval_of_a_mean_absolute_error_is_the_jackknife_of_its_logarithm():
    errors, people = np.random.default_rng(0).normal(size=24), np.arange(24) // 3
    logs = np.log([np.abs(errors[people != person]).mean() for person in range(8)])
    margin = stats.t.ppf(0.975, 7) * np.sqrt(7 * logs.var())
    expected = np.abs(errors).mean() * np.exp([0, -margin, margin])
    assert mean_absolute(errors, people)[:3] == pytest.approx(expected)


def test_the_factor_for_refitting_is_nadeau_and_bengios():
    # Their variance of a mean of J = 10 folds is (1 / J + tested / trained) times that of one.
    assert refit_inflation(10, refitted=True) / 10 == pytest.approx(1 / 10 + 1 / 9)


def test_a_slope_is_found_through_a_watchs_noise_and_none_is_invented():
    """The noise has an SD of 2.8 kcal/min, part of it each person's own, as in real watches."""
    table, rng, found = (
        bouts(20, levels={"sit": 2, "walk": 6, "cycle": 9, "run": 13}),
        np.random.default_rng(0),
        [],
    )
    people, activities = (pd.factorize(table[name])[0] for name in ("participant", "activity"))
    for _ in range(300):
        true = table[EE].to_numpy() * rng.lognormal(0, 0.1, 80)
        measured, errors = true * rng.lognormal(0, 0.08, 80), rng.normal(0, 2.3, 80)
        errors += rng.normal(0, 1.6, 20)[people]
        tilts = [
            proportional_bias(b * true + errors, measured, people, activities)[0] for b in (1, 0.65)
        ]
        found.append([tilt.p < 0.05 for tilt in tilts])
    false_alarms, power = np.mean(found, axis=0)
    assert false_alarms <= 0.08 and power >= 0.8


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_flat_watch_is_called_so_with_or_without_activities(tmp_path, is_marked):
    table = bouts(20, levels={"sit": 1.5, "walk": 5, "cycle": 8, "run": 12})
    errors = 4 - 0.55 * table[EE] + noise(table, 1.5)
    results = judge(
        tmp_path, table if is_marked else table.drop(columns="activity"), {"watch": errors}
    )
    row = results.agreement("watch")
    means = table.assign(watch=table[EE] + errors)
    means = means.groupby("activity")[[EE, "watch"]].mean() if is_marked else means
    assert row["miscalibration_slope"] == pytest.approx(np.polyfit(means[EE], means["watch"], 1)[0])
    assert row["miscalibration_p"] < 0.001 and "rising less than the criterion" in words(results)


@pytest.mark.parametrize("seed", range(8))
def test_limits_by_intensity_stay_near_the_truth_in_ten_people(seed):
    table = bouts(10, seed, {"sit": 1.5, "walk": 5, "run": 10})
    measured = table[EE].to_numpy()
    pairs = pairs_of(measured, measured + noise(table, 0.15 * measured, seed), table["participant"])
    along = limits_by_intensity(pairs).set_index("percentile")
    margin = (along["loa_high"] - along["bias"]) / (1.96 * 0.15 * along["mean"])
    assert margin[[15, 50, 85]].between(0.4, 2).all() and along["loa_high"].is_monotonic_increasing


def test_limits_are_drawn_where_the_trend_is_plain_to_see_in_three_people(tmp_path):
    table = bouts(3, levels={f"stage{i}": 2 * i for i in range(1, 7)})
    errors = np.tile([1, -1, -1, 1], 5)[:18] * 0.02 * table[EE] ** 2 * np.repeat([0.3, 1, 2], 6)
    results = judge(tmp_path, table, {"watch": errors})
    assert not results.agreement("watch")["spread_p"] < 0.05
    assert len(results.statistics.limits_by_intensity) == 21


@pytest.mark.parametrize("seed", range(8))
def test_prediction_intervals_of_twenty_clean_pairs_are_near_the_truth(seed):
    rng = np.random.default_rng(seed)
    predicted = rng.normal(9, 1.5, 20)
    table = pd.DataFrame(
        prediction_intervals(pairs_of(predicted + rng.normal(0, 1.2, 20), predicted))
    )
    assert ((table["pi_high"] - table["pi_low"]) / 2)[2:-2].between(1, 5).all()


def test_no_prediction_interval_or_limit_allows_a_negative_total(tmp_path):
    table = bouts(12, levels={"sit": 1.2, "walk": 5, "run": 10})
    errors = np.abs(table[EE] + noise(table, 2.5)) - table[EE] + 0.3 * table[EE]
    found = judge(tmp_path, table, {"watch": errors}).statistics
    assert found.prediction_intervals["pi_low"].min() == 0
    along = found.limits_by_intensity
    assert (along[["loa_low", "loa_high"]].abs().max(axis=1) <= 2 * along["mean"]).all() and len(
        along
    )


def test_leaving_one_out_makes_no_negative_correlation(tmp_path):
    results = study_of(tmp_path, bouts(8), criterion=EE, models={"m": {"formula": "activity"}})
    rows = results.statistics.agreement.set_index("subset")
    assert rows["r_within_activities"].isna().all() and rows.at["all", "r"] > 0.8
    assert rows.drop("all")[["r", "icc", "calibration_slope"]].isna().all(axis=None)
    assert "within them" not in words(results) + findings(results)
