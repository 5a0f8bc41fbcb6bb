"""Every count and method in the opening, the flow and the methods is that of what ran."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kcalibrate.api import InputError
from kcalibrate.report.tables.flow import flow_tables
from kcalibrate.run.result_files import write_results
from kcalibrate.words.markup import unmarked
from tests.studies import (
    VO2,
    case,
    epochs,
    findings,
    manuscript,
    methods,
    noise,
    rmse,
    shown,
    study_of,
    words,
)

SIZE = r"([\d,]+) epochs? of (\d+) participants?"
ACTIVITIES = st.none() | st.sampled_from([["walk"], ["rest", "walk"], ["walk", "jog", "run"]])
FITTED = st.fixed_dictionaries(
    {
        "formula": st.sampled_from(["enmo_mg", "enmo_mg + mass_kg", "ring"]),
        "fit": st.sampled_from(["ols", "stepwise"]),
        "outside_range": st.sampled_from(["flag", "clip", "exclude"]),
        "floor": st.none() | st.just(4),
        "activities": ACTIVITIES,
        "judge_on": ACTIVITIES,
    }
)
DEVICE = st.fixed_dictionaries(
    {"column": st.sampled_from(["watch", "ring"]), "activities": ACTIVITIES}
)
STUDIES = st.fixed_dictionaries(
    {
        "models": st.dictionaries(st.sampled_from("abc"), FITTED | DEVICE, min_size=1),
        "validation": st.sampled_from(["leave_one_out", "holdout", "none"]),
        "ranges": st.sampled_from([{}, {VO2: {"max": 36}}, {"enmo_mg": {"min": 10}}]),
        "exclude": st.sampled_from([{}, {"P3": "ill"}]),
    }
)


def untidy(seed=0):
    """The ring lacks a person and a tenth of the rest; a criterion is missing here and there."""
    table, rng = epochs(people=8, seed=seed), np.random.default_rng(seed)
    table["mass_kg"] = np.repeat(rng.uniform(55, 95, 8), 24)
    table["watch"], table["ring"] = (table[VO2] + noise(table, sd, seed + sd) for sd in (1, 2))
    table.loc[(rng.random(len(table)) < 0.1) | (table["participant"] == "P5"), "ring"] = np.nan
    table.loc[rng.random(len(table)) < 0.03, VO2] = np.nan
    return table


def sizes(before, text, after=""):
    return [(int(n.replace(",", "")), int(k)) for n, k in re.findall(before + SIZE + after, text)]


def size(rows):
    return len(rows), rows["participant"].nunique()


@pytest.mark.slow
@settings(max_examples=40)
@given(STUDIES, st.integers(0, 9))
def test_the_words_count_what_the_files_hold(tmp_path_factory, study, seed):
    folder, table = tmp_path_factory.mktemp("words"), untidy(seed)
    try:
        results = study_of(folder, table, **study)
    except InputError:
        assume(False)
    paths = [folder / f"{name}.csv" for name in ("predictions", "exclusions")]
    write_results(map(str, paths), results.fitted, simulated=False)
    predictions, exclusions = map(pd.read_csv, paths)
    opening, text = words(results), methods(results) + findings(results)
    epoch = ["participant", "start_s"]
    pairs = {
        name: rows.assign(error=rows["predicted"] - rows["measured"])
        .set_index(epoch, drop=False)
        .rename_axis([None, None])
        for name, rows in predictions.groupby("model")
    }

    assert sizes("were judged on ", text) == [size(predictions.drop_duplicates(epoch))]
    for name, rows in pairs.items():
        for told in (text, opening):
            assert sizes("In ", told.partition(f"{name.title()} had a bias")[0])[-1] == size(rows)
    people, name, error = re.search(
        r"in (\d+) participants[^.]*?, (\w) had .*?\(RMSE\) of (?:\d \w+, )?([\d.]+)", opening
    ).groups()
    first = pairs[name.lower()]
    assert int(people) == size(first)[1]
    assert float(error) == round(rmse(first["error"]), len(error.partition(".")[2]))
    for _, rows in results.statistics.standings.groupby("contest"):
        for row in rows[1:].dropna(subset="n").itertuples():
            two = (pairs[model]["participant"] for model in (rows["model"].iloc[0], row.model))
            shared = pd.concat(two, axis=1, join="inner").iloc[:, 0]
            assert (row.n, row.n_participants) == (len(shared), shared.nunique())

    lost = exclusions[exclusions["scope"] == "epoch"]
    people = exclusions.loc[exclusions["scope"] == "participant", "participant"]

    def number(pattern):
        return sum(int(n) for n in re.findall(pattern, text))

    assert number(r"We excluded (\d+) participant") == len(people)
    assert number(r"No model was fitted to or judged on (\d+) further") == sum(
        lost["stage"] == "models"
    )
    assert (
        number(r"were excluded \(n = (\d+)\)")
        == lost["reason"].str.contains(" is above | is below ").sum()
    )
    flow = shown(flow_tables(results), "flow").set_index("")
    offered = sum(~table["participant"].isin(study["exclude"]))
    analysed = flow.loc["Analysed"].astype(int).tolist()
    failed = exclusions[exclusions["scope"] == "prediction"].drop_duplicates(epoch)
    assert offered - len(lost) - len(failed) <= analysed[1] <= offered - len(lost)
    assert analysed[0] == 8 - len(people) or len(failed)


def test_the_methods_name_each_rule_that_touched_a_model(tmp_path):
    rules = {"formula": "enmo_mg + mass_kg", "outside_range": "exclude", "floor": 4}
    models = {"m": rules, "plain": {"formula": "enmo_mg", "activities": "rest"}}
    table = untidy()
    text = methods(study_of(tmp_path, table, models=models, ranges={VO2: {"max": 36}}))
    assert f"VO₂ above 36 mL/min/kg were excluded (n = {sum(table[VO2] > 36)})" in text
    assert "outside the fitted range were not predicted in M." in text
    assert "a floor of 4 in M." in text


def test_epochs_and_people_that_no_model_uses_are_not_analysed(tmp_path):
    table = epochs(people=6).query("participant != 'P0' or activity == 'run'")
    results = study_of(tmp_path, table, models={"m": {"formula": "enmo_mg", "activities": "walk"}})
    flow = shown(flow_tables(results), "flow").set_index("")
    assert flow.loc["Analysed"].tolist() == ["5", "30"]
    assert results.fitted.exclusions["scope"].value_counts().to_dict() == {
        "epoch": 96,
        "participant": 1,
    }
    assert results.fitted.participants["analysed"].tolist() == [False, *[True] * 5]


@pytest.mark.parametrize(
    ("judged", "in_sample"), [("run", False), ("walk", True), (["walk", "run"], True)]
)
def test_a_model_judged_on_other_activities_is_not_in_sample(tmp_path, judged, in_sample):
    model = {"formula": "enmo_mg", "activities": "walk", "judge_on": judged}
    results = study_of(tmp_path, epochs(), models={"m": model}, validation="none")
    for text in (words(results), methods(results)):
        assert ("in sample" in text) == in_sample
        assert ("fitted on walk, judged on run in the same people" in text) != in_sample


def test_every_criterion_and_model_is_named(tmp_path):
    table, names = pd.DataFrame({"participant": range(8)}), ("sit", "walk", "run")
    for seed, column in enumerate(
        f"{name}_{device}" for name in names for device in ("cart", "own")
    ):
        table[column] = 5 + noise(table, 1, seed)
    models = {name: {"column": f"{name}_own", "criterion": f"{name}_cart"} for name in names}
    results = study_of(tmp_path, table, criterion="sit_cart", models=models)
    for name in names:
        assert f"{name.title()} against {name}_cart" in methods(results)
        assert f"In 8 participants, {name.title()} had" in findings(results)
        assert f"{name.title()}" in words(results) and f"{name}_cart" in words(results)


@pytest.mark.slow
def test_the_shared_cases():
    silent = case("methods_silent")
    assert "judged on 217 epochs of 10" in findings(silent) and "270" not in findings(silent)
    unused = case("unused_epochs")
    assert (len(unused.analysed), len(unused.fitted.exclusions)) == (18, 12)
    assert "fitted on visit1, judged on visit2" in words(case("retest_wording"))
    assert all(f"{name}_cart" in methods(case("wide_methods")) for name in ("sit", "walk", "run"))


def checklist(results):
    rows = manuscript(results).checklist.shown
    return dict(zip(rows["Item"], map(unmarked, rows["In this study"]), strict=True))


def test_epochs_that_no_model_uses_are_named_and_are_no_outliers(tmp_path):
    models = {"m": {"formula": "enmo_mg", "activities": ["walk", "jog"]}}
    results = study_of(tmp_path, epochs(people=6), models=models, flagged="keep")
    assert "judged on 72 further epochs, from rest and run." in methods(results)
    assert checklist(results)["Outliers and faults"].startswith("Automatic checks raised")


def test_the_checklist_asks_for_what_a_table_does_not_tell(tmp_path):
    table = epochs(people=6).assign(watch=lambda rows: rows[VO2] + noise(rows, 1))
    answers = checklist(study_of(tmp_path, table))
    assert answers["Sessions"].endswith("[Authors: confirm the number of visits]")
    assert "[Authors: say if any supplied estimate" in answers["Independence from any fitting"]
    assert answers["Number, sex, age and body size"] == (
        "6 participants. [Authors: add sex, age and body size]"
    )
    table["session"] = np.where(table["activity"] == "run", "second", "first")
    assert checklist(study_of(tmp_path, table))["Sessions"] == "Up to 2 for each person."


@pytest.mark.parametrize(("cuts", "is_said"), [({}, True), ({"class_cuts": [3, 6]}, False)])
def test_the_methods_say_how_kilocalories_became_classes(tmp_path, cuts, is_said):
    table = epochs(people=6).assign(mass_kg=70, ee_kcal_min=lambda rows: 0.35 * rows[VO2])
    table["watch"] = table["ee_kcal_min"] + noise(table, 0.3)
    text = methods(study_of(tmp_path, table, criterion="ee_kcal_min", agreement=cuts))
    assert "Sensitivity and specificity" in text
    assert ("1 MET was taken as 1 kcal/kg/h" in text) == is_said
