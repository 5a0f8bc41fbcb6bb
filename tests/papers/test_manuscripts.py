"""What each paper's manuscript says is what its analysis did."""

import re

import pytest

from kcalibrate.run.in_memory import results_of
from kcalibrate.run.plan import resolve_studies
from kcalibrate.words.markup import unmarked
from tests.studies import findings, manuscript, methods


@pytest.fixture(scope="module")
def weippert(simulated_study):
    return simulated_study("weippert2013")


@pytest.fixture(scope="module")
def brandes(simulated_study):
    return simulated_study("brandes2012")


@pytest.fixture(scope="module")
def brage(simulated_study):
    return simulated_study("brage2007")


@pytest.fixture(scope="module")
def johansson(simulated_study):
    return simulated_study("johansson2006")


def checklist(results):
    rows = manuscript(results).checklist.shown
    return dict(zip(rows["Item"], map(unmarked, rows["In this study"]), strict=True))


def caption(results, table):
    return unmarked(manuscript(results).tables[table].caption)


def test_weipperts_tests_of_epochs_are_not_said_to_count_participants(weippert):
    text = methods(weippert)
    assert "paired t test that treats epochs as independent" in text
    assert "as the independent units, unless a table says otherwise." in text
    assert "unless a table" in checklist(weippert)["Several pairs from one person"]


def test_weipperts_samples_are_not_random(weippert):
    assert list(weippert.people["sample"]) == sorted(weippert.people["sample"])
    assert "in the order in which they were listed" in methods(weippert)


def test_the_correlation_within_activities_is_said_to_be_pooled(weippert):
    within = [weippert.agreement(model)["r_within_activities"] for model in weippert.plotted]
    ends = f"{min(within):.2f} to {max(within):.2f}"
    assert f"participants pooled, the correlation was {ends}." in findings(weippert)


def test_intervals_of_the_limits_are_described_only_where_they_are_shown(weippert, brandes):
    assert "Intervals of the limits" in methods(weippert)
    assert "Intervals of the limits" not in methods(brandes)


def test_brandess_fits_are_not_given_as_the_original_studys(brandes):
    assert "own fitted intercept, as in the original study" in caption(brandes, "table3")


def test_the_predictions_of_rest_are_in_the_references(brandes):
    assert {"henry2005", "mifflin1990"} <= {entry.key for entry in manuscript(brandes).references}


def test_brages_branched_models_are_counted_with_the_others(brage):
    counts = re.findall(r"In all, (\d+) models were (judged|validated)", methods(brage))
    assert counts == [("12", "judged"), ("15", "validated")]  # three kinds at 4 and at 5 levels
    further = len(brage.models) - len(brage.plotted)
    assert checklist(brage)["Devices or models"].endswith(f"; {further} further models.")


def test_brages_methods_define_what_the_models_rest_on(brage):
    text = methods(brage)
    assert "Trunk acceleration was the mean rectified" in text
    assert "The flex point of HRaS was half its value" in text
    assert "beyond a factor of 3 of the group's median" in text


def test_brages_methods_follow_the_options(brage):
    options = {"flex_line": [0.3, -2], "hr_zero": "rest", "step_check_from_s": 120}
    given = {"paper": "brage2007", "cohort": brage.study.cohort, "options": options}
    results = results_of(brage.dataset, resolve_studies({"studies": {"s": given}}).studies["s"], "")
    assert "The flex point of HRaS was set beforehand." in methods(results)
    assert "to the origin or, for heart rate, to zero at rest" in methods(results)
    assert "from 120 s of the step test" in caption(results, "stepping")


def test_johanssons_methods_give_the_formula_of_paee_and_the_test_of_errors(johansson):
    text = methods(johansson)
    assert "(0.9 × TEE − resting expenditure) / body mass" in text
    assert "(0.9 × total expenditure − resting expenditure) / body mass" in text
    assert "studentised bootstrap" in johansson.statistics.standings["ci_method"].dropna().iloc[-1]
    assert "from a studentised bootstrap" in text and "more than 50% of its span" in text


def test_johanssons_manuscript_says_how_many_were_measured(johansson):
    people, answers = johansson.people, checklist(johansson)
    dosed, tested = people["dlw_tee_mj_d"].count(), people["max_vo2_ml_min"].count()
    assert max(dosed, tested) < len(people)
    assert f"judged in {dosed} of them" in answers["Number, sex, age and body size"]
    assert answers["What was measured"].endswith("by doubly labelled water.")
    assert f"VO₂max is known for {tested} of the {len(people)}." in caption(johansson, "table1")
