import numpy as np
import pandas as pd
import pytest
import sleepecg

from tests.lab import SECONDS, refusal, run, shared

BEATS = {"time": SECONDS, "channels": {"ibi": {"column": "rr", "unit": "ms"}}}
HEART = {"time": {"column": "t"}, "channels": {"hr": "hr"}}


def of_beats(lab, ibi_ms, *names):
    lab.record("A", "strap", {"t": np.cumsum(ibi_ms) / 1000, "rr": ibi_ms}, BEATS)
    return lab.run(criterion="", features=list(names))


def test_artefacts_are_removed_counted_and_never_differenced_across(lab):
    ibi = np.tile([780.0, 820], 60)
    ibi[[30, 70, 71]] = [1600, 500, 1100]  # a missed beat, and an early one with its pause
    tables = of_beats(lab, ibi, "rmssd_ms", "artefact_beats", "hr_bpm")
    found = tables["features"].iloc[0]
    assert found[["rmssd_ms", "artefact_beats"]].tolist() == pytest.approx([40, 3])
    assert found["hr_bpm"] == pytest.approx(75, abs=0.1)
    assert tables["participants"]["beats_removed"][0] == 3


def test_a_sine_has_half_its_squared_amplitude_in_its_band(lab):
    ibi, time_s = [], 0
    while time_s < 300:
        ibi.append(
            600 + 30 * np.sin(2 * np.pi * 0.1 * time_s) + 20 * np.sin(2 * np.pi * 0.25 * time_s)
        )
        time_s += ibi[-1] / 1000
    found = of_beats(lab, ibi, "lf_ms2", "hf_ms2", "lf_hf_ratio")["features"].iloc[0]
    assert found[["lf_ms2", "hf_ms2", "lf_hf_ratio"]].tolist() == pytest.approx(
        [450, 200, 2.25], rel=0.05
    )


def test_intervals_sampled_once_a_second_give_no_variability(lab):
    lab.record("A", "strap", {"t": range(100), "rr": np.tile([600, 620], 50)}, BEATS)
    assert "not given beat by beat" in refusal(lab.run, criterion="rmssd_ms")


@pytest.mark.parametrize("sign", [1, -1])
def test_r_peaks_are_placed_between_the_samples_of_an_ecg(lab, sign):
    rng, t = np.random.default_rng(0), np.arange(60 * 128) / 128
    peaks = np.cumsum(np.tile([0.795, 0.805], 37))
    since = t[:, None] - peaks
    waves = np.exp(-((since / 0.015) ** 2)) + 0.25 * np.exp(-(((since - 0.25) / 0.06) ** 2))
    ecg = sign * waves.sum(axis=1) + 0.3 * np.sin(t) + rng.normal(0, 0.005, len(t))
    layout = {"rate_hz": 128, "channels": {"ecg": {"column": "ecg", "unit": "mV"}}}
    lab.record("A", "patch", {"ecg": ecg}, layout)
    found = lab.features("rmssd_ms", criterion="hr_bpm").iloc[0]
    assert found["hr_bpm"] == pytest.approx(75, abs=0.05) and found["rmssd_ms"] == pytest.approx(
        10, abs=1
    )


def test_rmssd_agrees_with_sleepecg_on_real_beats():
    study = {"criterion": "rmssd_ms", "features": ["artefact_beats"], "windows": {"epoch_s": 60}}
    epochs = run(shared("cohorts/actes2022"), **study)["features"].query("artefact_beats == 0")
    raw, compared = pd.read_csv(shared("cohorts/actes2022/raw/test_measure.csv")), 0
    for epoch in epochs.query("start_s > 0").groupby("participant").head(5).itertuples():
        own = raw[raw["ID"] == int(epoch.participant)]
        rr = own.loc[
            (own["time"] > epoch.start_s - 1e-6) & (own["time"] < epoch.end_s - 1e-6), "RR"
        ]
        if (rr < 20_000).all():  # a longer one is a gap, and an empty one unknown
            times = np.append(0, rr.cumsum() / 1000)
            record = sleepecg.SleepRecord(np.zeros(1), 120, heartbeat_times=times)
            peer = sleepecg.extract_features([record], 0, 120, 120, feature_selection=["RMSSD"])[0][
                0
            ]
            assert epoch.rmssd_ms == pytest.approx(1000 * peer[0, 0], rel=1e-6)
            compared += 1
    assert compared > 60


def test_sleeping_heart_rate_is_each_nights_30th_lowest_minute(lab):
    """Three evenings, but only two nights; 29 lower minutes in each are artefacts."""
    clock = pd.date_range("2024-05-01 15:00", "2024-05-03 22:00", freq="min")
    hr = np.where(clock.hour < 7, 48 + 2 * clock.day, 80)
    hr[(clock.hour == 3) & (clock.minute < 29)] = 30
    for name in "AB":
        lab.record(name, "strap", {"t": clock, "hr": hr}, HEART, session="free living")
    lab.person("B", shr_bpm=45)
    people = lab.run(criterion="", sleep={})["participants"]
    assert people[["shr_bpm", "shr_method"]].values.tolist() == [[53, "days"], [45, "supplied"]]


def test_real_days_give_sleeping_heart_rates():
    people = run(shared("cohorts/mmash2020"), criterion="", sleep={})["participants"]
    for person in people.itertuples():
        raw = pd.read_csv(shared(f"cohorts/mmash2020/raw/{person.participant}.csv.gz"))
        minutes = raw.groupby(["day", raw["time"].str[:5]])["HR"].agg(["mean", "size"])
        lowest = minutes.query("size >= 30")["mean"].nsmallest(30).iloc[-1]
        assert person.shr_bpm == pytest.approx(lowest, abs=0.5) and 35 < person.shr_bpm < 70
    assert len(people) == 4
