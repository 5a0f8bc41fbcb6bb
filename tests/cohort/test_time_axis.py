"""VO2 counts the true seconds here, so an epoch's mean shows where the axis put it."""

import numpy as np
import pandas as pd
import pytest

from tests.lab import SECONDS, VO2, refusal

CLOCKED = {"time": {"column": "t"}, "channels": VO2}
HEART = {"time": SECONDS, "channels": {"hr": "hr"}}
COUNT = 1000 + np.arange(120)


def clocks(start, form="%Y-%m-%d %H:%M:%S", zone=None):
    return pd.date_range(start, periods=120, freq="s", tz=zone).strftime(form)


@pytest.mark.parametrize(
    ("times", "start", "end", "zone"),
    [
        (clocks("2024-03-01 10:00"), "2024-03-01 10:00:50", "2024-03-01 10:01:10", None),
        (clocks("2024-03-01 10:00"), "10:00:50", "10:01:10", None),
        (clocks("2024-03-01 10:00"), "10:00:50", "10:01:10", "Europe/Berlin"),
        (clocks("2024-03-01 10:00"), 50, 70, None),
        (clocks("2024-03-01 23:59"), "23:59:50", "00:00:10", None),
        (clocks("2024-03-01 23:59", "%H:%M:%S"), "23:59:50", "00:00:10", None),
        (clocks("2024-07-01 08:00") + "Z", "10:00:50", "10:01:10", "Europe/Berlin"),
        (clocks("2024-03-31 01:59", zone="CET"), "01:59:50", "03:00:10", "Europe/Berlin"),
        (clocks("2024-10-27 02:59+02:00").str.replace(" 03", " 02"), 50, 70, "Europe/Berlin"),
    ],
)
def test_a_bout_finds_its_samples(lab, times, start, end, zone):
    lab.about["timezone"] = zone
    lab.record("A", "cart", {"t": times, "vo2": COUNT}, CLOCKED)
    lab.bout("A", "walk", start, end)
    assert lab.features()[["start_s", "end_s", "vo2_ml_min"]].values.tolist() == [[50, 70, 1059.5]]


def test_start_and_offset_bring_devices_onto_one_axis(lab):
    lab.record("A", "cart", {"t": clocks("2024-03-01 10:00"), "vo2": COUNT}, CLOCKED)
    heart = {"t": np.arange(60), "hr": COUNT[30:90]}
    lab.record("A", "strap", heart, HEART, start="2024-03-01 10:00:20", offset_s=10)
    features = lab.features("hr_bpm", windows={"epoch_s": 20})
    assert features["start_s"].tolist() == [30, 50, 70]
    assert features["hr_bpm"].tolist() == features["vo2_ml_min"].tolist()


def test_time_columns_without_a_clock_are_the_axis(lab):
    lab.gas("A", COUNT, t=60_000 + np.arange(120))
    lab.record("A", "strap", {"t": 60_030 + np.arange(200), "hr": 70}, HEART)
    assert lab.features()[["start_s", "end_s"]].values.tolist() == [[60_030, 60_120]]


def test_a_device_split_over_files_keeps_its_gap(lab):
    lab.gas("A", [300] * 30, offset_s=60)
    lab.gas("A", [500] * 30)
    tables = lab.run(windows={"epoch_s": 30})
    assert tables["features"]["vo2_ml_min"].tolist() == [500, 300]
    assert tables["exclusions"]["start_s"].tolist() == [30]


def test_two_files_of_one_device_may_not_overlap(lab):
    lab.gas("A", [300] * 30)
    lab.gas("A", [500] * 30)
    assert "at the same time" in refusal(lab.run)


def test_a_file_without_a_clock_is_not_guessed_onto_one(lab):
    lab.record("A", "cart", {"t": clocks("2024-03-01 10:00"), "vo2": COUNT}, CLOCKED)
    lab.record("A", "strap", {"t": range(60), "hr": 70}, HEART)
    assert "line 3: this recording has no clock" in refusal(lab.run)


def test_utc_is_not_mixed_with_wall_time(lab):
    lab.record("A", "cart", {"t": clocks("2024-03-01 10:00") + "Z", "vo2": COUNT}, CLOCKED)
    lab.bout("A", "walk", "2024-03-01 10:00:50", "2024-03-01 10:01:10")
    assert "Set `timezone`" in refusal(lab.run)


def test_two_part_times_need_their_unit(lab):
    data = {"t": clocks("2024-03-01", "%M:%S"), "vo2": COUNT}
    lab.record("A", "cart", data, CLOCKED)
    assert "unit: mm:ss" in refusal(lab.run)
    lab.about["layouts"]["layout0"] = CLOCKED | {"time": {"column": "t", "unit": "mm:ss"}}
    assert lab.features()["end_s"].tolist() == [120]
