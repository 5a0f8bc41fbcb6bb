"""A few bad stamps cost only their rows, and coarse or sparse stamps make no gaps."""

import re
from datetime import timedelta

import numpy as np
import pytest

from kcalibrate.readers.motion.geneactiv_pages import sample_times
from kcalibrate.readers.vendors.strays import in_sequence
from tests import devices as d
from tests import watches as w
from tests.command import convert
from tests.readers.samples import ACC, AT, BREATHS, VO2

YEARS_S = 70_000_000


@pytest.mark.parametrize("seed", range(30))
def test_exactly_the_stray_rows_are_found(seed):
    rng = np.random.default_rng(seed)
    time_s, is_stray = np.cumsum(rng.integers(1, 5, 400)) * 1.0, np.zeros(400, bool)
    assert in_sequence(time_s).all()
    for first in rng.choice([0, 60, 150, 300, 394], 3, replace=False):
        rows = slice(first, first + (6 if first == 394 else rng.integers(1, 7)))
        time_s[rows] += rng.choice([-1, 1]) * YEARS_S * rng.uniform(1, 2)
        is_stray[rows] = True
    assert (in_sequence(time_s) == ~is_stray).all()


def test_a_clock_that_was_set_back_is_no_stray(tmp_path):
    seconds = [*range(3600, 3700), *range(100)]
    assert "steps back by 3699 s" in convert(tmp_path, d.fit([70] * 200, seconds=seconds)).err


def stamped_files(seconds):
    hr = [["Phone timestamp", "HR [bpm]"], *([w.at(s).isoformat(), 70] for s in seconds)]
    return {
        "fit": d.fit([70] * len(seconds), seconds=seconds),
        "tcx": w.tcx(w.tcx_lap(seconds)),
        "polar": d.text(hr, ";"),
        "axivity": d.text([d.unix(w.at(s)), 0, 0, 1] for s in seconds),
        "geneactiv csv": d.text(w.geneactiv_csv(ACC[:60], seconds)),
        "actilife": d.text([["Timestamp", "Axis1"], *([w.at(s), 5] for s in seconds)]),
    }


@pytest.mark.parametrize("name", stamped_files(range(60)))
@pytest.mark.parametrize(("first", "by_s"), [(0, -YEARS_S), (0, YEARS_S), (20, 900), (57, YEARS_S)])
def test_stray_rows_are_left_out_and_counted(tmp_path, name, first, by_s):
    seconds = [s + by_s * (first <= s < first + 3) for s in range(60)]
    done = convert(tmp_path, stamped_files(seconds)[name])
    assert len(done.table) == 57 and "does not fit the others were left out: 3" in done.err
    assert f"Start: 2024-03-14 09:30:0{0 if first else 3}" in done.err
    assert done.table["time_s"].iloc[-1] == (59 if first == 20 else 56)


@pytest.mark.parametrize("cart", [lambda rows: d.xlsx(d.cosmed(rows)), d.zan])
@pytest.mark.parametrize("stamp", [0, 9000])
def test_a_stray_breath(tmp_path, cart, stamp):
    rows = [*BREATHS[:20], (stamp, *BREATHS[20][1:]), *BREATHS[21:]]
    assert convert(tmp_path, cart(rows)).table["vo2_ml_min"].tolist() == np.delete(VO2, 20).tolist()


def test_a_stray_block_page_or_record(tmp_path):
    late, acc = d.START + timedelta(seconds=YEARS_S), np.tile(ACC, (3, 1))
    cwa, wild = d.cwa(acc), d.cwa(acc, start=late)
    log = d.log_seconds(acc, 30)
    log[2] = d.log_seconds(acc[:30], 30, late)[0]
    files = {
        80: cwa[:2048] + wild[2048:2560] + cwa[2560:],
        300: d.geneactiv(acc).replace(b"2024-03-14 09:30:12", b"2031-03-14 09:30:12"),
        30: d.gt3x(log, 30),
    }
    for size, content in files.items():
        done = convert(tmp_path, content)
        assert f"Start: {AT}" in done.err and "others were left out: 1" in done.err
        np.testing.assert_allclose(
            done.table["acc_x_g"], np.delete(acc[:, 0], range(2 * size, 3 * size))
        )


def test_a_history_with_its_newest_activity_first(tmp_path):
    later = w.tcx_lap(range(86_400, 86_430), hr=140, kcal=10)
    table = convert(tmp_path, w.tcx(later, w.tcx_lap(range(30), kcal=5))).table
    assert table["hr_bpm"].tolist() == [120] * 30 + [140] * 30
    assert table["ee_kj_min_for_s"].dropna().tolist() == [29, 29]


SPARSE = np.cumsum([0, *[3, 19, 8, 37, 12, 70, 19, 12] * 2]).tolist()  # 6 minutes
RESUMED = [420 + s for s in SPARSE]


@pytest.mark.parametrize(
    "content",
    [
        w.tcx(w.tcx_lap(SPARSE, RESUMED)),
        d.fit_file(w.records(SPARSE + RESUMED), w.pause(360, 420)),
    ],
    ids=["tcx", "fit"],
)
def test_smart_recording_has_a_gap_only_in_a_pause(lab, content):
    lab.gas("A", [300] * 900, start="2024-03-14 09:29:00+00:00")
    lab.export("A", "watch", content)
    features = lab.features(criterion="hr_bpm", windows={"epoch_s": 60})
    assert features["start_s"].tolist() == [60 * i for i in range(1, 14) if i != 7]
    assert features["hr_bpm"].tolist() == pytest.approx([120] * 12)


def test_a_beat_whose_phone_time_steps_back_is_kept(tmp_path):
    stamps = [w.at(s).isoformat() for s in (0, 1, 2, 1.9, 1.95, 5)]
    content = d.text([["Phone timestamp", "RR-interval [ms]"], *([s, 1000] for s in stamps)], ";")
    assert convert(tmp_path, content).table["ibi_ms"].tolist() == [1000] * 6


def test_pages_whose_times_are_cut_to_seconds(tmp_path):
    acc = np.tile(ACC, (3, 1))
    within_s = np.arange(3600) % 300 / 66.7
    cut_s = np.floor(np.arange(3600) // 300 * 300 / 66.7 + 0.3) + within_s
    files = [
        re.sub(rb"(Page Time:.*):\d{3}", rb"\1:000", d.geneactiv(acc, "66.7")),
        d.text(w.geneactiv_csv(acc, cut_s, "66.7")),
    ]
    for content in files:
        time_s = convert(tmp_path, content).table["time_s"]
        np.testing.assert_allclose(time_s, np.arange(3600) / 66.7, atol=1e-5)


def test_cut_times_keep_a_day_to_its_clock_and_a_true_gap():
    true_s = 4.5 * np.delete(np.arange(19_200), [9000, 9001])
    time_s = sample_times(np.floor(true_s), 66.7)
    assert np.abs(time_s[::300] - true_s).max() < 0.6
    assert np.count_nonzero(np.diff(time_s) > 1.5 / 66.7) == 1
