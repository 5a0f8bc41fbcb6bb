"""Ordinary cohorts have people who stop, short gaps and unruly days, and say so truthfully."""

import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import analyse
from kcalibrate.papers.folders import protocol_of
from kcalibrate.run.stages.simulate import simulate_cohort
from kcalibrate.simulate.folder import write_cohort
from kcalibrate.simulate.imperfections import Imperfections
from kcalibrate.simulate.person import people
from kcalibrate.simulate.visit import simulate_visit
from tests.simulate.planted import contents, sheet

DESIGNS = [None, "weippert2013", "brandes2012", "brage2007", "johansson2006"]


@pytest.fixture(scope="module")
def forty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forty")
    write_cohort(folder, protocol_of(None).model_copy(update={"rate_hz": 10}), 40, seed=1)
    return folder


def test_one_in_seven_stops_in_or_before_a_late_hard_stage():
    flaws = Imperfections(np.random.default_rng(0))
    done_s = np.array([flaws.seconds_done([300] * 5, [0, 1, 0, 1, 1]) for _ in range(4000)])
    assert (done_s[:, :3] == 300).all() and not done_s[done_s[:, 3] < 300, 4].any()
    assert np.mean(done_s[:, 4] < 300) == pytest.approx(0.15, abs=0.02)
    assert np.mean((done_s % 300).any(axis=1)) == pytest.approx(0.1, abs=0.02)
    assert all(flaws.seconds_done([300, 300], [True, False]) == [300, 300] for _ in range(100))


def test_the_bouts_sheet_says_when_movement_stopped(forty):
    bouts = sheet(forty, "bouts")
    bouts["lasts_s"] = (pd.to_datetime(bouts["end"]) - pd.to_datetime(bouts["start"])).dt.seconds
    assert (bouts.groupby("participant").size() < 5).any() and (bouts["lasts_s"] < 300).any()
    for row, bout in bouts.query("lasts_s < 300").iterrows():
        assert row == bouts.index[bouts["participant"] == bout["participant"]][-1]
        up_mg = pd.read_csv(next(forty.glob(f"raw/{bout['participant']}_lab_acc*")))["y"]
        end = 10 * (60 + 360 * (bouts["participant"][:row] == bout["participant"]).sum())
        end += 10 * bout["lasts_s"]
        assert up_mg[end - 50 : end].std() > 100 and up_mg[end:].std() < 10


def test_gaps_are_common_and_short(forty):
    lost = np.array([pd.read_csv(path)["hr"].isna().mean() for path in forty.glob("raw/*vitals*")])
    assert 0.3 < np.mean(lost > 0) < 0.9 and lost.max() <= 0.05
    carts = [pd.read_csv(path) for path in forty.glob("raw/*breaths*")]
    assert 20 < max(cart["time"].diff().max() for cart in carts) < 90
    ratios = pd.concat(cart["vo2"] / cart["vo2"].rolling(7, center=True).median() for cart in carts)
    assert 0.002 < np.mean(abs(ratios - 1) > 0.5) < 0.01


def test_days_have_washing_lost_contact_and_effort_that_a_signal_misreads(clean):
    def shares(flawless):
        days = pd.read_csv(
            clean("johansson2006", flawless) / "raw/SIM002_free_living_minutes.csv.gz"
        )
        days = days[(days.index % 1440 > 10 * 60) & (days.index % 1440 < 20 * 60)]
        still_bpm = days.query("counts == 0 and hr > 0")["hr"].median()
        kinds = {
            "off": "counts == 0 and hr == -1",
            "stress": f"counts == 0 and hr > {still_bpm + 12}",
            "vehicle": f"counts > 260 and 0 < hr < {still_bpm + 5}",
            "carrying": "500 < counts < 1000",
            "lost": "counts > 0 and hr == -1",
        }
        return pd.Series({kind: days.eval(rule).mean() for kind, rule in kinds.items()})

    ordinary, flawless = shares(False), shares(True)
    assert (ordinary > flawless + 0.002).all() and ordinary["off"] + ordinary["lost"] < 0.1


@pytest.mark.parametrize("paper", DESIGNS)
def test_a_larger_cohort_begins_with_the_smaller_and_draws_no_flag(clean, tmp_path, paper):
    simulate_cohort(tmp_path, paper, 2, seed=1)
    larger = contents(clean(paper, False))
    assert all(larger[path].startswith(content) for path, content in contents(tmp_path).items())
    study = {"cohort": str(clean(paper, False)), "criterion": "vo2_ml_min_kg"}
    assert analyse(study | {"models": {"line": {"formula": "hr_bpm"}}})["quality"].empty


def test_a_steep_heart_rate_levels_off_within_the_human_range():
    protocol = protocol_of("weippert2013")
    _, person, rng = list(people(protocol, 7, seed=413))[-1]
    visit = simulate_visit(rng, person, protocol)
    planted = visit.truth.set_index("activity")
    net = planted["vo2_ml_min_kg"] - person.rest_vo2
    on_the_line = person.rest_hr_bpm + person.hr_per_vo2 * net
    assert on_the_line["jogging 8 km/h"] > 230 and planted["hr_bpm"]["jogging 8 km/h"] == 210
    assert planted["hr_bpm"]["walking 6 km/h"] == pytest.approx(on_the_line["walking 6 km/h"])
    assert visit.vitals["hr"].max() == pytest.approx(210, abs=6)


@pytest.mark.parametrize("seed", [416, 435])
def test_the_most_economical_person_still_pays_for_sorting_books(seed):
    protocol = protocol_of("weippert2013")
    _, person, rng = min(people(protocol, 23, seed), key=lambda drawn: drawn[1].economy)
    vo2 = simulate_visit(rng, person, protocol).truth.set_index("activity")["vo2_ml_min_kg"]
    assert vo2["sorting books"] > vo2["sitting rest"]
