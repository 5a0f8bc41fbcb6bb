"""A header's value is its own field's, and a choice among sources is said."""

import io
import struct
from datetime import time

import edfio
import numpy as np
import openpyxl
import pytest

from kcalibrate.readers.vendors.labels import body_mass_kg
from tests import devices as d
from tests import watches as w
from tests.command import convert
from tests.readers.samples import ACC, BREATHS, IBI

SECOND = d.unix(d.START)


@pytest.mark.parametrize(
    ("row", "mass_kg"),
    [
        (["Weight (kg)", "70", "", "HR Max", "190"], 70),
        (["Weight (Kg):", "70", "", "BMI (Kg/m^2):", "22.9"], 70),
        (["Weight (lbs)", "154", "", "Fat mass", "12 kg"], 69.853),
        (["Weight", "70", "Lean (lb)", "120"], 70),
        (["Weight", "154", "lb", "Height", "175"], 69.853),
        (["Weight", "156.2", "lb", "71.0", "kg"], 71),
        (["Gewicht", "", "74,8kg"], 74.8),
        (["Weight", "154 lb (70 kg)"], 70),
        (["Weight", "11 st"], None),
        (["Weight (kg)", "", "", "HR Max", "190"], None),
        (["Weight (kg)", "", "User 1", "190 kg"], None),
    ],
)
def test_the_body_mass_is_not_the_next_fields(row, mass_kg):
    assert body_mass_kg([row]) == pytest.approx(mass_kg, abs=1e-3)


def omnia(value, shown):
    book, data = openpyxl.load_workbook(io.BytesIO(d.xlsx(d.cosmed(BREATHS)))), io.BytesIO()
    book.active["E2"] = value
    book.active["E2"].number_format = shown
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("value", "shown", "start"),
    [
        (time(0, 10, 30), "mm:ss", "10:30:00"),
        (time(0, 23, 5), "mm:ss;@", "23:05:00"),
        (time(10, 30), "mm:ss", "10:30:00"),
        (time(0, 10, 30), "h:mm:ss", "00:10:30"),
        ("00:10", "@", "00:10:00"),
    ],
)
def test_the_cells_format_tells_the_start(tmp_path, value, shown, start):
    said = convert(tmp_path, omnia(value, shown)).err
    assert f"Start: 2024-03-14 {start}" in said and "Warning: The start" not in said


def test_without_a_format_a_start_after_midnight_is_queried(tmp_path):
    said = convert(tmp_path, d.text(d.cosmed(BREATHS, time="00:10:30"))).err
    assert "Start: 2024-03-14 00:10:30" in said and "began at 10:30:00" in said


def test_an_empty_epoch_is_not_the_download_time(tmp_path):
    table = convert(tmp_path, d.text(d.actilife(ACC.tolist(), epoch=""))).table
    assert table["time_s"][30] == 1 and "acc_x_g" in table


def test_a_second_sheet_or_column_of_a_cart_is_said(tmp_path):
    book, data = openpyxl.load_workbook(io.BytesIO(d.xlsx(d.cosmed(BREATHS)))), io.BytesIO()
    book.copy_worksheet(book.active)
    book.save(data)
    assert "Only the first was read" in convert(tmp_path, data.getvalue()).err
    rows = d.vyntus(BREATHS, ("Temps", "FC", "FC"))
    assert "Several columns give hr. Column 2" in convert(tmp_path, d.text(rows, "\t")).err


def test_a_strap_overrules_the_wrist_unless_that_is_chosen(lab, tmp_path):
    content = d.fit_file(w.records(range(60), 140), w.strap(range(50), 120))
    done = convert(tmp_path, content)
    assert done.table["hr_bpm"].tolist() == [120] * 50 + [140] * 10
    assert "and 10 records from before or after" in done.err and "--source wrist" in done.err
    assert convert(tmp_path, content, "--source", "strap").table["hr_bpm"].tolist() == [120] * 50
    assert "Choose strap or wrist" in convert(tmp_path, content, "--source", "ear").err
    for device in ("chest", "arm"):
        lab.export("A", device, content)
    lab.bout("A", "walk", 0, 50)
    lab.about["device_sources"] = {"chest": "strap", "Arm": "wrist"}
    features = lab.features("arm_hr_bpm", criterion="chest_hr_bpm")
    assert features[["chest_hr_bpm", "arm_hr_bpm"]].values.tolist() == [[120, 140]]


def edf(*signals):
    data = io.BytesIO()
    made = [
        edfio.EdfSignal(values, rate_hz, label=label, physical_dimension=unit)
        for label, unit, rate_hz, values in signals
    ]
    edfio.Edf(made).write(data)
    return data.getvalue()


def test_hexoskins_labels_and_a_second_lead(tmp_path):
    axes = [(f"{4145 + i}:accel_{a}", "g", 60, ACC[:, i]) for i, a in enumerate("XYZ")]
    leads = [(f"411{i}:ECG_{'I' * i}", "mV", 60, ACC[:, i]) for i in (1, 2)]
    done = convert(tmp_path, edf(*axes, *leads))
    np.testing.assert_allclose(done.table.iloc[:, 1:], ACC[:, [0, 1, 2, 1]], atol=1e-3)
    assert "Several channels give ecg. Channel 4 was read" in done.err


@pytest.mark.parametrize("rate_hz", [4, 50])
def test_intervals_that_are_held_until_the_next_are_one_beat_each(tmp_path, rate_hz):
    ends_s = np.cumsum(IBI) / 1000
    held = IBI[np.searchsorted(ends_s, np.arange(int(ends_s[-1]) * rate_hz) / rate_hz)]
    breathing = ("RR", "1/min", rate_hz, held / 50)
    table = convert(tmp_path, edf(breathing, ("RRI", "ms", rate_hz, held * 1.0))).table
    assert len(table) in (39, 40)
    np.testing.assert_allclose(table["ibi_ms"], IBI[: len(table)], atol=0.1)


def test_the_scale_that_a_gt3x_logged_comes_before_that_of_its_model(tmp_path):
    parameters = struct.pack("<HHIHHI", 0, 49, 0x0C400000, 0, 55, 0x0A400000)  # 2048 and 512
    log = [d.log_record(21, SECOND, parameters), *d.log_seconds(ACC, 30)]
    np.testing.assert_allclose(convert(tmp_path, d.gt3x(log, 30)).table["acc_z_g"], ACC[:, 2] / 2)


@pytest.mark.parametrize(
    "measurement",
    [struct.pack("<BBHH", 0x16, 120, 512, 512), struct.pack("<BHHHH", 0x19, 120, 77, 512, 512)],
)
def test_a_gt3x_gives_its_straps_heart_rate_and_beats(lab, tmp_path, measurement):
    log = d.log_seconds(ACC, 30)
    for second in [*range(15), *range(25, 40)]:
        log += [d.log_record(14, SECOND + second, measurement)]
        log += [d.log_record(4, SECOND + second, bytes([120]))]
    done = convert(tmp_path, d.gt3x(log, 30))
    assert done.table["ibi_ms"].dropna().tolist() == [500] * 60
    assert done.table["hr_bpm"].dropna().tolist() == [120] * 30
    assert done.err.count("Gaps: 1, of 10 s") == 2
    lab.export("A", "hip", d.gt3x(log, 30))
    assert lab.features(criterion="hr_bpm", windows={"epoch_s": 10})["hr_bpm"][0] == 120
