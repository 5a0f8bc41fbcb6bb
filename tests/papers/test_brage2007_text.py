"""The analyses of the paper's text, against pandas by hand and the planted truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kcalibrate.papers.brage2007.simulation.cohort import J_PER_ML
from kcalibrate.run.in_memory import results_of
from tests.papers.brage_tables import PAI, levels, made_up
from tests.studies import contribution

PHASES = ["level_walking", "graded_walking", "level_running"]


@pytest.fixture(scope="module")
def results(simulated_study):
    return simulated_study("brage2007")


@pytest.fixture(scope="module")
def exhibits(results):
    return contribution(results)[0]


@pytest.fixture(scope="module")
def epochs(results):
    people = results.people.drop(columns=results.features.columns, errors="ignore")
    return results.features.join(people, on="participant")


def table(exhibits, name):
    return next(table.data for table in exhibits.tables if table.name == name)


def random_effects(rows, y, terms):
    """Swamy and Arora's estimator as textbooks give it: coefficients, and overall R²."""
    rows = rows.dropna(subset=[y, *terms]).assign(one=1.0)
    data, by = rows[[y, "one", *terms]], rows["participant"]
    means, sizes = data.groupby(by).transform("mean"), by.value_counts()

    def ols(table):
        x, values = table.iloc[:, 1:].round(10).to_numpy(), table[y].to_numpy()
        beta, _, rank, _ = np.linalg.lstsq(x, values)
        return beta, np.sum((values - x @ beta) ** 2), rank

    (_, rss_w, rank_w), (_, rss_b, rank_b) = ols(data - means), ols(data.groupby(by).mean())
    within = rss_w / (len(data) - len(sizes) - rank_w)
    between = max(0, rss_b / (len(sizes) - rank_b) - within * (1 / sizes).mean())
    theta = 1 - np.sqrt(within / (by.map(sizes) * between + within))
    beta = ols(data - means.mul(theta, axis=0))[0]
    return beta[1:], np.corrcoef(data[y], data.iloc[:, 1:] @ beta)[0, 1] ** 2


def test_the_regressions_by_hand(exhibits, epochs):
    steps = epochs.query("activity == 'step test' and elapsed_s >= 60")
    steps = steps.assign(minutes=steps["elapsed_s"] / 60)
    treadmill = epochs[epochs["activity_group"].isin(PHASES)]
    ramps = {"level walking": (3.2, 2 / 360), "graded walking": (5.2, 0.6 / 360)}
    start, rise = np.array([ramps.get(name, (9, 3.5 / 270)) for name in treadmill["activity"]]).T
    treadmill = treadmill.assign(speed_km_h=start + rise * (treadmill["elapsed_s"] + 7.5))
    for name, rows, y, terms in [
        ("Step PAI on time", steps, PAI, ["minutes"]),
        ("Step PAI on ACC", steps, PAI, ["acc_m_s2"]),
        ("Step PAI on HRaS", steps, PAI, ["hras_bpm", "male", "shr_bpm"]),
        ("Absolute heart rate, age and sex", treadmill, PAI, ["hr_bpm", "age_y", "male"]),
        ("ACC on speed", treadmill, "acc_m_s2", ["speed_km_h"]),
    ]:
        beta, r2 = random_effects(rows, y, terms)
        found = [exhibits.values[f"{name}: {term}"] for term in (*terms, "R² overall")]
        assert found == pytest.approx([*beta, r2], rel=1e-5), name


def test_the_cost_of_lift_work_is_what_was_planted(results, exhibits):
    planted = pd.read_csv(f"{results.study.cohort}/planted_people.csv")
    ratio = planted["step_economy"] * planted["step_lag"] * 0.715 * J_PER_ML / (9.80665 * 0.215)
    lag = 1 - planted["tau_s"] / 60 * 2.5 / 23.75  # the ramp's rise in one time constant
    assert exhibits.values["PAI over lift work rate"] == pytest.approx((ratio * lag).mean(), 0.015)


def test_completion_is_that_of_the_bouts_sheet(results, exhibits):
    bouts = pd.read_csv(f"{results.study.cohort}/bouts.csv", parse_dates=["start", "end"])
    lasts_s = (bouts["end"] - bouts["start"]).dt.total_seconds()
    step_s, treadmill_s = (lasts_s[bouts["activity"] == n] for n in ("step test", "treadmill"))
    wanted = {
        "Completed the step test": sum(step_s == 480),
        "Completed the walking phases": sum(treadmill_s >= 900),
        "Ran for a minute or more": sum(treadmill_s >= 1020),
        "Median treadmill test (min)": treadmill_s.median() / 60,
    }
    assert {name: exhibits.values[name] for name in wanted} == wanted
    assert wanted["Ran for a minute or more"] < 14


def test_the_time_shift_by_hand(exhibits, epochs):
    walking = epochs.query("activity == 'level walking'")
    for shift in (1, 2):
        earlier = walking[["participant", "acc_m_s2"]].assign(
            start_s=walking["start_s"] + 15 * shift
        )
        walking = walking.merge(earlier.rename(columns={"acc_m_s2": f"acc{shift}"}), how="left")
    rows = walking.dropna(subset=["acc1", "acc2"])
    found = table(exhibits, "time_shift").query("segment == 'walk'")
    wanted = [random_effects(rows, PAI, [x])[0][0] for x in ("acc_m_s2", "acc1", "acc2")]
    assert found["slope"].tolist() == pytest.approx(wanted, rel=1e-5)
    assert found["change_percent"].is_monotonic_increasing  # since the speed rises


def test_a_term_of_variability_by_hand(results, exhibits, epochs):
    ratio = results.fitted.paper_tables["calibration"].set_index("participant")["hr_ratio_walk_vo2"]
    rows = epochs[epochs["activity_group"].isin(PHASES)].join(ratio.rename("r"), on="participant")
    rows = rows.assign(product=rows["hras_bpm"] * rows["r"], ln=np.log(rows["walk_hf_ms2"]))
    beta, _ = random_effects(rows, PAI, ["hras_bpm", "product", "r", "male", "shr_bpm", "ln"])
    found = exhibits.values["ln_walk_hf at level 5, without recovery"]
    assert found == pytest.approx(beta[-1], rel=1e-5)


def test_table_2s_links_meet_its_lines(exhibits):
    def at(segment, joint):
        slope = exhibits.values[f"acc_level7: acc_m_s2 ({segment})"]
        constant = exhibits.values.get(f"acc_level7: Intercept ({segment})", 0)
        return slope * exhibits.values[f"acc_{joint}: constant"] + constant

    assert at("extrapolation", "flex") == pytest.approx(at("walk", "flex"))
    assert at("interpolation", "walk_to") == pytest.approx(at("walk", "walk_to"))
    running = max(at("run", "run_from"), at("walk", "walk_to"))
    assert at("interpolation", "run_from") == pytest.approx(running)


@pytest.mark.slow
def test_tables_4_and_5_compare_levels_on_the_same_people(results):
    people = results.dataset.participants.copy()
    people.loc[0, "step_recovery_hras_bpm"] = np.nan
    lacking = results_of(replace(results.dataset, participants=people), results.study, "")
    exhibits = contribution(lacking)[0]
    walked = (
        lacking.predictions(f"hr_level{n}").query("activity == 'level walking'") for n in "1234567"
    )
    shared = set.intersection(*(set(rows["participant"]) for rows in walked))
    assert len(shared) > 12
    for name, kind in {"table4": "hr", "table5": "branched"}.items():
        rows = table(exhibits, name).query(f"kind == '{kind}' and phase == 'level walking'")
        assert rows["n"].nunique() == 1 and set(rows["n_participants"]) == {len(shared)}
    pairs = lacking.predictions("branched_level7").query("activity == 'level walking'")
    pairs = pairs[pairs["participant"].isin(shared)]
    error, row = pairs["predicted"] - pairs["measured"], rows.set_index("level").loc["7"]
    assert "SIM001" not in set(shared) and row["rmse"] == pytest.approx((error**2).mean() ** 0.5)
    wanted = stats.pearsonr(error.abs(), pairs["measured"]).statistic
    assert row["r_size_measured"] == pytest.approx(wanted)


def test_selection_from_all_candidates_finds_a_planted_term():
    epochs, people = made_up(24)
    rng = np.random.default_rng(1)
    people = people.assign(age_y=rng.uniform(20, 60, 24), height_cm=rng.normal(170, 8, 24))
    epochs = epochs.query("activity == 'level walking'").drop(columns="hras_bpm")
    height_cm = epochs["participant"].map(people.set_index("participant")["height_cm"])
    epochs[PAI] = epochs["acc_m_s2"] * (2 * height_cm - 270) + 90 + rng.normal(0, 5, len(epochs))
    outcome = levels(epochs, people, backward="full", p_remove=0.001).outcomes["acc_level7"]
    terms = outcome.coefficients.set_index("term")["estimate"]
    assert [term.split()[0] for term in terms.index[2:]] == ["height_cm", "acc_m_s2:height_cm"]
    assert terms.iloc[-1] == pytest.approx(2, rel=0.1) and "age_y" in set(outcome.steps["term"])
