"""The selection of terms takes participants as the units, unless a model says otherwise."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from scipy import stats

from kcalibrate.fits.clustered import ParticipantTests
from kcalibrate.fits.stepwise import select
from kcalibrate.report.standard import standard_exhibits
from kcalibrate.run.stages.report import contribution
from tests.lab import refusal
from tests.studies import VO2, methods, study_of

TRAITS = ["shoe_size", "house_number", "birth_day"]


def unbalanced(rng, people, most=40):
    """People with 3 or more epochs, whose own level and slope move all of them."""
    person = np.repeat(np.arange(people), rng.integers(3, most, people))
    level, slope, *traits = rng.normal(size=(5, people))[:, person]
    effort = rng.normal(size=len(person))
    y = 20 + effort * (2 + 0.3 * slope) + level + rng.normal(0, 0.5, len(person))
    columns = {"participant": person, VO2: y, "effort": effort}
    return pd.DataFrame(columns | dict(zip(TRAITS, traits, strict=True)))


def chosen(table, *names):
    x = np.column_stack([np.ones(len(table)), table[list(names)]])
    terms = {name: [i] for i, name in enumerate(names, start=1)}
    groups = table["participant"].to_numpy()
    return select(x, table[VO2].to_numpy(), terms, 0.05, 0.10, groups=groups).terms


def steps_caption(results):
    exhibits = standard_exhibits(results, contribution(results)[0])
    return next(table.caption for table in exhibits.tables if table.name == "steps")


@pytest.mark.parametrize("fit", [{"fit": "stepwise"}, {"fit": "gls", "backward": True}])
def test_the_p_of_a_step_is_that_of_the_coefficient(tmp_path, fit):
    table = unbalanced(np.random.default_rng(1), 12)
    table[VO2] += 2 * table["shoe_size"] if fit["fit"] == "stepwise" else 0
    formula = {"formula": "effort + shoe_size"}
    whole = formula | {"fit": fit["fit"].replace("stepwise", "ols")}
    results = study_of(tmp_path, table, models={"m": formula | fit, "whole": whole})
    last = results.fitted.steps.iloc[-1]
    p = results.coefficients("whole").set_index("term")["p_cr2"]
    assert last["p"] == pytest.approx(p[last["term"]], rel=1e-6)


def test_random_traits_enter_only_where_epochs_are_counted_and_the_words_say_which(tmp_path):
    table = unbalanced(np.random.default_rng(1), 12)
    model = {"formula": " + ".join(["effort", *TRAITS]), "fit": "stepwise"}
    people = study_of(tmp_path, table, models={"m": model})
    assert people.models.at["m", "selected"] == "effort"
    assert "tests with participants as the units (CR2" in methods(people)
    assert "P takes participants as the units" in steps_caption(people)

    epochs = study_of(tmp_path, table, models={"m": model | {"p_counts": "epochs"}})
    assert set(epochs.fitted.steps["term"]) & set(TRAITS)
    assert "partial F tests that treat epochs as independent" in methods(epochs)
    assert "as the independent units." not in methods(epochs)
    assert "P counts epochs" in steps_caption(epochs)


def test_a_random_trait_enters_in_about_5_percent_and_a_real_one_in_most():
    rng = np.random.default_rng(0)
    tables = [unbalanced(rng, people) for people in rng.integers(8, 31, 200)]
    false = [chosen(table, "effort", "shoe_size") for table in tables]
    assert all("effort" in terms for terms in false)
    assert 0.015 <= np.mean(["shoe_size" in terms for terms in false]) <= 0.085
    real = [table.assign(**{VO2: table[VO2] + 2 * table["shoe_size"]}) for table in tables[:50]]
    assert np.mean(["shoe_size" in chosen(table, "effort", "shoe_size") for table in real]) > 0.8


def test_a_trait_in_a_balanced_study_has_the_t_test_of_peoples_means():
    groups, y = np.repeat(np.arange(10), 6), np.random.default_rng(0).normal(size=60)
    p = ParticipantTests(np.column_stack([np.ones(60), groups < 5]), y, groups).p([0, 1], [1])
    assert p == pytest.approx(stats.ttest_ind(*y.reshape(2, 5, 6).mean(axis=2)).pvalue)


@pytest.mark.parametrize(("people", "levels"), [(12, 4), (6, 9)])
def test_a_category_in_a_balanced_study_has_greenhouse_and_geissers_test(people, levels):
    wide = np.random.default_rng(0).normal(size=(people, levels)) + np.arange(levels) / 5
    x = np.tile(np.eye(levels), (people, 1))
    x[:, 0] = 1
    tests = ParticipantTests(x, wide.ravel(), np.repeat(np.arange(people), levels))
    anova = pingouin.rm_anova(pd.DataFrame(wide), correction=True).iloc[0]
    assert tests.p(list(range(levels)), list(range(1, levels))) == pytest.approx(anova["p_GG_corr"])


def test_what_one_person_alone_shows_is_no_evidence_and_hides_none(tmp_path):
    table = unbalanced(np.random.default_rng(3), 10)
    table["site"] = np.where(table["participant"] == 0, "away", "home")
    table["pace"] = np.where(table["effort"] > 0, "fast", "slow")
    table.loc[0, "pace"] = "sprint"
    table[VO2] += 5 * (table["site"] == "away")
    models = {"m": {"formula": "site + pace", "fit": "stepwise"}}
    results = study_of(tmp_path, table, models=models, validation="none")
    assert results.models.at["m", "selected"] == "pace"


def test_one_participant_is_refused_with_the_way_out(tmp_path):
    table = unbalanced(np.random.default_rng(0), 1)
    models = {"m": {"formula": "effort", "fit": "stepwise"}}
    said = refusal(study_of, tmp_path, table, models=models, validation="none")
    assert "p_counts: epochs" in said
