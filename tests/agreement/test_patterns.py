"""Scatter is not bias, and no verdict is given that could not fail."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from kcalibrate.agreement.statistics.errors import rmse_with_interval
from kcalibrate.agreement.statistics.patterns import proportional_bias
from kcalibrate.api import bland_altman
from tests.studies import (
    LEVELS,
    VO2,
    case,
    cautions,
    epochs,
    noise,
    own_lines,
    report_table,
    study_of,
    words,
)


def test_a_bias_that_grows_is_not_called_growing_scatter(tmp_path):
    table = pd.DataFrame({"participant": range(40), VO2: np.linspace(4, 35, 40)})
    table["watch"] = 0.8 * table[VO2] + noise(table, 0.7)
    results = study_of(tmp_path, table)
    row, mean = results.agreement("watch"), (table["watch"] + table[VO2]) / 2
    residuals = sm.OLS(table["watch"] - table[VO2], sm.add_constant(mean)).fit().resid
    peer = stats.pearsonr(mean, residuals.abs())
    assert [row["spread_r"], row["spread_p"]] == pytest.approx([peer.statistic, peer.pvalue])
    assert row["heteroscedasticity_p"] < 0.001
    assert "proportional bias" in words(results) and "scatter" not in words(results)


@pytest.mark.parametrize("noisy", [VO2, "watch"], ids=["calibrated", "truth plus noise"])
def test_noise_in_one_method_is_no_proportional_bias(tmp_path, noisy):
    table = pd.DataFrame({"participant": np.arange(320) // 8})
    table[VO2] = table["watch"] = 20 + noise(table, 4, seed=0)
    table[noisy] += noise(table, 3)
    results = study_of(tmp_path, table)
    row = results.agreement("watch")
    assert row["proportional_p"] < 0.001 and "proportional" not in words(results)
    assert row["calibration_slope"] == pytest.approx(np.polyfit(table["watch"], table[VO2], 1)[0])
    assert results.statistics.limits_by_intensity.empty


def held_by_activity(results):
    pairs, along = results.predictions("watch"), results.statistics.limits_by_intensity
    mean, error = pairs.eval("(measured + predicted) / 2"), pairs.eval("predicted - measured")
    low, high = (np.interp(mean, along["mean"], along[name]) for name in ("loa_low", "loa_high"))
    assert (low < high).all()
    return error.between(low, high).groupby(pairs["activity"]).mean()


def test_limits_hold_at_rest_where_a_straight_line_of_scatter_goes_below_zero(tmp_path):
    table = epochs(people=60)
    table["watch"] = table[VO2] + noise(table, 0.1 + 0.003 * table[VO2] ** 2)
    results = study_of(tmp_path, table)
    row = results.agreement("watch")
    assert row["trend_sd_intercept"] + row["trend_sd_slope"] * 3 < 0
    assert held_by_activity(results).tolist() == pytest.approx([0.95] * 4, abs=0.035)
    assert "The scatter grew" in words(results) and "Along the mean of both" in words(results)
    assert report_table(results, "uneven").shown["Ratio (limits)"].tolist() == ["–"]


@pytest.mark.parametrize("seed", range(3))
def test_limits_hold_where_an_estimate_is_constant_at_rest(tmp_path, seed):
    """Half the pairs are at rest, where the mean of the two tells the difference.

    That tie must not set the slope of the bias, which is 1.5 there, -2 in walking and 1 in running.
    """
    rng, kind = np.random.default_rng(seed), np.tile([0, 0, 1, 2], 200)
    measured = np.array([3.5, 12, 30])[kind] * rng.lognormal(0, 0.1, len(kind))
    bias, sd = np.array([1.5, -2, 1]), np.array([0.35, 1, 2])
    watch = np.where(kind, measured + rng.normal(bias[kind], sd[kind]), 5)
    table = {"participant": np.arange(800) // 40, "activity": kind, VO2: measured, "watch": watch}
    results = study_of(tmp_path, pd.DataFrame(table))
    along = results.statistics.limits_by_intensity
    in_running = np.interp(30, along["mean"], along["loa_high"] - along["bias"])
    assert along["bias"].abs().max() < 2 and 1.96 * 2 < in_running < 2 * 1.96 * 2
    assert np.average(held_by_activity(results), weights=[2, 1, 1]) > 0.9


@pytest.mark.parametrize("marked", [True, False])
def test_several_activities_are_no_replicates(tmp_path, marked):
    table = epochs()
    table["watch"] = table[VO2] + noise(table, 1)
    table = table if marked else table.drop(columns="activity")
    results = study_of(tmp_path, table, agreement={"true_value": "constant"})
    limits = results.agreement("watch")[["loa_low", "loa_high"]].tolist()
    assert limits == pytest.approx([-2, 2], abs=0.3) and "no replicates" in cautions(results)


def test_true_replicates_keep_their_limits(tmp_path):
    table = pd.DataFrame({"participant": np.arange(60) // 5})
    table[VO2], table["watch"] = (
        10 + table["participant"] + noise(table, 1, seed) for seed in (1, 2)
    )
    results = study_of(tmp_path, table, agreement={"true_value": "constant"})
    assert "constant" in results.agreement("watch")["loa_method"] and not cautions(results)


@pytest.mark.parametrize("validation", ["leave_one_out", "none", "holdout"])
def test_a_fit_to_the_cohort_is_not_called_equivalent_overall(tmp_path, validation):
    table = epochs()
    table["noise"], table["watch"] = noise(table, 1), table[VO2] + noise(table, 0.5)
    models = {"noise": {"formula": "noise"}, "watch": {"column": "watch"}}
    study = {"models": models, "validation": validation, "agreement": {"equivalence_percent": 10}}
    results = study_of(tmp_path, table, **study)
    verdicts = report_table(results, "equivalence").shown.set_index(["Model", "Activity"])
    verdicts = verdicts["Equivalent"]
    assert (verdicts["Noise", "all"] == "not tested") == (validation != "holdout")
    assert np.isnan(results.agreement("noise")["equivalence_p"]) == (validation != "holdout")
    assert {verdicts["Noise", name] for name in LEVELS} == {"not shown"}
    assert verdicts["Watch", "all"] == verdicts["Watch", "run"] == "yes"


def test_nor_in_an_activity_or_a_subgroup_that_is_one_of_its_terms(tmp_path):
    table = epochs()
    table["sex"] = np.where(np.arange(len(table)) < 144, "F", "M")
    models = {name: {"formula": f"enmo_mg + {name}"} for name in ("activity", "male")}
    agreement = {"equivalence_percent": 10, "subgroups": {"sex": []}}
    statistics = study_of(tmp_path, table, models=models, agreement=agreement).statistics
    tested = [
        rows.groupby("model")["equivalence_p"].count().to_dict()
        for rows in (statistics.agreement, statistics.subgroups)
    ]
    assert tested == [{"activity": 0, "male": 4}, {"activity": 2, "male": 0}]


def test_a_table_of_activity_means_has_no_correlation_within_activities(tmp_path):
    table = epochs()
    table["watch"] = table["activity"].map(LEVELS) + noise(table, 0.3)
    results = study_of(tmp_path, table)
    means = table.groupby("activity")[[VO2, "watch"]].transform("mean")
    within = (table[[VO2, "watch"]] - means).corr().iloc[0, 1]
    row = results.agreement("watch")
    assert row["r"] > 0.97 and row["r_within_activities"] == pytest.approx(within)
    cell = report_table(results, "correlations").shown["r within activities"][0]
    assert abs(within) < 0.15 and float(cell.replace("−", "-")) == pytest.approx(within, abs=0.005)
    assert f"within them, r was {cell} for Watch" in words(results)


def test_intervals_of_limits_and_rmse_cover_with_strong_effects_of_bouts():
    rng, hits = np.random.default_rng(7), []
    people, bouts = np.arange(480) // 40, np.arange(480) // 10
    for _ in range(1000):
        errors = rng.normal(0, 0.9, 48)[bouts] + rng.normal(0, 0.19**0.5, 480)
        limits, size = bland_altman(errors, 0 * errors, people), rmse_with_interval(errors, people)
        hits.append(
            [
                limits.loa_high_ci_low < 1.96 < limits.loa_high_ci_high,
                size.ci_low < 1 < size.ci_high,
            ]
        )
    assert np.mean(hits, axis=0) == pytest.approx([0.955] * 2, abs=0.025)


def test_the_shared_cases():
    row = case("false_heteroscedasticity").agreement("watch")
    assert [row["spread_r"], row["spread_p"]] == pytest.approx([0.030, 0.854], abs=5e-4)
    calibrated = case("calibrated_but_flagged")
    assert calibrated.agreement("watch")["calibration_slope"] == pytest.approx(1.049, abs=5e-4)
    assert "proportional" not in words(calibrated)
    assert np.isnan(case("loo_equivalence").agreement("noise")["equivalence_p"])
    pooled = case("pooled_r")
    within = pooled.statistics.agreement.query("subset != 'all'")["r"]
    assert [within.min(), within.max()] == pytest.approx([-0.13, 0.03], abs=0.005)
    assert "within them, r was −0.0" in words(pooled)
    assert case("constant_misuse").agreement("w")["loa_high"] == pytest.approx(2, abs=0.1)
    held = held_by_activity(case("negative_sd"))
    assert held["rest"] == pytest.approx(0.95, abs=0.03) and held.min() > 0.9  # of 72 each


def test_the_interval_of_a_left_out_rmse_allows_for_the_fit(tmp_path):
    """Six people, whose line's error in new people is known in closed form."""
    rng, hits = np.random.default_rng(8), []
    for _ in range(600):
        x = rng.normal(size=6)
        y = x + rng.normal(size=6)
        lines = [np.polyfit(np.delete(x, i), np.delete(y, i), 1) for i in range(6)]
        errors = np.array([np.polyval(line, at) for line, at in zip(lines, x, strict=True)]) - y
        slope, intercept = np.polyfit(x, y, 1)
        truth = np.sqrt(1 + intercept**2 + (slope - 1) ** 2)
        ends = rmse_with_interval(errors, np.arange(6), refitted=True)
        exact = np.sqrt(np.sum(errors**2) / stats.chi2.ppf([0.975, 0.025], 6))
        hits.append([exact[0] < truth < exact[1], ends.ci_low < truth < ends.ci_high])
    naive, ours = np.mean(hits, axis=0)
    assert naive < 0.9 and ours > 0.94
    table = pd.DataFrame({"participant": range(6), "x": x, VO2: y + 10})
    row = study_of(tmp_path, table, models={"m": {"formula": "x"}}).agreement("m")
    assert row["rmse_ci_high"] == pytest.approx(ends.ci_high)


def test_rounding_error_is_no_proportional_bias():
    """The errors of a least-squares line have no slope on its estimates, in any person."""
    for seed in range(30):
        table = epochs(seed=seed)
        groups = pd.factorize(table["participant"])[0]
        predicted = own_lines(table, "enmo_mg", VO2).to_numpy()
        assert proportional_bias(predicted, table[VO2].to_numpy(), groups, 0 * groups)[0].p > 0.5
