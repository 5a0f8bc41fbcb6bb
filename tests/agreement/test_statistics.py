from dataclasses import asdict

import numpy as np
import pandas as pd
import pingouin
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kcalibrate.agreement.analysis import agreement_row
from kcalibrate.agreement.statistics.intraclass import FORMS, paired_icc
from kcalibrate.agreement.statistics.moments import correlation, slope
from kcalibrate.api import bland_altman, icc
from tests.lab import expected, run_table, shared
from tests.studies import pairs_of


def summary(measured, predicted, participant=None):
    return agreement_row(pairs_of(measured, predicted, participant))


@pytest.mark.parametrize("case", ["pairs_independent", "true_value_varies", "true_value_constant"])
def test_limits_match_r_on_bland_and_altmans_data(tmp_path, case):
    cardiac = pd.read_csv(shared("reference/cardiac.csv"))
    settings = {"true_value": "constant"} if case == "true_value_constant" else {}
    if case == "pairs_independent":
        cardiac["participant"] = range(len(cardiac))
    study = {"criterion": "ic", "models": {"m": {"column": "rv"}}, "agreement": settings}
    found = run_table(tmp_path, cardiac, **study)["agreement"].iloc[0]
    answer = expected("bland_altman")[case]
    assert found[list(answer)].to_dict() == pytest.approx(answer, rel=1e-8)


def test_icc_matches_r_in_all_six_forms():
    ratings, answer = pd.read_csv(shared("reference/shrout_fleiss.csv")), expected("icc")
    for i, form in enumerate(FORMS):
        found = icc(ratings, form)
        exact = [answer[name][i] for name in ("icc", "ci_low", "ci_high")]
        assert [found.value, found.ci_low, found.ci_high] == pytest.approx(exact, rel=1e-8)


def test_icc_matches_pingouin():
    rng = np.random.default_rng(0)
    ratings = pd.DataFrame(rng.normal(size=(15, 1)) + rng.normal([0, 0.5, 1], 0.7, (15, 3)))
    long = ratings.reset_index().melt("index")
    for _, peer in pingouin.intraclass_corr(long, "index", "variable", "value").iterrows():
        found = icc(ratings, peer["Type"])
        assert found.value == pytest.approx(peer["ICC"])
        assert [found.ci_low, found.ci_high] == pytest.approx(peer["CI95"], abs=0.00501)


def test_errors_by_hand_with_the_sign_of_the_difference():
    found = summary([10, 20, 40], [13, 16, 52])
    exact = {"bias": 11 / 3, "rmse": 13 / 3**0.5, "mae": 19 / 3, "mape": 80 / 3}
    assert {name: found[name] for name in exact} == pytest.approx(exact)


def test_repeated_pairs_by_hand():
    # Person means 1, 3 and 8: MSB = 26, MSW = 2, so the variance is (26 - 2) / 2 + 2.
    found = bland_altman([0, 2, 2, 4, 7, 9], np.zeros(6), list("aabbcc"))
    peer = stats.ttest_1samp([1, 3, 8], 0)
    assert (found.bias, found.sd**2, found.p) == pytest.approx((4, 14, peer.pvalue))
    assert (found.bias_ci_low, found.bias_ci_high) == pytest.approx(peer.confidence_interval())
    # With a constant true value: the means' variance 13, and half of each method's own, 2 and 0.
    assert bland_altman(
        [0, 2, 2, 4, 7, 9], [0] * 6, list("aabbcc"), "constant"
    ).sd ** 2 == pytest.approx(14)


def test_independent_pairs_match_scipy_and_the_exact_interval():
    rng = np.random.default_rng(2)
    measured = rng.uniform(5, 30, 25)
    predicted = measured * rng.normal(1.1, 0.1, 25)
    error, mean, found = (
        predicted - measured,
        (predicted + measured) / 2,
        summary(measured, predicted),
    )
    line, spread = stats.linregress(mean, error), stats.pearsonr(mean, abs(error))
    exact = {"bias_p": stats.ttest_rel(predicted, measured).pvalue}
    exact |= {"proportional_slope": line.slope, "proportional_p": line.pvalue}
    exact |= {"heteroscedasticity_r": spread.statistic, "heteroscedasticity_p": spread.pvalue}
    exact |= {"r": np.corrcoef(measured, predicted)[0, 1]}
    assert {name: found[name] for name in exact} == pytest.approx(exact)
    noncentral = error.mean() + found["sd"] * stats.nct.ppf([0.025, 0.975], 24, 1.96 * 5) / 5
    ends = [found["loa_high_ci_low"], found["loa_high_ci_high"]]
    assert ends == pytest.approx(noncentral)


def test_intervals_cover_the_truth_in_unbalanced_clusters():
    """Differences have mean 1 and variance 2, half of it between people; the ICC is 4 / 5.5."""
    rng, hits = np.random.default_rng(4), []
    groups = np.repeat(np.arange(15), [1, 2, 4, 8, 12] * 3)

    def clustered():
        return rng.normal(size=15)[groups] + rng.normal(size=len(groups))

    for _ in range(1000):
        mean, difference = 1.5 * clustered(), 1 + clustered()
        first, second = mean + difference / 2, mean - difference / 2
        limits, same = (
            bland_altman(first, second, groups),
            paired_icc(first, second, groups, "ICC(A,1)"),
        )
        hits.append(
            [
                limits.bias_ci_low < 1 < limits.bias_ci_high,
                limits.loa_high_ci_low < 1 + 1.96 * 2**0.5 < limits.loa_high_ci_high,
                limits.loa_low_ci_low < 1 - 1.96 * 2**0.5 < limits.loa_low_ci_high,
                same.ci_low < 4 / 5.5 < same.ci_high,
                slope(mean, difference, groups).p > 0.05,
                correlation(mean, abs(difference), groups).p > 0.05,
            ]
        )
    assert np.mean(hits, axis=0) == pytest.approx([0.95] * 6, abs=0.025)


@given(st.integers(0, 10_000), st.floats(0.01, 1000), st.sampled_from(["varies", "constant"]))
def test_limits_follow_scale_sign_and_no_row_order(seed, scale, case):
    rng = np.random.default_rng(seed)
    a, b, people, order = *rng.normal(size=(2, 30)), rng.integers(0, 9, 30), rng.permutation(30)
    one = bland_altman(a, b, people, case)
    other = bland_altman(scale * b[order], scale * a[order], people[order], case)
    assert other.loa_high_ci_high == pytest.approx(-scale * one.loa_low_ci_low)
    assert one.loa_low_ci_low < one.loa_low < one.loa_low_ci_high and other.p == pytest.approx(
        one.p
    )


def test_many_pairs_and_missing_values():
    rng = np.random.default_rng(5)
    a, people = rng.normal(size=50_000), rng.integers(0, 500, 50_000)
    holed = bland_altman(np.append(a, np.nan), np.zeros(50_001), np.append(people, 0))
    assert asdict(holed) == asdict(bland_altman(a, np.zeros(50_000), people))
    assert holed.sd == pytest.approx(1, abs=0.01)


def test_what_cannot_be_estimated_is_empty_not_invented():
    assert np.isnan(summary([5], [6])["loa_low"])
    alone = summary([5, 6, 8], [6, 6, 7], ["a"] * 3)
    assert alone["loa_method"] == "one participant" and np.isnan(alone["bias_ci_low"])
    perfect = summary([0, 2, 3, 4], [0, 2, 3, 4], list("aabc"))
    assert (perfect["loa_high"], perfect["icc"]) == (0, 1)
    assert np.isnan([perfect["mape"], perfect["heteroscedasticity_r"]]).all()


def test_correlations_within_each_person(tmp_path):
    table = {"participant": list("aaabbbc"), "y": [1, 2, 3, 1, 2, 3, 1], "x": [2, 4, 6, 3, 1, 2, 1]}
    found = run_table(tmp_path, table, models={"m": {"column": "x"}})["individual"]
    assert found["r"].tolist() == pytest.approx([1, -0.5, np.nan], nan_ok=True)
