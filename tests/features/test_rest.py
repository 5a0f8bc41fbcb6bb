import numpy as np
import pytest

from kcalibrate.quantities.resting import henry_kj_min
from tests.lab import refusal

KJ_PER_ML = (3.941 + 1.106 * 0.85) * 4.184 / 1000


def rest_of(lab, **rest):
    tables = lab.run(criterion="aee_kj_min", activities="walk", rest=rest)
    return tables["participants"].set_index("participant"), tables


@pytest.fixture
def rested(lab):
    """Rest is in a session of its own, and is lowest from 400 to 700 s."""
    lab.gas("A", np.repeat([400, 250, 300, 100, 300], [400, 300, 400, 10, 90]), session="morning")
    lab.bout("A", "Supine rest", 0, 1200, session="morning")
    lab.gas("A", [1000] * 60)
    lab.bout("A", "walk", 0, 60)
    return lab


def test_rest_is_the_lowest_five_minutes_or_the_mean_of_a_span(rested):
    people, tables = rest_of(rested, method="lowest")
    assert people.at["A", "rmr_kj_min"] == pytest.approx(250 * KJ_PER_ML)
    assert tables["features"]["aee_kj_min"].tolist() == pytest.approx([750 * KJ_PER_ML])
    people, _ = rest_of(rested, method="mean", start_s=600, end_s=800)
    assert people.at["A", "rmr_kj_min"] == pytest.approx(275 * KJ_PER_ML)


def test_each_person_gets_the_first_method_that_works_and_it_is_named(rested):
    for name, traits in {"B": {"rmr_kj_min": 4}, "C": {"sex": "F", "age_y": 40}, "D": {}}.items():
        rested.person(name, **traits)
        rested.gas(name, [1000] * 60)
        rested.bout(name, "walk", 0, 60)
    people, tables = rest_of(rested, method=["supplied", "lowest", "henry"])
    assert people["rmr_method"].fillna("").tolist() == ["lowest", "supplied", "henry", ""]
    assert people.at["C", "rmr_kj_min"] == pytest.approx(1375.8 * 4.184 / 1440)
    assert "Predicted as Henry" in " ".join(tables["notes"]["text"])
    assert "no resting expenditure" in tables["exclusions"]["reason"].iloc[-1]


def test_nothing_is_predicted_unless_the_config_says_so(rested):
    assert "see `rest.method`" in refusal(rest_of, rested)
    assert "lasts only 1200 s" in refusal(rest_of, rested, method="lowest", lowest_s=1500)


@pytest.mark.parametrize(
    ("method", "kj_min"), [("mifflin", 1681.7 * 4.184 / 1440), ("met", 245 * KJ_PER_ML)]
)
def test_predictions_by_hand(rested, method, kj_min):
    rested.person("A", sex="M", age_y=30, height_cm=180)
    assert rest_of(rested, method=method)[0].at["A", "rmr_kj_min"] == pytest.approx(kj_min)


def test_henrys_bands_include_their_lower_age():
    kcal_day = [henry_kj_min(60, age, 1) * 1440 / 4.184 for age in (17.9, 18, 70)]
    assert kcal_day == pytest.approx([1685, 1505, 1303])


def test_a_rolling_median_removes_a_single_wild_breath(lab):
    vo2 = np.where(np.arange(41) == 20, 5000, 1000)
    lab.gas("A", vo2, t=np.cumsum(np.resize([2, 3, 4], 41)))
    assert lab.features()["vo2_ml_min"][0] > 1100
    assert lab.features(energy={"median_breaths": 3})["vo2_ml_min"][0] == pytest.approx(1000)
