"""Tables with gaps, ties and constants: a right number, an empty cell with its reason, or an error."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kcalibrate.agreement.statistics.intraclass import FORMS, icc
from kcalibrate.agreement.statistics.lines import lines
from kcalibrate.agreement.statistics.passing_bablok import passing_bablok
from kcalibrate.agreement.statistics.retest import reliability
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.words.headline import headline
from tests.lab import refusal
from tests.studies import LEVELS, VO2, cautions, epochs, noise, report_table, study_of

MAIN_TABLES = ("validity", "activities")
RETEST = {"retest": ["v1", "v2"]}


@pytest.fixture
def visits():
    table = pd.concat(
        [epochs(seed=seed).assign(session=f"v{seed}") for seed in (1, 2)], ignore_index=True
    )
    return table.assign(
        watch=0.9 * table[VO2] + 2 + noise(table, 1), ring=table[VO2] + noise(table, 0.7, seed=2)
    )


def left_out(results):
    notes = results.statistics.notes.query("kind == 'left_out'")
    return [f"{part}: {text}" for part, text in zip(notes["part"], notes["text"], strict=True)]


def test_complete_data_draw_no_note(tmp_path, visits):
    results = study_of(tmp_path, visits, agreement=RETEST | {"by": "session"})
    assert left_out(results) == [] and cautions(results) == ""


def test_a_device_that_lacks_people_an_activity_and_a_visit_against_pandas(tmp_path, visits):
    lacks = "participant == 'P1' or activity == 'run' or (participant == 'P2' and session == 'v2')"
    visits.loc[visits.eval(lacks), "watch"] = np.nan
    agreement = RETEST | {"by": "session"}
    results = study_of(tmp_path, visits, agreement=agreement, exclude={"P0": "ill"})
    kept = visits.query("participant != 'P0'")
    pairs = kept.dropna().assign(error=lambda rows: rows["watch"] - rows[VO2])

    percent = 100 * pairs["error"] / pairs[VO2]
    others = [percent[pairs["participant"] != p].mean() for p in pairs["participant"].unique()]
    margin = stats.t.ppf(0.975, 9) * np.sqrt(9 * np.var(others))
    row = results.agreement("watch")
    assert [row["mpe"], row["mpe_ci_high"]] == pytest.approx(percent.mean() + np.array([0, margin]))

    by_session = results.statistics.subgroups.query("model == 'watch'")["bias"]
    assert list(by_session) == pytest.approx(list(pairs.groupby("session")["error"].mean()))
    means = pairs.pivot_table("watch", ["participant", "activity"], "session").dropna()
    retest = results.statistics.reliability.set_index(["model", "subset"]).loc["watch", "all"]
    assert [retest["n"], retest["sem"]] == pytest.approx(
        [27, (means["v2"] - means["v1"]).std() / np.sqrt(2)]
    )
    lost = results.statistics.data_loss.set_index(["model", "subset"]).loc["watch", "all"]
    assert lost["lost_percent"] == pytest.approx(100 * kept["watch"].isna().mean())


def test_an_estimate_that_is_fixed_for_each_activity_has_no_icc_within_them(tmp_path, visits):
    visits["watch"] = 1.1 * visits["activity"].map(LEVELS)
    results = study_of(tmp_path, visits, agreement=RETEST)
    rows = results.statistics.reliability.query("model == 'watch'").set_index("subset")
    assert rows.drop("all").filter(like="icc").isna().all(axis=None)
    assert rows.at["all", "icc"] == pytest.approx(1)
    assert "values that differ" in report_table(results, "reliability").caption


@given(
    st.lists(st.tuples(*[st.integers(0, 9)] * 2), min_size=2, max_size=5), st.sampled_from([*FORMS])
)
def test_an_iccs_interval_holds_its_value_or_is_empty(ratings, form):
    found = icc(7.3 + np.array(ratings) / 10, form)
    assert not (found.ci_low > found.value or found.ci_high < found.value)
    assert not np.isinf([found.value, found.ci_low, found.ci_high]).any()


def test_two_people_have_a_retest_error_and_no_icc():
    row = reliability(np.array([24.0, 23.1]), np.array([23.0, 24.5]), np.arange(2))
    assert row["sem"] == pytest.approx(1.2)
    assert np.isnan([row["icc"], row["icc_consistency"]]).all()


def test_a_cv_has_no_interval_where_the_mean_may_be_zero():
    first = np.array([-0.3, 0.4, 0.1, -0.2, 0.3, 0.2])
    row = reliability(first, first[::-1], np.arange(6))
    assert row["sem_ci_low"] > 0 and np.isnan(row["cv_percent_ci_high"])


@pytest.mark.parametrize("seed", range(5))
def test_a_line_that_rests_on_one_person_has_no_interval(seed):
    rng, people = np.random.default_rng(seed), np.arange(72) // 6
    measured = rng.normal(3.5, 0.3, 72)
    predicted = np.where(people == 0, rng.normal(4.1, 0.3, 72), 3.3)
    found = lines(predicted, measured, people, 1)
    assert found["calibration_slope"] == pytest.approx(np.polyfit(predicted, measured, 1)[0])
    assert np.isnan([found[name] for name in found if "_ci_" in name]).all()


@pytest.mark.parametrize(("n", "each"), [(200, 1), (200, 10), (700, 1), (700, 10)])
def test_tied_slopes_give_passing_bablok_no_interval_of_no_width(n, each):
    rng, people = np.random.default_rng(0), np.arange(n) // each
    x = rng.integers(1, 12, n).astype(float)
    intercept, slope = passing_bablok(x, np.round(1.02 * x + rng.normal(0, 0.4, n)), people)
    assert slope.value == pytest.approx(1) and np.isnan([*slope[1:], *intercept[1:]]).all()
    assert passing_bablok(x, 2 * x + 1, people)[1][:3] == pytest.approx([2, 2, 2])


@pytest.mark.parametrize("factor", [1, 1 + 1e-14])
def test_a_copied_column_is_no_better_than_its_original_and_is_remarked(tmp_path, visits, factor):
    results = study_of(tmp_path, visits.assign(ring=factor * visits["watch"]))
    pairs = results.statistics.pairwise
    assert (pairs["difference"] == 0).all() and pairs["p"].isna().all()
    assert "not clearly closer" in headline(results, Exhibits())
    assert "the same in all 576 pairs" in cautions(results)


def test_the_test_between_activities_counts_only_those_that_it_compares(tmp_path, visits):
    table = visits.query("activity != 'run' or participant in ('P0', 'P1')")
    robust = "model == 'watch' and test == 'robust'"
    with_two, without = (
        study_of(tmp_path, rows).statistics.between_activities.query(robust).iloc[0]
        for rows in (table, table.query("activity != 'run'"))
    )
    assert list(with_two[["n", "n_activities", "f"]]) == pytest.approx([36, 3, without["f"]])


@pytest.mark.parametrize(
    "levels", [("20240301", "20240302"), ("20240301", "20250301"), ("1.3888888", "1.3888889")]
)
def test_long_numbers_stay_apart_as_subgroups(tmp_path, visits, levels):
    visits["batch"] = visits["session"].map(dict(zip(("v1", "v2"), levels, strict=True)))
    rows = study_of(tmp_path, visits, agreement={"by": "batch"}).statistics.subgroups
    assert tuple(rows.query("model == 'watch'")["subset"]) == levels


def test_pairs_in_no_subgroup_are_counted(tmp_path, visits):
    visits["speed"] = visits["activity"].map({"walk": 5, "jog": 8.5, "run": 12})
    (note,) = left_out(study_of(tmp_path, visits, agreement={"by": "speed"}))
    assert note.startswith("Agreement by speed: The column is empty for 144 of the 576 pairs")


@pytest.mark.parametrize(
    ("rows", "column", "value", "words"),
    [
        ("activity == 'run'", "activity", "running", "left out: run, running."),
        ("participant in ('P2', 'P10')", "session", "visit 2", "left out: P2, P10."),
        ("participant == 'P3'", "participant", "P33", "left out: P3, P33."),
        ("start_s >= 0", "watch", np.nan, "reliability of watch: It has no estimates"),
    ],
)
def test_what_a_retest_leaves_out_is_named(tmp_path, visits, rows, column, value, words):
    visits.loc[visits.eval(f"session == 'v2' and {rows}"), column] = value
    (note,) = left_out(study_of(tmp_path, visits, agreement=RETEST))
    assert words in note


def test_a_retest_of_other_people_is_refused_as_such(tmp_path, visits):
    visits["participant"] += visits["session"]
    message = refusal(study_of, tmp_path, visits, agreement=RETEST)
    assert "no participant is in both v1 and v2. Give a participant one name" in message


def test_a_criterion_of_zero_is_given_as_the_reason_for_empty_percent_errors(tmp_path, visits):
    table = visits.drop(columns=[VO2, "ring"]).assign(
        aee_kcal_min=(0.35 * (visits[VO2] - 3.5)).where(visits["activity"] != "rest", 0),
        watch=0.3 * visits["watch"],
    )
    results = study_of(tmp_path, table, criterion="aee_kcal_min")
    assert np.isnan(results.agreement("watch")["mape"])
    assert results.agreement("watch", "walk")["mape"] > 0
    assert "The criterion is 0 in 144 of the 576 pairs" in left_out(results)[0]
    assert all("none where it is ever 0" in report_table(results, n).caption for n in MAIN_TABLES)


def test_two_people_are_given_as_the_reason_for_missing_intervals(tmp_path, visits):
    results = study_of(tmp_path, visits.query("participant in ('P0', 'P1')"))
    assert all("need three people" in report_table(results, n).caption for n in MAIN_TABLES)


@pytest.mark.parametrize(
    ("rows", "most"),
    [("participant == 'P0'", "–"), ("activity in ('jog', 'run')", "jog and run (100%)")],
)
def test_no_activity_is_singled_out_for_a_loss_that_others_share(tmp_path, visits, rows, most):
    visits.loc[visits.eval(rows), "watch"] = np.nan
    table = report_table(study_of(tmp_path, visits), "data_loss").shown.set_index("Device")
    assert list(table.loc[["Watch", "Ring"], "Most lost in"]) == [most, "–"]


def test_the_headline_names_a_device_that_it_cannot_rank(tmp_path, visits):
    is_first = visits["session"] == "v1"
    apart = visits.assign(watch=visits["watch"].where(is_first), ring=visits["ring"].mask(is_first))
    assert "Ring had too few data to be ranked." in headline(study_of(tmp_path, apart), Exhibits())
