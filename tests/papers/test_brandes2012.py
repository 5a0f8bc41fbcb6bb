import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import signal, stats

from kcalibrate.catalogue.equations import catalogue
from kcalibrate.models.published import apply_equation
from kcalibrate.papers.folders import protocol_of
from kcalibrate.run.in_memory import run_study
from kcalibrate.simulate.person import people
from kcalibrate.simulate.visit import simulate_visit
from tests.lab import example, expected, shared
from tests.studies import contribution, rmse, words
from tests.windows.test_steady_state import percent_rejected, window


@pytest.fixture(scope="module")
def results(simulated_study):
    return simulated_study("brandes2012")


@pytest.fixture(scope="module")
def cohort(results):
    return Path(results.study.cohort)


def tables_of(results):
    return {table.name: table for table in contribution(results)[0].tables}


def test_windows_acceleration_and_rest_are_those_planted(cohort, results):
    planted = pd.read_csv(cohort / "planted_bouts.csv").set_index(["participant", "activity"])
    found = results.features.set_index(["participant", "activity"]).join(
        planted.rename(columns={"start_s": "start_s_bout"})[["start_s_bout", "dynamic_g"]]
    )
    spans = (
        found[["start_s", "end_s"]].sub(found["start_s_bout"], axis=0).groupby("activity").mean()
    )
    assert spans.loc["fast walking"].tolist() == spans.loc["stair walking"].tolist() == [120, 180]
    assert spans.loc["cycling"].tolist() == [300, 480]
    moving = found[found["dynamic_g"] > 0.1]
    np.testing.assert_allclose(moving["bfen_g"], moving["dynamic_g"], rtol=0.02)
    people = pd.read_csv(cohort / "planted_people.csv").set_index("participant")
    true_kj_min = people["rest_vo2"] * people["mass_kg"] * (3.941 + 1.106 * 0.82) * 4.184e-3
    # The lowest of many noisy means lies a little under the truth.
    assert (results.people["rmr_kj_min"] / true_kj_min).between(0.95, 1.0).all()


def test_the_planted_walking_slope_is_recovered(results):
    slope = results.coefficients("walking_per_kg").iloc[1]
    assert slope["ci_low"] < 30 * 20.6 < slope["ci_high"] < 1.25 * slope["ci_low"]  # 20.6 J a mL


def test_everything_is_regenerated_and_every_published_value_has_a_counterpart(results):
    own, published = contribution(results)
    assert [plot.name for plot in own.plots] == ["fig1", "fig2"] and not own.notes
    table3 = tables_of(results)["table3"].data
    assert table3.groupby(["activity", "fit"]).size().to_dict() == {
        ("walking", "mixed"): 12,
        ("cycling", "ols"): 12,
        ("stairs", "ols"): 12,
    }
    wanted = [name for quantities in published.values.values() for name in quantities]
    assert not [name for name in wanted if not np.isfinite(own.values.get(name, np.nan))]


def test_cycling_is_the_papers_least_squares(results):
    peer = smf.ols(
        "aee_kj_min ~ mass_kg * bfen_g", results.features.query("activity == 'cycling'")
    ).fit()
    tables = tables_of(results)
    row = tables["table3"].data.set_index("model").loc["cycling_kj"]
    assert [row["r2_in_sample"], row["rmse_in_sample"]] == pytest.approx(
        [peer.rsquared, peer.scale**0.5]
    )
    assert row["rmse_held_out"] ** 2 == pytest.approx(peer.get_influence().ess_press / peer.nobs)
    assert row["r2_held_out"] == pytest.approx(
        1 - peer.get_influence().ess_press / peer.centered_tss
    )
    found = tables["table4"].data.query("model == 'cycling_kj'")
    np.testing.assert_allclose(found[["estimate", "se"]], np.column_stack([peer.params, peer.bse]))


def test_tables_1_and_2_and_the_resting_test(results):
    tables, people = tables_of(results), results.people
    children = people.query("age_y < 12")
    row = tables["table1"].data.set_index(["quantity", "age_group"]).loc["Mass", "6 to 11 y"]
    assert [row["n"], row["mean"]] == pytest.approx([2, children["mass_kg"].mean()])
    table2 = tables["table2"].data.set_index(["activity", "age_group"])
    cycling = results.features.query("activity == 'cycling'")["aee_kj_min"]
    assert table2.at[("cycling", "all"), "sd"] == pytest.approx(cycling.std())
    assert table2.at[("slow walking", "6 to 11 y"), "n"] == 0
    one_met = people["mass_kg"] * 3.5 * (3.941 + 1.106 * 0.85) * 4.184e-3
    assert tables["resting"].data["p"][2] == pytest.approx(
        stats.ttest_rel(one_met, people["rmr_kj_min"])[1]
    )


@pytest.mark.slow
def test_table3_never_shows_the_in_sample_r2_alone():
    study = {"paper": "brandes2012", "cohort": str(shared("reference/walking_simulated.csv"))}
    study["substitute"] = {"bfen_g": "acc_g"}
    table = tables_of(run_study(study))["table3"]
    answer, row = (
        expected("mixed_reml")["models"][0],
        table.data.set_index("model").loc["walking_per_kg"],
    )
    exact = [answer["r2_with_participant_effects"], answer["leave_one_participant_out"]["r2"]]
    assert [row["r2_in_sample"], row["r_held_out"] ** 2] == pytest.approx(exact)
    assert table.shown["Walking: R²"].str.fullmatch(r"0\.\d\d\xa0/\xa00\.\d\d").all()
    in_sample = contribution(run_study(study | {"validation": "none"}))[0]
    assert "Table 3" in [note.part for note in in_sample.notes]
    assert not [name for name in in_sample.values if "r²" in name]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("walking_kj_sum", 19.778),
        ("walking_kj", 20.088),
        ("walking_per_kg", 286.254),
        ("cycling_kj_sum", 54.224),
        ("cycling_kj", 58.18),
        ("cycling_per_kg", 787.922),
        ("stairs_kj_sum", 38.92),
        ("stairs_kj", 39.496),
        ("stairs_per_kg", 559.87),
    ],
)
def test_table4s_equations_by_hand(name, value):
    person = pd.DataFrame({"mass_kg": [70], "bfen_g": [0.4]})
    assert apply_equation(catalogue()[f"brandes2012_{name}"], person, {}) == pytest.approx([value])


@pytest.mark.slow
def test_the_walking_model_on_real_cycling_and_stairs():
    results = run_study(example("brandes_on_slade2021")["studies"]["brandes_slade"])
    own, _ = contribution(results)
    raw = pd.read_csv(shared("cohorts/slade2021/raw/S01C08_1Hz.csv.gz"))["MET"].tail(180).mean()
    cycling = results.features.query("participant == 'S01' and activity == 'cycle_light'").iloc[0]
    assert cycling["aee_j_min_kg"] == pytest.approx(
        (raw - 1) * 3.5 * (3.941 + 1.106 * 0.85) * 4.184
    )
    others = results.features.query("participant != 'S01' and activity_group == 'walking'")
    assert set(others.loc[others["odba_mg_s"].isna(), "participant"]) <= {"S20", "S22"}  # copies
    others = others.dropna(subset="odba_mg_s")
    peer = smf.mixedlm("aee_j_min_kg ~ I(odba_mg_s / 1e5)", others, groups="participant").fit()
    found = results.predictions("walking_per_kg_on_cycling").set_index(["participant", "activity"])
    assert found.at[("S01", "cycle_light"), "predicted"] == pytest.approx(
        peer.predict(cycling.to_frame().T.infer_objects()).iloc[0], rel=1e-4
    )
    assert "too low in cycling and" in own.summary[0] and own.summary[0] in words(results)
    assert not [name for name in own.values if name.endswith("bfen_g")]


@pytest.mark.slow
def test_the_preset_on_real_strides_at_100_hz():
    """The numbers of docs/verification.md. The filter and the held-out walking are redone here."""
    results = run_study(example("brandes_on_slade_strides")["studies"]["brandes_strides"])
    raw = pd.read_csv(shared("cohorts/slade_strides/raw/S01-walk_125-thigh.csv.gz"))
    band = signal.butter(4, [0.1, 15], "bandpass", fs=100, output="sos")
    acc_g = raw[["ax", "ay", "az"]] / 9.80665
    filtered = signal.sosfilt(band, acc_g - acc_g.iloc[0], axis=0)[2800:5800]  # of 58 s
    walking = results.features.query("activity_group == 'walking'").dropna(subset="bfen_g")
    (found,) = walking.query("participant == 'S01' and activity == 'walk_125'")["bfen_g"]
    assert found == pytest.approx(np.linalg.norm(filtered, axis=1).mean(), rel=0.01)
    errors = []
    for name, own in walking.groupby("participant"):
        others = walking[walking["participant"] != name]
        peer = smf.mixedlm("aee_j_min_kg ~ bfen_g", others, groups="participant").fit()
        errors += list(peer.predict(own) - own["aee_j_min_kg"])
    tables = tables_of(results)
    rows = tables["table3"].data.query("row == 'per_kg'").set_index("activity")
    assert rows.at["walking", "rmse_held_out"] == pytest.approx(rmse(np.array(errors)), rel=1e-3)
    assert rows[["n", "r2_in_sample", "r2_held_out"]].round(2).to_numpy().tolist() == [
        [79, 0.95, 0.64],
        [45, 0.07, -0.05],
        [35, 0.03, -0.05],
    ]
    assert rows["rmse_held_out"].round().tolist() == [43, 105, 91]
    assert "30% too low in cycling and 71% too low on stairs" in words(results)
    published = [results.agreement(f"{group}_per_kg_published")["bias"] for group in rows.index]
    assert np.round(published).tolist() == [105, 596, 6]


@pytest.mark.slow
def test_noise_costs_few_of_the_bouts_with_a_window_of_one_minute():
    """The paper kept 185 and 179 of 186 in these two activities."""
    protocol = protocol_of("brandes2012")
    protocol, windows = (
        protocol.model_copy(update={"stages": protocol.stages[-2:], "rate_hz": 1}),
        [],
    )
    for _, person, rng in people(protocol, 186, seed=1):
        visit = simulate_visit(rng, person, protocol)
        for start_s in visit.truth.query("end_s - start_s == 180")["start_s"]:
            windows.append(window(visit.breaths["time"], visit.breaths["vo2"], start_s + 120, 60))
    assert percent_rejected(windows, 60, allow_for_noise=False) > 15
    assert percent_rejected(windows, 60) < 100 * 7 / 186


def test_figure_1_has_three_lines_and_one_for_all_walking(results):
    absolute = contribution(results)[0].plots[0].draw().axes[0]
    walking = results.features.query("activity_group == 'walking'")
    lines = [line for line in absolute.lines if line.get_linestyle() != "None"]  # not the points
    x, y = lines[0].get_data()
    assert len({line.get_linestyle() for line in lines}) == len(lines) == 3
    assert y == pytest.approx(
        np.polyval(np.polyfit(walking["bfen_g"], walking["aee_kj_min"], 1), x)
    )


def test_reference_ranges_and_added_variance(results):
    tables = tables_of(results)
    sitting = results.features.query("activity == 'sitting'")["bfen_g"]
    row = tables["reference_ranges"].data.iloc[0]
    assert row[["median", "low", "high"]].tolist() == pytest.approx(
        np.percentile(sitting, [50, 2.5, 97.5])
    )
    cycling = results.features.query("activity == 'cycling'")
    r2 = [
        smf.ols(f"aee_kj_min ~ mass_kg{more}", cycling).fit().rsquared for more in ("", "+bfen_g")
    ]
    added = tables["added_r2"].data.set_index(["added", "activity"])["in_sample"]
    assert added["acceleration", "cycling"] == pytest.approx(100 * (r2[1] - r2[0]))


@pytest.mark.slow
def test_speeds_in_the_bouts_sheet_are_described(cohort, tmp_path):
    folder = shutil.copytree(cohort, tmp_path / "cohort")
    bouts = pd.read_csv(folder / "bouts.csv")
    bouts["speed_m_s"] = bouts["activity"].map({"cycling": 4.5, "fast walking": 2})
    bouts.to_csv(folder / "bouts.csv", index=False)
    pace = tables_of(run_study({"paper": "brandes2012", "cohort": str(folder)}))["pace"].data
    assert pace.set_index("activity")["mean"].to_dict() == {"cycling": 4.5, "fast walking": 2}
