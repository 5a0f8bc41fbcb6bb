"""The paper's analyses on a simulated cohort, against what was planted and against peers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pingouin
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from kcalibrate.papers.folders import protocol_of
from kcalibrate.run.in_memory import run_study
from kcalibrate.simulate.folder import write_cohort
from tests.lab import walkers
from tests.simulate.planted import simulate
from tests.studies import contribution

RENAMED = {"vo2_ml_min_kg": "y", "strap_hr_bpm": "hr", "strap_breathing_rate_per_min": "br"}


@pytest.fixture(scope="module")
def results(simulated_study):
    return simulated_study("weippert2013")


@pytest.fixture(scope="module")
def cohort(results):
    return Path(results.study.cohort)


@pytest.fixture(scope="module")
def tables(results):
    return {table.name: table.data for table in contribution(results)[0].tables}


@pytest.fixture(scope="module")
def development(results):
    return results.features.query("participant <= 'SIM005'").rename(columns=RENAMED)


@pytest.mark.slow
def test_the_planted_steady_states_are_recovered(tmp_path):
    cohort = simulate(tmp_path, "weippert2013", 9, 7, flawless=True)
    results = run_study({"paper": "weippert2013", "cohort": str(cohort)})
    planted = pd.read_csv(cohort / "planted_bouts.csv").set_index(["participant", "activity"])
    bouts = results.features.groupby(["participant", "activity"])
    assert set(bouts.size()) == {6} and len(bouts) == len(planted)
    found = bouts.mean(numeric_only=True).loc[planted.index]
    ratio = found["vo2_ml_min_kg"] / planted["vo2_ml_min_kg"]
    # About 50 breaths a window, each with 10% noise.
    assert ratio.mean() == pytest.approx(1, abs=0.005) and ratio.std() < 0.02
    assert (found["strap_hr_bpm"] - planted["hr_bpm"]).abs().max() < 2
    for device in ("strap", "cart"):
        error = found[f"{device}_breathing_rate_per_min"] - planted["breathing_rate_per_min"]
        assert abs(error.mean()) < 0.3 and error.std() < 0.8
    # The sum of three axes' sizes lies between the vector's length and √3 times that.
    moving = planted["dynamic_g"] > 0.05
    assert (found["odba_mg_s"] / 30_000 / planted["dynamic_g"])[moving].between(1, 3**0.5).all()


def test_planted_heart_rate_slopes_are_recovered(cohort, results):
    planted = pd.read_csv(cohort / "planted_people.csv").set_index("participant")["hr_per_vo2"]
    physical = results.features.query("activity != 'mental arithmetic'")
    for name, own in physical.groupby("participant"):
        slope = np.polyfit(own["vo2_ml_min_kg"], own["strap_hr_bpm"], 1)[0]
        assert slope == pytest.approx(planted[name], rel=0.04)


def test_a_seed_gives_the_same_files_whatever_the_size(cohort, tmp_path):
    write_cohort(tmp_path, protocol_of("weippert2013"), count=1, seed=7)
    files = list((tmp_path / "raw").iterdir())
    assert len(files) == 3
    assert all(path.read_bytes() == (cohort / "raw" / path.name).read_bytes() for path in files)


def test_everything_is_regenerated_and_every_published_value_has_a_counterpart(results):
    own, published = contribution(results)
    assert [plot.name for plot in own.plots] == [f"fig{number}" for number in range(2, 9)]
    assert len(results.models) == 8 and not own.notes
    wanted = [name for quantities in published.values.values() for name in quantities]
    assert not [name for name in wanted if not np.isfinite(own.values.get(name, np.nan))]


def test_table1(cohort, tables):
    age = pd.read_csv(cohort / "participants.csv")["age_y"]
    found = tables["table1"].query("characteristic == 'age_y'")
    assert found["mean"].tolist() == pytest.approx([age[:5].mean(), age[5:].mean()])
    assert found["p_mann_whitney"].iloc[0] == pytest.approx(stats.mannwhitneyu(age[:5], age[5:])[1])


def test_tables_2_and_3_from_the_features_alone(results, tables, development):
    line = smf.ols("y ~ tav_mg", development).fit()
    moving = development["activity"].str.contains("walking|jogging")
    cutoff = (development["tav_mg"][~moving].max() + development["tav_mg"][moving].min()) / 2
    lower = smf.ols("y ~ tav_mg", development[~moving]).fit()
    new = results.features.query("participant > 'SIM005'").rename(columns=RENAMED)
    new["estimate"] = np.where(new["tav_mg"] >= cutoff, line.predict(new), lower.predict(new))
    writing = new.query("activity == 'writing'")
    row = tables["table2"].set_index(["model", "activity"]).loc["tav_branch", "writing"]
    assert row["bias"] == pytest.approx((writing["estimate"] - writing["y"]).mean())
    assert row["p_paired_t"] == pytest.approx(
        pingouin.ttest(writing["estimate"], writing["y"], True)["p_val"].iloc[0]
    )
    r = [own["estimate"].corr(own["y"]) for _, own in new.groupby("participant")]
    found = tables["table3"].set_index("model").loc["tav_branch", ["r_mean", "r_max", "r_min"]]
    assert found.tolist() == pytest.approx([np.mean(r), max(r), min(r)])
    assert tables["cutoff"]["cutoff"][0] == pytest.approx(cutoff)
    assert tables["cutoff"]["accuracy"][0] == 1


def test_added_and_quadratic_r2(tables, development):
    def gain(terms):
        fits = (smf.ols(f"y ~ tav_mg{more}", development).fit() for more in ("", terms))
        return np.diff([fit.rsquared for fit in fits])[0]

    resting = development.query("activity == 'supine rest'").groupby("participant")["hr"].mean()
    development["rise"] = development["hr"] - development["participant"].map(resting)
    added = tables["added_r2"].query("model == 'tav'").set_index(["kind", "term"]).sort_index()
    assert added.loc["absolute", "r2_change"].sum() == pytest.approx(gain("+ hr + br"))
    assert added.at[("above rest", "heart rate"), "r2_change_alone"] == pytest.approx(
        gain("+ rise")
    )
    square = tables["quadratic"].set_index("model").at["tav", "r2_change"]
    assert square == pytest.approx(gain("+ I((tav_mg / 1e5) ** 2)"))


def test_breathing_icc(results, tables):
    both = results.features[["strap_breathing_rate_per_min", "cart_breathing_rate_per_min"]]
    peer = pingouin.intraclass_corr(both.reset_index().melt("index"), "index", "variable", "value")
    assert tables["breathing_icc"]["icc"].tolist() == pytest.approx([peer["ICC"][1]] * 2)


def test_a_cohort_without_axes_gets_reasons_and_no_false_comparison(lab):
    study = {
        "paper": "weippert2013",
        "cohort": str(walkers(lab, 6).write()),
        "windows": {"last_s": 60},
    }
    bare = run_study(study)
    assert bare.models.empty and set(bare.fitted.notes["text"]) == {
        "No recording has three-axis acceleration."
    }
    assert "Table 2" in [note.part for note in contribution(bare)[0].notes]
    own, _ = contribution(run_study(study | {"models": {"tav": {"formula": "acc_dynamic_g"}}}))
    assert [plot.name for plot in own.plots] == ["fig3", "fig5", "fig8"]
    assert not [name for name in own.values if "TAV" in name]
