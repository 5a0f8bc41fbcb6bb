"""Days from a short test, with and without a calorimeter."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from kcalibrate.base.storage.packed import unpack
from kcalibrate.config.stages import ModelSettings
from kcalibrate.papers.brage2007.analysis import models
from kcalibrate.papers.brage2007.simulation.cohort import write_cohort
from kcalibrate.papers.folders import protocol_of
from kcalibrate.run.in_memory import run_study
from kcalibrate.run.plan import resolve_studies, simulated_size
from kcalibrate.run.stages.report import report_study
from kcalibrate.run.stages.simulate import simulate_cohort
from tests.lab import SECONDS, VO2, refusal
from tests.studies import methods

OWN_STUDY = {
    "criterion": "",
    "free_living": {},
    "rest": {"method": "henry"},
    "acceleration": {"m_s2_per_count": 0.003},
}


def branched(*levels):
    return {f"level{n}": {"equation": f"brage2007_branched_level{n}"} for n in levels}


def paee(results):
    people = results.daily.free_living
    return people.pivot(index="participant", columns="model", values="paee_kj_kg_d")


def errors(results):
    planted = pd.read_csv(f"{results.study.cohort}/planted_people.csv", index_col="participant")
    return paee(results).sub(planted["paee_kj_kg_d"], axis=0)


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    simulate_cohort(folder, "brage2007", 12, 1, design="field")
    return run_study({"paper": "brage2007", "cohort": str(folder), "free_living": {}})


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    protocol = protocol_of("brage2007", "lab_and_field")
    write_cohort(folder, protocol.model_copy(update={"days": 1, "flawless": True}), 15, 1)
    return run_study({"paper": "brage2007", "cohort": str(folder), "free_living": {}})


def test_without_gas_exchange_everyone_gets_paee_and_level_4_beats_level_7(field):
    assert not any("vo2" in name for name in field.dataset.offers["name"])
    error = errors(field)
    assert error.shape == (12, 9) and error.notna().all(axis=None)
    rmse = (error**2).mean() ** 0.5
    assert rmse["branched_level4_published"] < rmse["branched_level7_published"]
    assert (field.daily.free_living["valid_days"] == 7).all()


def test_such_a_cohort_has_a_report_that_says_what_was_not_done(field, tmp_path):
    assert "(PAEE, mean ± SD) in 12 participants" in report_study(tmp_path, field, "")["summary"]
    notes = field.fitted.notes.set_index("part")["text"]
    assert "nothing is fitted or judged" in notes["Criterion"]
    assert "step test with calorimetry" in notes["Branched, level 3 as published"]
    assert "too low" in "".join(notes["Model HR, level 7 as published"])
    text = methods(field)
    assert "lift work rate" in text and "Keytel" not in text and "We fitted" not in text
    table = pd.read_csv(tmp_path / "tables" / "daily_levels.csv", index_col="model")
    np.testing.assert_allclose(table["paee_kj_kg_d"], paee(field).mean()[table.index])


def test_a_study_of_ones_own_gives_the_same_days(field):
    study = OWN_STUDY | {"cohort": field.study.cohort, "sleep": {}, "models": branched(4, 6, 7)}
    found = paee(run_study(study))
    np.testing.assert_allclose(found, paee(field).filter(like="branched"), rtol=1e-4)


@pytest.mark.slow
def test_every_level_has_days_for_those_who_did_its_test(mixed):
    counts = paee(mixed).count()
    assert "keytel" not in counts
    assert len(counts) == 54
    for name, people in counts.items():
        assert people == (15 if name.split("level")[1][0] in "467" else 10), name
    assert mixed.fitted.judged["hr_level4"].fitted_on.n_participants == 10
    notes = mixed.fitted.notes.query("part == 'Model HR, level 3'")["text"]
    assert "There are no days for SIM002, SIM005, SIM008, SIM011, SIM014" in " ".join(notes)
    assert "branched_level4_branch" in next(unpack(mixed.daily.packed_minutes))


@pytest.mark.slow
def test_a_persons_minutes_are_predicted_without_their_measured_pai(mixed):
    cleaned = next(unpack(mixed.daily.packed_minutes))

    def minutes(features):
        dataset = replace(mixed.dataset, features=features)
        outcomes = models.run(dataset, None, ModelSettings.of(mixed.study)).outcomes
        return {name: o.minutes(cleaned)["estimate"] for name, o in outcomes.items()}

    changed = mixed.features.copy()
    changed.loc[changed["participant"] == "SIM003", "aee_j_min_kg"] *= 1.3
    before, after = minutes(mixed.features), minutes(changed)
    who = cleaned["participant"]
    for name in (name for name in before if "published" not in name):
        same = np.isclose(before[name], after[name], rtol=1e-9, equal_nan=True)
        assert same[who == "SIM003"].all() == (name.split("level")[1][0] in "2467"), name
    assert not np.allclose(*(m["hr_level7"][who == "SIM002"].dropna() for m in (before, after)))


@pytest.mark.slow
def test_a_minute_lies_on_the_line_that_predicted_the_persons_epochs(mixed):
    pairs = mixed.predictions("hr_level4").query("participant == 'SIM001'")
    line = np.polyfit(mixed.features["hras_bpm"].iloc[pairs["row"] - 1], pairs["predicted"], 1)
    minutes = next(unpack(mixed.daily.packed_minutes))
    minutes = minutes.query("participant == 'SIM001' and hras_bpm > 25")
    mass_kg, rmr = mixed.people.loc["SIM001", ["mass_kg", "rmr_kj_min"]]
    wanted = rmr + np.polyval(line, minutes["hras_bpm"]) * mass_kg / 1000
    assert len(minutes) > 30
    np.testing.assert_allclose(minutes["hr_level4_kj_min"], wanted)


def stepper(lab, name="A", activity="step test", recovery_s=120, gain=1, gas=False, **traits):
    """At the paper's cost of stepping, PAI is 5 HRaS + 20, and 150 ACC + 100."""
    t = np.arange(480 + recovery_s)
    pai = 6 * 9.80665 * 0.215 * np.interp(t + 0.5, [60, 480], [15, 32.5])
    hr = np.where(t < 480, 50 + 34 + gain * ((pai - 20) / 5 - 34), 80)
    data = {"t": t, "hr": hr, "counts": (pai - 100) / 150 / 0.003 / 60, "vo2": 250 + 3.4 * pai}
    channels = {"hr": "hr", "counts": "counts"}
    lab.person(name, sex="F", age_y=30, shr_bpm=50, **traits)
    lab.record(name, "chest", data, {"time": SECONDS, "channels": channels | (VO2 if gas else {})})
    lab.bout(name, activity, 0, 480)
    day = {
        "t": pd.date_range("2024-05-01", periods=1440, freq="min"),
        "hr": 80,
        "counts": 1 / 0.003,
    }
    lab.record(name, "chest", day, {"time": "t", "channels": channels}, session="free")


def notes_of(tables):
    return " ".join(tables["notes"]["text"])


def test_terms_from_a_step_test_by_hand(lab):
    stepper(lab)
    stepper(lab, "high step", step_height_cm=25.8)
    stepper(lab, "given", hr_slope_step_no_vo2=7)
    tables = lab.run(**OWN_STUDY, models=branched(4))
    people = tables["participants"].set_index("participant")
    terms = [f"{x}_{p}_step_no_vo2" for x in ("hr", "acc") for p in ("slope", "intercept")]
    assert people.loc["A", terms].tolist() == pytest.approx([5, 20, 150, 100])
    assert people.loc["high step", terms].tolist() == pytest.approx([6, 24, 180, 120])
    assert people.at["given", terms[0]] == 7
    pai = 0.5 * (5.9 * 30 + 6 + 39.2 - 39 - 42.5 - 13) + 0.5 * (70 + 86.8)
    day = tables["free_living"].set_index("participant").loc["A"]
    assert day[["paee_kj_kg_d", "light_min"]].tolist() == pytest.approx([1.44 * pai, 1440])


def test_whose_test_is_lacking_cut_short_or_implausible_is_named(lab):
    stepper(lab, "no test", activity="sitting")
    stepper(lab, "no recovery", recovery_s=0)
    stepper(lab, "paced", gain=0.05)
    tables = lab.run(**OWN_STUDY, models=branched(4))
    assert "There are no days for no test: they lack" in notes_of(tables)
    assert "For no recovery, step_recovery_hras_bpm could not be measured" in notes_of(tables)
    assert "In paced, hr_slope_step_no_vo2 was implausible" in notes_of(tables)
    days = tables["free_living"].set_index("participant")["paee_kj_kg_d"]
    assert days.isna().to_dict() == {"no recovery": False, "no test": True, "paced": False}


def test_a_test_of_another_name_must_be_named(lab):
    stepper(lab, activity="bench")
    assert "activity_groups: {step_test: NAME}" in refusal(lab.run, **OWN_STUDY, models=branched(4))
    assert "paper: brage2007" in refusal(lab.run, **OWN_STUDY, models=branched(2))
    tables = lab.run(**OWN_STUDY, models=branched(4), activity_groups={"step_test": "bench"})
    assert tables["participants"].at[0, "hr_slope_step_no_vo2"] == pytest.approx(5)


def test_a_level_judged_on_the_calorimetry_that_calibrated_it_is_marked(lab):
    stepper(lab, gas=True)
    study = OWN_STUDY | {"criterion": "aee_j_min_kg", "windows": {"epoch_s": 30}}
    tables = lab.run(**study, models=branched(3, 4))
    assert tables["models"]["validation"].tolist() == ["calibrated", "external"]


def test_the_paper_on_records_alone_and_what_it_says_without_free_living(lab):
    stepper(lab, activity="sitting")
    assert "free_living: {}" in refusal(lab.run, paper="brage2007")
    lab.bouts.clear()
    del lab.recordings[0]
    (lab.folder / "bouts.csv").unlink()
    options = {"daily_models": "branched*"}
    tables = lab.run(paper="brage2007", free_living={}, options=options)
    assert tables["free_living"]["model"].tolist() == ["branched_level7_published"]
    pai = 0.5 * (5.5 * 30 - 4.7 * 50 + 207) + 0.5 * (68 + 90)
    assert tables["free_living"].at[0, "paee_kj_kg_d"] == pytest.approx(1.44 * pai)


def test_another_makers_counts_are_not_taken_for_actihearts(lab):
    stepper(lab)
    for layout in lab.about["layouts"].values():
        layout["channels"] = {"hr": "hr", "counts": {"column": "counts", "maker": "ActiGraph"}}
    study = {"paper": "brage2007", "free_living": {}}
    assert "these are ActiGraph's counts" in refusal(lab.run, **study)
    for scale, kinds in ((0.001, {"acc", "hr", "branched"}), (None, {"hr"})):
        tables = lab.run(**study, acceleration={"m_s2_per_count": scale})
        assert {model.split("_")[0] for model in tables["free_living"]["model"]} == kinds


@pytest.mark.parametrize(("paper", "words"), [("brage2007", "'field'"), (None, "`paper`")])
def test_an_unknown_design_is_refused(paper, words):
    study = {"paper": paper, "cohort": "simulated", "simulation": {"design": "feild"}}
    assert words in refusal(simulated_size, resolve_studies({"studies": {"s": study}}).studies["s"])
