"""Rows that come twice, and rates that the file contradicts."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from kcalibrate.readers.repeats import pasted_twice
from tests import devices as d
from tests.command import convert
from tests.lab import refusal
from tests.readers.samples import ACC, IBI, SAMPLES
from tests.readers.test_cut_rows import ROWS, read
from tests.tables.test_grid import workbook

VALUES = [row.partition(",")[2] for row in ROWS]


def table(header, rows):
    return "\n".join([header, *rows, ""])


def test_a_block_pasted_twice_with_its_times_is_refused(tmp_path):
    message = refusal(read, tmp_path, table("t,vo2,hr", ROWS[:20] + ROWS[10:]))
    assert "line 22" in message and "pasted twice" in message


def test_rows_that_each_come_twice_count_once(tmp_path):
    recording = read(tmp_path, table("t,vo2,hr", [row for row in ROWS for _ in range(2)]))
    assert recording.time_s.tolist() == list(range(0, 150, 5))
    assert "left out: 30" in recording.warnings[0]


def test_rows_that_share_a_coarse_stamp_all_stay(tmp_path):
    rows = [f"{i // 2},{values}" for i, values in enumerate([VALUES[0], *VALUES])]
    recording = read(tmp_path, table("t,vo2,hr", rows))
    assert len(recording.time_s) == 31 and not recording.warnings


def test_a_block_pasted_twice_without_times_is_said(tmp_path):
    (warning,) = read(tmp_path, table("vo2,hr", VALUES[:20] + VALUES[5:]), rate_hz=1).warnings
    assert "15 rows from line 22 repeat those from line 7" in warning


@pytest.mark.parametrize("ending", [["Total,45.5,3000"], ["Mean,1.5,100", "SD,0.2,11"]])
def test_a_row_of_summary_is_no_sample(tmp_path, ending):
    rows = [f"walk,{values}" for values in VALUES]
    message = refusal(read, tmp_path, table("note,vo2,hr", rows + ending), rate_hz=1)
    assert "line 32" in message and "looks like a summary row" in message


def test_a_label_that_many_samples_have_is_no_summary(tmp_path):
    rows = [f"average,{values}" for values in VALUES]
    assert len(read(tmp_path, table("effort,vo2,hr", rows), rate_hz=1).time_s) == 30


def test_a_block_pasted_twice_in_vendors_files(tmp_path):
    beats = [[ibi] for ibi in (*IBI[:30], *IBI[5:])]
    assert "25 rows from line 31 repeat those from line 6" in convert(tmp_path, d.text(beats)).err
    raw = d.text(d.actilife(ACC.tolist() + ACC[-100:].tolist()))
    assert "100 rows from row 1201 repeat those from row 1101" in convert(tmp_path, raw).err


def test_a_copy_is_found_in_a_long_recording():
    values = np.random.default_rng(0).normal(size=400_000).round(3)
    assert not pasted_twice([values], str)
    pasted = np.concatenate([values[:300_007], values[123_456:125_456], values[300_007:]])
    assert "2,000 rows from 300007 repeat those from 123456" in pasted_twice([pasted], str)[0]


def test_what_repeats_by_nature_is_no_copy():
    rng = np.random.default_rng(0)
    for count in (600, 3600, 86_400):
        heart = (70 + 3 * np.sin(np.arange(count) / 40) + rng.normal(0, 0.4, count)).round()
        still = [rng.choice([0, 1 / 64], count, p=[0.9, 0.1]) for _ in range(3)]
        shaker = np.tile(rng.normal(size=30), count // 30)
        for columns in ([heart], still, [shaker], [np.zeros(count)], [np.full(count, np.nan)]):
            assert not pasted_twice(columns, str)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_two_exports_joined(tmp_path, mark):
    text = table("t,vo2,hr", [*ROWS[:20], f"{mark}t,vo2,hr", *ROWS[20:]])
    assert not read(tmp_path, text).warnings
    counted = read(tmp_path, text, rate_hz=0.2)
    assert len(counted.time_s) == 30 and "comes again on line 22" in counted.warnings[0]
    assert "two exports" in convert(tmp_path, 2 * SAMPLES["hrm"].content).err


STAMPS = {
    "t": lambda s: f"{s:g}",
    "Time (ms)": lambda s: f"{1000 * s:.0f}",
    "timestamp": lambda s: f"{1.7e12 + 1000 * s:.0f}",
    "Time": lambda s: f"{datetime(2024, 3, 4, 9) + timedelta(seconds=s):%H:%M:%S}",
    "DateTime": lambda s: f"{datetime(2024, 3, 4, 9) + timedelta(seconds=s):%d/%m/%Y %H:%M:%S.%f}",
}


@pytest.mark.parametrize("name", STAMPS)
def test_a_declared_rate_is_set_against_a_time_column(tmp_path, name):
    text = table(f"{name},vo2,hr", [f"{STAMPS[name](i / 4)},{v}" for i, v in enumerate(VALUES)])
    assert not read(tmp_path, text, rate_hz=4).warnings
    (warning,) = read(tmp_path, text, rate_hz=5).warnings
    rate = "0.004 rows a second, if it counts seconds" if name == "timestamp" else "4 rows a second"
    assert f"rate_hz is 5, but by '{name}' the file has {rate}" in warning


def test_a_workbooks_time_column_counts_too(tmp_path):
    rows = [["t", "vo2", "hr"], *([float(cell) for cell in row.split(",")] for row in ROWS)]
    assert "has 0.2 rows a second" in read(tmp_path, workbook(rows), rate_hz=1).warnings[0]


def test_rows_lost_from_a_counted_file_show_in_its_time_column(tmp_path):
    (warning,) = read(tmp_path, table("t,vo2,hr", ROWS[:10] + ROWS[20:]), rate_hz=0.2).warnings
    assert "jumps by 55 s" in warning


@pytest.mark.parametrize(
    ("title", "rate_hz"),
    [
        ("Sample rate: 100 Hz", 100),
        ("Sampling frequency (Hz),12.5", 12.5),
        ("Recorded at 30 Hz\nEpoch Period (hh:mm:ss) 00:00:10", 0.1),
    ],
)
def test_a_declared_rate_is_set_against_the_header(tmp_path, title, rate_hz):
    text = table(f"{title}\nvo2,hr", VALUES)
    assert not read(tmp_path, text, rate_hz=rate_hz).warnings
    assert f"header says {rate_hz:g} Hz" in read(tmp_path, text, rate_hz=30).warnings[0]


@pytest.mark.parametrize("title", ["Low-pass filter at 20 Hz", "Sample rate: 5 s"])
def test_other_numbers_in_a_header_are_no_rate(tmp_path, title):
    assert not read(tmp_path, table(f"{title}\nvo2,hr", VALUES), rate_hz=0.2).warnings


def test_actilifes_header_is_set_against_its_stamps(tmp_path):
    content = SAMPLES["epochs, named"].content.replace(b"00:00:10", b"00:00:01", 1)
    assert "a row every 1 s, the stamps 10 s" in convert(tmp_path, content).err


def test_a_second_test_after_parvos_summary_is_said(tmp_path):
    content = SAMPLES["parvo csv"].content.rstrip(b"\x1a")
    joined = convert(tmp_path, 2 * content)
    assert joined.out == convert(tmp_path, content).out and "A second test begins" in joined.err
