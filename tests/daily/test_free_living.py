import numpy as np
import pandas as pd
import pytest

from kcalibrate.api import analyse
from kcalibrate.dataset.days import minutes as dataset_minutes
from kcalibrate.report.free_living import free_living_words
from kcalibrate.run.in_memory import run_study
from kcalibrate.run.result_files import write_results
from kcalibrate.run.stages.report import report_study
from tests.lab import SECONDS, example, refusal, shared, walkers
from tests.report.reading import page_text

WATCH = {"ee": {"column": "ee", "unit": "kJ/min"}, "hr": "hr", "counts": "counts"}


def wear(lab, clock, name="A", **columns):
    lab.person(name, rmr_kj_min=4, dlw_tee_mj_d=15)
    data = {"t": clock, "ee": 10, "hr": 70, "counts": 5} | columns
    lab.record(name, "watch", data, {"time": "t", "channels": WATCH}, session="free living")


def daily(lab, **rules):
    """By an equation that gives what the watch does."""
    same = {"same": {"output": "ee_kj_min", "value": "ee_kj_min"}}
    models = {"watch": {"equation": "same"}}
    return lab.run(
        criterion="", free_living={"tee_factor": 1} | rules, models=models, equations=same
    )


@pytest.mark.parametrize(("first", "hours"), [("2024-03-30", 23), ("2024-10-26", 25)])
def test_a_day_has_23_or_25_hours_when_the_clocks_change(lab, first, hours):
    lab.about["timezone"] = "Europe/Berlin"
    wear(
        lab,
        pd.date_range(first, periods=60 * (48 + hours), freq="min", tz="Europe/Berlin").tz_localize(
            None
        ),
    )
    tables = daily(lab, tee_factor=1.1)
    days, person = tables["days"], tables["free_living"].iloc[0]
    assert days["length_min"].tolist() == days["worn_min"].tolist() == [1440, 60 * hours, 1440]
    assert days["tee_mj_d"].tolist() == pytest.approx([15.84, 0.66 * hours, 15.84], rel=1e-9)
    assert days["paee_kj_kg_d"][1] == pytest.approx((0.9 * 11 - 4) * 60 * hours / 70)
    assert person[["valid_days", "tee_mj_d", "rmr_mj_d"]].tolist() == pytest.approx(
        [3, 15.84, 5.76]
    )
    bias = tables["agreement"].set_index("model")["bias"]
    assert bias.tolist() == pytest.approx([0.84, 0.9 * 840 / 70])


def test_partial_minutes_and_days_over_midnight(lab):
    clock = pd.date_range("2024-05-01 23:58:45", "2024-05-02 00:02:39", freq="s")
    wear(lab, clock[(clock.minute != 1) | (clock.second < 45)].strftime("%H:%M:%S"))
    tables = daily(lab)
    minutes = tables["minutes"].query("in_record")
    assert minutes["day"].tolist() == [1, 1, 2, 2, 2] and minutes["recorded_s"].tolist() == [
        15,
        60,
        60,
        45,
        40,
    ]
    assert minutes["counts_per_min"].tolist() == pytest.approx([np.nan] + [300] * 4, nan_ok=True)
    assert not tables["days"]["valid"].any() and tables["free_living"]["tee_mj_d"].isna().all()
    assert "spans 2 of the day's 1440 minutes" in tables["exclusions"]["reason"][0]


def test_only_a_long_run_without_heart_rate_or_movement_is_not_worn(lab):
    idle = np.zeros(2880, bool)
    idle[100:159], idle[300:360], idle[1500:2400] = True, True, True
    wear(
        lab, pd.date_range("2024-05-01", periods=2880, freq="min"), hr=70 * ~idle, counts=5 * ~idle
    )
    days = daily(lab, non_wear="rest")["days"]
    assert days[["worn_min", "worn_without_hr_min", "valid"]].values.tolist() == [
        [1380, 59, True],
        [540, 0, False],
    ]
    assert days["tee_mj_d"][0] == pytest.approx((1380 * 10 + 60 * 4) / 1000)
    lab.person("A")  # without a resting expenditure, the hour that was not worn has no value
    assert "need a resting expenditure" in daily(lab, non_wear="rest")["days"]["reason"][0]


def test_utc_needs_a_zone_to_find_midnight(lab):
    wear(lab, pd.date_range("2024-05-01", periods=10, freq="min", tz="UTC"))
    assert "local midnight is unknown" in refusal(daily, lab)


def test_a_model_fitted_in_the_lab_predicts_days_without_their_owner(lab):
    heart = {"time": SECONDS, "channels": {"hr": "hr"}}
    walkers(lab).record("P1", "strap", {"t": 60 * np.arange(1440), "hr": 90}, heart, session="free")
    tables = lab.run(windows={"epoch_s": 30}, free_living={}, models={"m": {"formula": "hr_bpm"}})
    others = tables["features"].query("participant != 'P1'")
    vo2 = np.polyval(np.polyfit(others["hr_bpm"], others["vo2_ml_min"], 1), 90)
    assert tables["days"]["tee_mj_d"].tolist() == pytest.approx(
        [vo2 * 4.8811 * 4.184e-3 * 1.44 / 0.9]
    )
    assert len(tables["predictions"]) == 32


def followed(lab):
    """A day each. P2 has no counts, P4 no heart rate, and P10 is of a site that the lab lacks."""
    walkers(lab)
    for name, site in {"P1": "a", "P2": "a", "P3": "b", "P4": "b", "P10": "c"}.items():
        lab.person(name, rmr_kj_min=4, site=site)
    for name in ("P10", "P2", "P3", "P4"):
        data = {"t": 60 * np.arange(1440), "hr": 70 + np.arange(1440) % (10 + int(name[1:]))}
        data |= {"counts": np.arange(1440) % 7} if name != "P2" else {}
        if name == "P4":
            del data["hr"]
        layout = {"time": SECONDS, "channels": {own: own for own in data if own != "t"}}
        lab.record(name, "strap", data, layout, session="free")
    models = {"heart": {"formula": "hr_bpm"}, "sites": {"formula": "hr_bpm + site"}}
    how = {"from_acc": "sites", "from_hr": "heart", "acc": "hr_bpm", "hr": "hr_bpm"}
    models["both"] = {"combine": how | {"acc_threshold": 72, "transition_hr": 78, "flex_hr": 71}}
    study = {"criterion": "vo2_ml_min", "windows": {"epoch_s": 30}, "models": models}
    return study | {"free_living": {}, "cohort": str(lab.write())}


def test_a_category_that_the_lab_lacks_costs_only_its_own_estimates(lab):
    tables = analyse(followed(lab))
    tee = tables["free_living"].set_index(["model", "participant"])["tee_mj_d"]
    assert tee.unstack().notna().to_dict("list") == {  # both, heart, sites
        "P2": [True] * 3,
        "P3": [True] * 3,
        "P4": [False] * 3,
        "P10": [False, True, False],
    }
    others = tables["features"].query("participant != 'P3'")
    x = np.column_stack([np.ones(len(others)), others["hr_bpm"], others["site"] == "b"])
    mean_bpm = 70 + np.mean(np.arange(1440) % 13)
    vo2 = np.linalg.lstsq(x, others["vo2_ml_min"])[0] @ [1, mean_bpm, 1]
    assert tee["sites", "P3"] == pytest.approx(vo2 * 4.8811 * 4.184e-3 * 1.44 / 0.9)


def test_daily_means_are_compared_on_the_days_that_all_models_have(lab):
    results = run_study(followed(lab))
    tee = results.daily.free_living.set_index(["participant", "model"])["tee_mj_d"]
    (text,) = free_living_words(results)
    assert f"{tee[['P2', 'P3']][:, 'heart'].mean():.1f} MJ/day by Heart" in text
    assert "on 2 valid days of 2 participants" in text and "Heart has 3" in text


@pytest.mark.slow
def test_a_report_on_days_shows_paee(lab, tmp_path):
    study = followed(lab) | {"models": {"heart": {"formula": "hr_bpm"}}}
    results = run_study(study)
    report_study(tmp_path, results, "")
    paee = results.daily.free_living["paee_kj_kg_d"]
    text = page_text(tmp_path / "report.html")
    assert f"{paee.mean():.1f} ± {paee.std():.1f}" in text and "PAEE (kJ/kg/day)" in text
    assert (tmp_path / "figures" / "paee.png").exists()


@pytest.mark.slow
def test_the_parts_in_which_minutes_are_packed_change_no_file(lab, monkeypatch, tmp_path):
    study, written = followed(lab), {}
    for rows, parts in ((10**6, 1), (2000, 3), (1, 4)):
        monkeypatch.setattr(dataset_minutes, "ROWS", rows)
        daily = run_study(study).daily
        assert len(daily.packed_minutes) == parts
        paths = [tmp_path / f"{name}.csv" for name in ("minutes", "days", "free_living")]
        write_results(map(str, paths), daily, simulated=False)
        written[parts] = [pd.read_csv(path) for path in paths]
    assert written[1][0]["participant"].tolist() == list(np.repeat(["P2", "P3", "P4", "P10"], 1440))
    for whole, *divided in zip(*written.values(), strict=True):
        for own in divided:
            pd.testing.assert_frame_equal(whole, own, check_exact=True)


def test_real_days_with_a_quarter_of_their_seconds_absent():
    study = example("free_living_on_mmash2020")["studies"]["mmash"]
    plain_sums = {"non_wear": "rest", "extrapolate": True, "tee_factor": 1}
    tables = analyse(study | {"free_living": study["free_living"] | plain_sums})
    means = tables["free_living"].query("model == 'counts'")
    assert means["valid_days"].tolist() == [1] * 4 and means["tee_mj_d"].between(8, 25).all()
    raw = pd.read_csv(shared("cohorts/mmash2020/raw/U1.csv.gz"))
    own = raw.groupby(["day", raw["time"].str[:5]], sort=False)["Axis1"].agg(["mean", "size"])
    own = own[own["size"] >= 30]
    minutes = tables["minutes"].query("participant == 'U1' and worn")
    kj_min = (1.439008 + 0.000795 * 60 * own["mean"]) * 3.5 * 65 * 4.8811 * 4.184e-3
    np.testing.assert_allclose(minutes["counts_kj_min"], kj_min)
    day = tables["days"].query("participant == 'U1'").iloc[0]
    assert day["absent_s"] == 60 * day["in_record_min"] - len(raw)
    assert day["tee_mj_d"] == pytest.approx(
        (kj_min.sum() + (1440 - len(own)) * 1585 * 4.184 / 1440) / 1000
    )
