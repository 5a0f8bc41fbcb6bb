"""The statistics of a device validation, on data made here, against plain arithmetic and libraries."""

import gc
import tracemalloc
from itertools import combinations

import numpy as np
import pandas as pd
import pingouin
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import recall_score
from statsmodels.formula.api import mixedlm
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint

from kcalibrate.agreement.statistics.averages import median_of, share_of
from kcalibrate.agreement.statistics.lines import lines
from kcalibrate.agreement.statistics.passing_bablok import passing_bablok
from kcalibrate.agreement.statistics.percent import percent_statistics
from kcalibrate.run.in_memory import run_study
from tests.lab import refusal, walkers
from tests.studies import VO2, epochs, noise, study_of


def watches(people=12):
    table = epochs(people)
    person = pd.factorize(table["participant"])[0]
    own = np.random.default_rng(5).normal(0, 1, people)[person]
    return table.assign(
        watch=0.9 * table[VO2] + 1 + own + noise(table, 1),
        ring=table[VO2] + noise(table, 3, seed=2),
    )


def two_visits():
    first = watches()
    second = first.assign(
        **{VO2: first[VO2] + noise(first, 0.3, 7)}, watch=first["watch"] + noise(first, 2, 8)
    )
    return pd.concat([first.assign(session=1), second.assign(session=2)], ignore_index=True)


def as_passing_and_bablok_wrote(x, y):
    slopes = [
        (y[j] - y[i]) / (x[j] - x[i]) if x[i] != x[j] else np.inf
        for i, j in combinations(range(len(x)), 2)
        if x[i] + y[i] != x[j] + y[j]
    ]
    slopes = np.sort(slopes)
    shift = np.sum(slopes < -1)
    middle = slopes[[(len(slopes) - 1) // 2 + shift, len(slopes) // 2 + shift]]
    return np.tan(np.arctan(middle).mean())


@pytest.mark.parametrize(("n", "tolerance"), [(15, 1e-12), (60, 1e-12), (700, 1e-6)])
@pytest.mark.parametrize("is_whole", [False, True])
def test_passing_bablok_with_ties_and_with_too_many_slopes_to_list(n, tolerance, is_whole):
    rng = np.random.default_rng(n)
    x = rng.uniform(2, 30, n)
    y = 1 + 1.2 * x + rng.normal(0, 4, n)
    x, y = (x.round(), y.round()) if is_whole else (x, y)
    intercept, slope = passing_bablok(x / 10, y / 10, np.arange(n))
    assert slope.value == pytest.approx(as_passing_and_bablok_wrote(x, y), abs=tolerance)
    assert intercept.value == pytest.approx(np.median(y - slope.value * x) / 10)
    assert slope.ci_low < slope.value < slope.ci_high


@given(st.integers(0, 10_000))
def test_the_symmetric_lines_are_the_same_with_the_methods_swapped(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(2, 30, 24)
    y, people = 2 + 0.7 * x + rng.normal(0, 1, 24), np.arange(24) // 3
    forth, back = lines(y, x, people, 4), lines(x, y, people, 1 / 4)
    for kind in ("least_products", "deming", "passing_bablok"):
        assert forth[f"{kind}_slope"] * back[f"{kind}_slope"] == pytest.approx(1)


@given(st.lists(st.tuples(*[st.integers(-3, 6)] * 3), min_size=1, max_size=25))
def test_any_small_table_gives_intervals_that_hold_their_value_or_none(rows):
    people, measured, predicted = np.array(rows).T
    pairs = predicted.astype(float), measured.astype(float), pd.factorize(people)[0]
    found = lines(*pairs, 1) | percent_statistics(*pairs)
    for name in (name for name in found if "_ci_" not in name):
        low, high = found[f"{name}_ci_low"], found[f"{name}_ci_high"]
        assert not (low > found[name] + 1e-9 or high < found[name] - 1e-9), name


def test_percent_errors_by_hand():
    measured, predicted = np.array([2, 4, 10, -5.0]), np.array([2.2, 3, 10, -4])
    row = percent_statistics(predicted, measured, np.arange(4))
    found = [row[name] for name in ("mpe", "mape", "mdape", "within_10_percent")]
    assert found == pytest.approx([(10 - 25 + 20) / 4, 55 / 4, 15, 50])
    assert np.isnan(percent_statistics(predicted, measured - 2, np.arange(4))["mdape"])


@pytest.mark.parametrize(("hits", "method"), [(2, "jeffreys"), (0, "beta"), (20, "beta")])
def test_a_share_near_its_ends_in_single_pairs(hits, method):
    share = share_of(np.arange(20) < hits, np.arange(20))
    assert share[1:3] == pytest.approx(100 * np.array(proportion_confint(hits, 20, method=method)))


@pytest.mark.parametrize(("hits", "end"), [(1, 0), (5, 1)])
def test_a_single_hit_or_miss_has_the_exact_end_on_its_near_side(hits, end):
    share = share_of(np.arange(6) < hits, np.arange(6))
    assert share[1 + end] == pytest.approx(100 * proportion_confint(hits, 6, method="beta")[end])


def test_copies_of_a_persons_pair_add_no_certainty():
    values, people = np.random.default_rng(0).exponential(size=40), np.arange(40)
    for statistic, given_values in ((median_of, values), (share_of, values > 0.7)):
        once = statistic(given_values, people)
        copied = statistic(np.repeat(given_values, 10), np.repeat(people, 10))
        assert copied[:3] == pytest.approx(once[:3], rel=0.1)


def test_with_complete_data_the_test_between_activities_is_greenhouse_and_geissers(tmp_path):
    table = watches().assign(error=lambda rows: rows["ring"] - rows[VO2])
    ours = study_of(tmp_path, table).statistics.between_activities.set_index(["model", "test"])
    anova = pingouin.rm_anova(table, "error", "activity", "participant", correction=True).iloc[0]
    row = ours.loc["ring", "robust"]
    assert [row["f"], row["df_between"], row["p"]] == pytest.approx(
        [anova["F"], 3 * anova["eps"], anova["p_GG_corr"]]
    )
    assert ours.at[("watch", "robust"), "p"] < 1e-6


def test_no_bias_between_activities_is_tested_where_the_model_has_them_as_terms(tmp_path):
    models = {"with": {"formula": "enmo_mg + activity"}, "without": {"formula": "enmo_mg"}}
    tested = study_of(tmp_path, epochs(), models=models).statistics.between_activities
    assert set(tested["model"]) == {"without"}


def test_limits_with_fixed_activities_are_those_of_statsmodels(tmp_path):
    table = watches().sample(frac=0.8, random_state=0).sort_index()
    ours = study_of(tmp_path, table).statistics.mixed_limits.set_index(["model", "activities"])
    table["error"] = table["watch"] - table[VO2]
    by_activity, overall = (
        mixedlm(f"error ~ {terms}", table, groups="participant").fit(method="powell", ftol=1e-14)
        for terms in ("activity", "1")
    )
    sd, bias = np.sqrt(by_activity.scale + by_activity.cov_re.iloc[0, 0]), overall.params.iloc[0]
    fixed, random = ours.loc["watch", "fixed"], ours.loc["watch", "random"]
    assert [fixed["loa_low"], fixed["bias"]] == pytest.approx(
        [bias - 1.959964 * sd, bias], rel=1e-4
    )
    assert random["loa_low_ci_low"] < random["loa_low"] < fixed["loa_low"]


def test_every_pair_is_compared_on_its_own_shared_epochs_and_allows_for_the_others(tmp_path):
    table = watches()
    table["band"] = (table[VO2] + noise(table, 1.5, 3)).where(table["activity"] != "run")
    models = {name: {"column": name} for name in ("watch", "ring", "band")}
    pairs = study_of(tmp_path, table, models=models).statistics.pairwise
    of_mape = pairs.query("statistic == 'mape'")
    assert list(of_mape["n"]) == [288, 216, 216] and set(pairs["n_comparisons"]) == {3}
    assert list(of_mape["p_adjusted"]) == pytest.approx(multipletests(of_mape["p"], method="b")[1])
    apes = 100 * (table[["watch", "ring"]].div(table[VO2], axis=0) - 1).abs()
    paired = stats.ttest_rel(*apes.groupby(table["participant"]).mean().T.to_numpy())
    row = of_mape.iloc[0]
    assert [row["p"], row["ci_low"], row["ci_high"]] == pytest.approx(
        [paired.pvalue, *paired.confidence_interval(1 - 0.05 / 3)]
    )


def test_sensitivity_and_specificity_are_scikit_learns(tmp_path):
    table = watches()
    ours = study_of(tmp_path, table).statistics.class_detection.query("model == 'ring'")
    measured, said = (np.digitize(table[name] / 3.5, [1.5, 3, 6]) for name in (VO2, "ring"))
    assert list(ours["class"]) == ["sedentary", "light", "moderate", "vigorous"]
    for number, row in enumerate(ours.itertuples()):
        both = recall_score(measured == number, said == number, average=None)
        assert [row.specificity, row.sensitivity] == pytest.approx(100 * both)


def test_prediction_intervals_hold_new_people_at_rest_and_in_running(tmp_path):
    models = {"m": {"formula": "enmo_mg"}}
    results, new = study_of(tmp_path, epochs(40), models=models), epochs(500, seed=9)
    table = results.statistics.prediction_intervals
    estimates = np.polyval(results.coefficients("m")["estimate"][::-1], new["enmo_mg"])
    low, high = (
        estimates + np.interp(estimates, table["predicted"], table[end] - table["predicted"])
        for end in ("pi_low", "pi_high")
    )
    assert new[VO2].between(low, high).groupby(new["activity"]).mean().between(0.9, 0.995).all()
    in_sample = study_of(tmp_path, epochs(), models=models, validation="none")
    assert in_sample.statistics.prediction_intervals.empty


def test_reliability_is_of_each_bouts_mean_and_has_the_criterion(tmp_path):
    table = two_visits().iloc[:-6]
    ours = study_of(tmp_path, table, agreement={"retest": [1, 2]}).statistics.reliability
    ours = ours.set_index(["model", "subset"])
    assert list(ours.loc["watch", "n"]) == [47, 12, 12, 11, 12]
    for model, column in {"criterion": VO2, "watch": "watch"}.items():
        walks = table.query("activity == 'walk'").groupby(["participant", "session"])[column].mean()
        icc = pingouin.intraclass_corr(walks.reset_index(), "participant", "session", column)
        sem, row = walks.unstack().diff(axis=1)[2].std() / np.sqrt(2), ours.loc[model, "walk"]
        assert list(row[["icc", "sem", "cv_percent", "mdc95"]]) == pytest.approx(
            [icc["ICC"][1], sem, 100 * sem / walks.mean(), 1.96 * np.sqrt(2) * sem]
        )


@pytest.mark.parametrize(
    ("change", "retest", "words"),
    [
        ({}, [1, 3], "no model is judged in a session '3'. Choose from: 1, 2"),
        ({}, [1, 1], "two different sessions"),
        ({"session": ""}, [1, 2], "Give the data a column `session`"),
        (
            {"activity": lambda rows: rows["activity"] + rows["session"].astype(str)},
            [1, 2],
            "no participant has the same activity in both 1 and 2",
        ),
    ],
)
def test_a_retest_that_cannot_be_made_is_refused(tmp_path, change, retest, words):
    table = two_visits().assign(**change).drop(columns=["start_s", "end_s"])
    assert words in refusal(study_of, tmp_path, table, agreement={"retest": retest})


def test_agreement_by_any_column_of_the_epochs(tmp_path):
    table = two_visits()
    table["speed"] = table["activity"].map({"walk": 5, "jog": 8.5, "run": 12})
    by = {"by": ["session", "speed", "enmo_mg"], "subgroups": {"enmo_mg": [300]}}
    ours = study_of(tmp_path, table, agreement=by).statistics.subgroups.query("model == 'watch'")
    levels, errors = ours.groupby("variable")["subset"].agg(list), table["watch"] - table[VO2]
    assert levels["speed"] == ["5", "8.5", "12"] and levels["session"] == ["1", "2"]
    columns = {
        "session": table["session"],
        "speed": table["speed"],
        "enmo_mg": table["enmo_mg"] >= 300,
    }
    for name, values in columns.items():
        biases = ours.loc[ours["variable"] == name, "bias"]
        assert list(biases) == pytest.approx(list(errors.groupby(values).mean()))
    assert "Did you mean 'speed'" in refusal(study_of, tmp_path, table, agreement={"by": "sped"})
    assert "Give cuts" in refusal(study_of, tmp_path, table, agreement={"by": "enmo_mg"})


def test_agreement_by_a_column_of_the_bouts_sheet(lab):
    for number, bout in enumerate(walkers(lab).bouts):
        bout["shoes"] = ("trainers", "boots")[number % 2]
    study = {"cohort": str(lab.write()), "criterion": "met", "agreement": {"by": "shoes"}}
    results = run_study(study | {"models": {"m": {"formula": "hr_bpm"}}})
    assert list(results.statistics.subgroups["subset"]) == ["boots", "trainers"]


def test_lost_data_counts_epochs_that_no_model_keeps(tmp_path):
    table = watches().drop(columns="ring")
    table.loc[(table["participant"] == "P0") | (table.index % 24 == 23), "watch"] = np.nan
    table.loc[[30, 31], "watch"], table.loc[40, VO2] = 0, np.nan
    loss = study_of(tmp_path, table).statistics.data_loss.set_index("subset")
    counts = ["n", "n_lost", "n_participants_with_loss", "n_participants_lost", "n_zero"]
    assert list(loss.loc["all", counts]) == [287, 24 + 11, 12, 1, 2]
    assert loss.at["run", "lost_percent"] == pytest.approx(100 * (6 + 11) / 72)


def test_passing_bablok_lets_go_of_its_slopes_without_the_garbage_collector():
    """A job seldom collects, and a study has hundreds of lines."""
    x = np.random.default_rng(0).normal(10, 3, 5000)
    pairs = x, x + np.random.default_rng(1).normal(0, 1, 5000), np.arange(5000) // 50
    passing_bablok(*pairs)  # which imports SciPy
    gc.disable()
    tracemalloc.start()
    try:
        passing_bablok(*pairs)
        held, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert held < peak / 10
