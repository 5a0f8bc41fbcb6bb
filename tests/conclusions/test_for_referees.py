"""Acceptable limits, percentiles, Deming's line, subgroups and kappa, in the files and the paper."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import cohen_kappa_score

from kcalibrate.agreement.analyses.subgroups import differences_p
from tests.conclusions.bouts import EE, bouts, judge
from tests.lab import refusal
from tests.studies import findings, manuscript, methods, noise, pairs_of, study_of


def test_acceptable_limits_get_a_verdict_that_allows_for_their_intervals(tmp_path):
    table = bouts(20)
    errors = {"fine": noise(table, 0.3), "near": noise(table, 0.5), "far": noise(table, 1.5)}
    results = judge(tmp_path, table, errors, agreement={"acceptable_difference": 1})
    rows = results.overall.set_index("model")
    assert list(rows["acceptable_verdict"]) == ["acceptable", "inconclusive", "not acceptable"]
    shares = [100 * np.mean(np.abs(e) <= 1) for e in errors.values()]
    assert list(rows["within_acceptable_percent"]) == pytest.approx(shares)
    said = "were acceptable for Fine, inconclusive for Near and not acceptable for Far"
    assert said in findings(results) and "±1 kcal/min as the acceptable error" in methods(results)


def test_an_acceptable_percentage_is_of_each_criterion_value(tmp_path):
    table = bouts(20).drop_duplicates("participant", keep="last")
    percent = noise(table, 4)
    agreement = {"acceptable_percent": 15}
    row = judge(tmp_path, table, {"w": table[EE] * percent / 100}, agreement=agreement).agreement(
        "w"
    )
    assert row["acceptable_loa_high"] == pytest.approx(percent.mean() + 1.96 * percent.std(ddof=1))
    assert row["acceptable_verdict"] == "acceptable" and row["within_acceptable_percent"] == 100
    both = agreement | {"acceptable_difference": 1}
    assert "Keep acceptable_difference or" in refusal(
        judge, tmp_path, table, {"w": 1}, agreement=both
    )


def test_skewed_errors_are_also_given_by_their_percentiles(tmp_path):
    table = bouts(30)
    skewed = np.random.default_rng(0).lognormal(0, 1, len(table))
    results = judge(tmp_path, table, {"even": noise(table, 1), "skewed": skewed})
    row, ends = results.agreement("skewed"), stats.scoreatpercentile(skewed, [2.5, 97.5, 95])
    assert list(row[["quantile_loa_low", "quantile_loa_high", "tdi95"]]) == pytest.approx(ends)
    assert row["skewness"] == pytest.approx(stats.skew(skewed, bias=False))
    assert "for Skewed, with a tail of high estimates" in findings(results)
    assert "The differences of Skewed were skewed" in findings(results)


def test_demings_line_needs_the_error_ratio_and_then_invents_no_slope(tmp_path):
    table = bouts(60, levels={"slow": 6, "brisk": 7.5, "fast": 9})
    cart = noise(table, 0.3, 1)
    table[EE] += cart
    errors = {"noisy": noise(table, 1.5, 2) - cart}
    unstated = judge(tmp_path, table, errors)
    assert np.isnan(unstated.agreement("noisy")["deming_slope"])
    assert "Deming" not in findings(unstated) + methods(unstated)
    assert "least products" not in findings(unstated).lower().replace("-", " ")
    results = judge(tmp_path, table, errors, agreement={"error_ratio": 25})
    row = results.agreement("noisy")
    # With the estimate scaled to the criterion's error, the line is the first principal axis.
    x, y = np.linalg.eigh(np.cov(table[EE], (table[EE] + errors["noisy"]) / 5))[1][:, 1]
    assert row["deming_slope"] == pytest.approx(5 * y / x)
    assert (
        row["deming_slope_ci_low"] < 1 < row["deming_slope_ci_high"] < row["least_products_slope"]
    )
    assert "error variance as 25 times" in methods(results) and "Deming's slope" in findings(
        results
    )


def test_a_retest_gives_the_criterions_error_though_the_watch_repeats_its_own(tmp_path):
    """The cart's error has an SD of 0.5. The watch's is 1.5, and the same at both visits."""
    first = bouts(200, levels={"walk": 6})
    table = pd.concat([first.assign(session=name) for name in "ab"], ignore_index=True)
    cart = noise(table, 0.5)
    table[EE] += cart
    errors = {"watch": np.tile(noise(first, 1.5, 2), 2) - cart}
    results = judge(tmp_path, table, errors, agreement={"retest": ["a", "b"]})
    row = results.agreement("watch")
    assert row["error_ratio"] == pytest.approx(9, rel=0.25)
    assert row["deming_slope_ci_low"] < 1 < row["deming_slope_ci_high"]
    assert "from its retest" in methods(results)


def test_two_groups_of_people_are_compared_by_welchs_test(tmp_path):
    table = bouts(20)
    table["sex"] = np.where(np.arange(60) < 24, "F", "M")
    errors = pd.Series(noise(table, np.where(table["sex"] == "F", 0.4, 1)) + (table["sex"] == "F"))
    results = judge(tmp_path, table, {"watch": errors}, agreement={"subgroups": {"sex": []}})
    rows = results.statistics.subgroups
    for name, values in {"bias": errors, "mae": errors.abs()}.items():
        means = values.groupby(table["participant"]).mean()
        welch = stats.ttest_ind(means[:8], means[8:], equal_var=False).pvalue
        assert list(rows[f"{name}_difference_p"]) == pytest.approx([welch] * 2)
    assert "By sex, there was a difference in the bias of Watch (P" in findings(results)


def test_two_sessions_are_compared_by_a_paired_test_that_allows_for_the_devices(tmp_path):
    table = pd.concat([bouts(seed=i).assign(session=f"v{i}") for i in (1, 2)], ignore_index=True)
    errors = {name: pd.Series(noise(table, 1, i)) for i, name in enumerate("ab")}
    errors["a"] += 1.0 * (table["session"] == "v1")
    rows = judge(tmp_path, table, errors, agreement={"by": "session"}).statistics.subgroups
    means = errors["a"].groupby([table["participant"], table["session"]]).mean().unstack()
    assert rows["bias_difference_p"][0] == pytest.approx(
        2 * stats.ttest_rel(*means.T.values).pvalue
    )


def test_a_group_that_lacks_an_activity_is_not_called_different_for_that():
    """The watch reads 3 too low in running, which the first half of the people did not do."""
    table, found = bouts(20), []
    table = table[(table["activity"] != "run") | (table.index >= 30)]
    group = (table.index >= 30).astype(int)
    for seed in range(150):
        errors = noise(table, 1, seed) - 3 * (table["activity"] == "run")
        tests = (
            differences_p(
                pairs_of(
                    table[EE], table[EE] + errors + shift, table["participant"], table["activity"]
                ),
                group,
                of_people=True,
            )
            for shift in (0, 1.5 * group)
        )
        found.append([test["bias_difference_p"] < 0.05 for test in tests])
    false_alarms, power = np.mean(found, axis=0)
    assert false_alarms <= 0.08 and power > 0.9


def test_the_paper_has_the_limits_intervals_kappa_and_the_calibration_slope(tmp_path):
    table = bouts(12, levels={"sit": 1.2, "slow": 2.5, "walk": 4.5, "run": 9}).assign(mass_kg=60)
    table["hr_bpm"] = 60 + 10 * table[EE] + noise(table, 8)
    results = study_of(tmp_path, table, criterion=EE, models={"line": {"formula": "hr_bpm"}})
    row, pairs, text = results.agreement("line"), results.predictions("line"), findings(results)
    classes = np.digitize(pairs[["measured", "predicted"]], [1.5, 3, 6])
    others = [
        cohen_kappa_score(*classes[pairs["participant"] != p].T) for p in set(pairs["participant"])
    ]
    kappa, margin = (
        cohen_kappa_score(*classes.T),
        stats.t.ppf(0.975, 11) * np.sqrt(11 * np.var(others)),
    )
    assert f"kappa was {kappa:.2f} (95% CI {kappa - margin:.2f} to {kappa + margin:.2f})" in text
    slope = np.polyfit(pairs["predicted"], pairs["measured"], 1)[0]
    assert f"calibration slope, of criterion on estimate, was {slope:.2f} (95% CI" in text
    cell = manuscript(results).tables["standard validity"].shown["Upper limit (95% CI)"][0]
    ends = [float(number.strip("()")) for number in cell.replace("to ", "").split()]
    assert ends == pytest.approx(list(row.filter(regex="^loa_high")), abs=0.051)
