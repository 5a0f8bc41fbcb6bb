import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.metrics import cohen_kappa_score, confusion_matrix
from statsmodels.stats.weightstats import ttost_paired

from kcalibrate.agreement.analyses.intensity import limits_by_intensity
from kcalibrate.agreement.statistics.concordance import concordance
from kcalibrate.agreement.statistics.differences import differences
from kcalibrate.agreement.statistics.errors import rmse_with_interval
from kcalibrate.agreement.statistics.limits import bland_altman, equivalence
from kcalibrate.agreement.statistics.moments import Estimate
from kcalibrate.api import participants_for_limits
from tests.lab import refusal, run_table
from tests.studies import pairs_of

PEOPLE, PAIRS = 16, 10
GROUPS = np.repeat(np.arange(PEOPLE), PAIRS)


def clustered(rng, between, within):
    return rng.normal(0, between, PEOPLE)[GROUPS] + rng.normal(0, within, len(GROUPS))


def covered(estimates, truth):
    return np.mean([own.ci_low <= truth <= own.ci_high for own in estimates])


@pytest.fixture
def pairs():
    rng = np.random.default_rng(1)
    met = rng.uniform(1, 9, 60)
    return pd.DataFrame(
        {"participant": [f"P{i}" for i in range(60)], "met": met}
        | {"watch": met * rng.lognormal(0.03, 0.15, 60), "ring": met + rng.normal(0, 0.3, 60)}
        | {"sex": ["F", "M", "M"] * 20, "age_y": np.arange(20, 80)}
    )


def judge(folder, pairs, **agreement):
    models = {name: {"column": name} for name in ("watch", "ring")}
    return run_table(folder, pairs, criterion="met", models=models, agreement=agreement)


@pytest.mark.parametrize("bound", [{"equivalence_bound": 0.4}, {"equivalence_percent": 5}])
def test_equivalence_is_that_of_statsmodels(tmp_path, pairs, bound):
    row = judge(tmp_path, pairs, **bound)["agreement"].iloc[0]
    size = bound.get("equivalence_bound", pairs["met"].mean() / 20)
    p = ttost_paired(pairs["watch"], pairs["met"], -size, size)[0]
    assert row["equivalence_p"] == pytest.approx(p, rel=1e-9)
    ends = stats.ttest_rel(pairs["watch"], pairs["met"]).confidence_interval(0.9)
    assert [row["bias_ci90_low"], row["bias_ci90_high"]] == pytest.approx(ends)


def test_with_repeated_pairs_a_bias_on_the_bound_passes_one_time_in_twenty():
    rng, zero = np.random.default_rng(2), np.zeros(len(GROUPS))
    found = [bland_altman(2 + clustered(rng, 1, 1), zero, GROUPS) for _ in range(2000)]
    assert np.mean([equivalence(own, 2)[0] < 0.05 for own in found]) == pytest.approx(
        0.05, abs=0.015
    )


def test_concordance_is_lins_closed_form(tmp_path, pairs):
    x, y = pairs["watch"], pairs["met"]
    (xx, xy), (_, yy) = np.cov(x, y, ddof=0)
    found = judge(tmp_path, pairs)["agreement"]["ccc"][0]
    assert found == pytest.approx(2 * xy / (xx + yy + (x.mean() - y.mean()) ** 2))


@pytest.mark.parametrize("repeated", [False, True])
def test_the_interval_of_concordance_covers(repeated):
    rng, found = np.random.default_rng(3), []
    groups = GROUPS if repeated else np.arange(len(GROUPS))
    for _ in range(1000):
        truth = rng.normal(0, 2, len(groups))
        error = clustered(rng, 0.6, 0.8) if repeated else rng.normal(0, 1, len(groups))
        found.append(concordance(truth + error + 0.5, truth, groups))
    assert covered(found, 8 / (5 + 4 + 0.25)) == pytest.approx(0.95, abs=0.025)


def test_the_intervals_of_an_rmse_and_of_a_difference_cover():
    rng, alone, apart = np.random.default_rng(4), [], []
    for _ in range(600):
        errors = clustered(rng, 0.6, 0.8)
        alone.append(rmse_with_interval(errors, GROUPS))
        gap = next(differences(errors, errors + clustered(rng, 0.5, 1), 0 * errors, GROUPS))
        apart.append(Estimate(gap["difference"], gap["ci_low"], gap["ci_high"]))
    assert covered(alone, 1) == pytest.approx(0.95, abs=0.03)
    assert covered(apart, 1 - 1.5) == pytest.approx(0.95, abs=0.03)


def test_models_are_compared_on_the_epochs_that_both_predict(tmp_path, pairs):
    pairs.loc[:9, "watch"] = np.nan
    row = judge(tmp_path, pairs, reference="ring")["comparisons"].iloc[0]
    watch, ring = (np.sqrt(np.mean((pairs[n] - pairs["met"])[10:] ** 2)) for n in ("watch", "ring"))
    assert (row["model"], row["reference"], row["n"]) == ("watch", "ring", 50)
    assert row["rmse_difference"] == pytest.approx(watch - ring)
    assert 0 < row["ci_low"] < watch - ring < row["ci_high"]


def test_a_misspelt_reference_is_refused(tmp_path, pairs):
    assert "Did you mean 'ring'" in refusal(judge, tmp_path, pairs, reference="rign")


def test_ratio_and_regression_limits_are_bland_and_altmans(tmp_path, pairs):
    row = judge(tmp_path, pairs)["agreement"].iloc[0]
    ratio = pairs["watch"] / pairs["met"]
    assert row["ratio"] == pytest.approx(stats.gmean(ratio))
    assert row["ratio_loa_high"] == pytest.approx(stats.gmean(ratio) * stats.gstd(ratio) ** 1.96)
    x = sm.add_constant((pairs["watch"] + pairs["met"]) / 2)
    bias = sm.OLS(pairs["watch"] - pairs["met"], x).fit()
    spread = sm.OLS(bias.resid.abs(), x).fit().params * 2.46 / 1.96
    assert list(row.filter(regex="^trend_bias")) == pytest.approx(list(bias.params))
    assert list(row.filter(regex="^trend_sd")) == pytest.approx(list(spread), rel=2e-3)


def test_limits_by_intensity_hold_95_percent_at_low_and_at_high_intensity():
    rng = np.random.default_rng(5)
    mean = np.sort(rng.uniform(2, 20, 20_000))
    difference = rng.normal(0.1 * mean, 0.2 * mean)
    along = limits_by_intensity(pairs_of(mean - difference / 2, mean + difference / 2))
    low, high = (np.interp(mean, along["mean"], along[name]) for name in ("loa_low", "loa_high"))
    inside = ((low < difference) & (difference < high)).reshape(4, -1)
    assert inside.mean(axis=1) == pytest.approx([0.95] * 4, abs=0.012)


def test_classes_are_those_of_scikit_learn(tmp_path, pairs):
    pairs.loc[0, "met"] = 3  # on a cut
    tables = judge(tmp_path, pairs)
    a, b = (sum(pairs[name] >= cut for cut in (1.5, 3, 6)) for name in ("met", "watch"))
    row = tables["agreement"].iloc[0]
    assert row["kappa"] == pytest.approx(cohen_kappa_score(a, b))
    assert row["kappa_weighted"] == pytest.approx(cohen_kappa_score(a, b, weights="linear"))
    assert list(tables["classes"]["n"][:16]) == list(confusion_matrix(a, b).ravel())


def test_subgroups_by_category_and_by_cuts(tmp_path, pairs):
    found = judge(tmp_path, pairs, subgroups={"sex": [], "age_y": [40]})["subgroups"]
    found = found.query("model == 'watch'").set_index("subset")
    error = pairs["watch"] - pairs["met"]
    assert dict(found["n"]) == {"female": 20, "male": 40, "under 40": 20, "40 and over": 40}
    assert found["bias"]["female"] == pytest.approx(error[::3].mean())
    assert found["bias"]["40 and over"] == pytest.approx(error[20:].mean())
    assert "60 different numbers" in refusal(judge, tmp_path, pairs, subgroups={"age_y": []})


def test_the_sample_size_is_blands_for_single_pairs():
    # Bland's note "How can I decide the sample size?": 100 people give ± 0.34 SD.
    assert participants_for_limits(1, 0.34) == pytest.approx(100, abs=3)


def test_the_sample_size_gives_its_margin_with_repeated_pairs():
    people = participants_for_limits(sd=1, margin=0.3, pairs=6, share_between=0.36)
    rng, groups = np.random.default_rng(6), np.repeat(np.arange(people), 6)
    errors = rng.normal(0, 0.6, (1000, people))[:, groups] + rng.normal(0, 0.8, (1000, len(groups)))
    limits = [bland_altman(own, 0 * own, groups).loa_high for own in errors]
    assert 1.96 * np.std(limits) == pytest.approx(0.3, rel=0.07)
