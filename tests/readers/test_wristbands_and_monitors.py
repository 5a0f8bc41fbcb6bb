"""Empatica's E4, activPAL, GENEActiv's CSV and ActiGraph's dat; and files that are none of ours."""

import io
import sqlite3

import docx
import numpy as np
import pytest

from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.reading import detect
from tests import devices as d
from tests import watches as w
from tests.command import convert
from tests.readers.opened import recordings
from tests.readers.samples import ACC, COUNTS, SAMPLES

STILL = np.tile([0, 1, 64], (640, 1))


def test_an_e4s_zip_is_on_one_clock(tmp_path):
    members = {
        "s/ACC.csv": w.e4(STILL, 32),
        "s/HR.csv": w.e4([70, 71], 1, late_s=10),
        "s/IBI.csv": w.e4_beats([3, 3.8, 9], [0.9, 0.8, 0.7]),
        "s/EDA.csv": w.e4([0.5] * 9, 4),
        "s/tags.csv": f"{d.unix(d.START) + 4.5}\r\n",
    }
    motion, heart, beats = recordings(tmp_path, d.zipped(members))
    assert motion.markers == [(4.5, "tag 1")] and heart.time_s.tolist() == [10, 11]
    np.testing.assert_allclose(beats.intervals_s, [[2.1, 3, 8.3], [3, 3.8, 9]])
    assert len(recordings(tmp_path, d.zipped(members | {"s/IBI.csv": ""}))) == 2
    said = convert(tmp_path, d.zipped(members | {"s/HR.csv": w.e4([70, "x", 71], 1)})).err
    assert "file, hr.csv, line 4" in said
    assert "several sessions" in convert(tmp_path, d.zipped(members | {"t/HR.csv": ""})).err


def test_skin_conductance_is_not_taken_for_beat_intervals(tmp_path):
    assert "no acceleration, heart rate or beat" in convert(tmp_path, w.e4([0.8] * 99, 4)).err


def test_a_compressed_activpal_export_is_filled_in(tmp_path):
    steps = [[127, 127, 190], [127, 127, 64], [1, 253, 127], [127, 127, 127]]
    table = convert(tmp_path, d.text(w.activpal(steps, [0, 3, 4, 104]), ";")).table
    assert table["acc_z_g"].tolist() == [1, 1, 1, -1, *[0] * 101]
    assert table.loc[50, ["time_s", "acc_x_g", "acc_y_g"]].tolist() == [2.5, -2, 2]
    assert table["idle_sleep"].sum() == 99


def test_an_activpal_of_ten_bits_says_its_scale(tmp_path):
    done = convert(tmp_path, d.text(w.activpal([[513, 514, 641]] * 9, range(9)), ";"))
    assert done.table["acc_z_g"][0] == pytest.approx(1, abs=0.002) and "10 bits" in done.err


def test_activpals_epochs(tmp_path):
    rows = [["Time", "Time(approx)", "StepCount", "Activity Score (MET.s)"]]
    rows += [
        [w.days(s), w.at(s), 0, score] for s, score in [(0, 18.75), (15, 45), (30, 60), (90, 21)]
    ]
    table = convert(tmp_path, d.text(rows, ";")).table
    assert table.values.tolist() == [[0, 1.25, 15], [15, 3, 15], [30, 4, 15], [90, 1.4, 15]]


def test_activpals_estimate_can_be_judged(lab):
    for i in range(3):
        lab.gas(f"P{i}", [245] * 60 + [980 + 245 * i] * 60, start=d.START)
        lab.export(f"P{i}", "thigh", d.text(w.activpal_events([60, *[1] * 60], [1.25, *[4] * 60])))
    models = {"pal": {"column": "vendor_met"}}
    done = lab.run(criterion="met", windows={"epoch_s": 60}, models=models)
    assert done["agreement"]["bias"].iloc[0] == pytest.approx((3 * 0.25 - 1 - 2) / 6)


def test_geneactivs_means_by_epoch_are_not_taken_for_samples(tmp_path):
    rows = w.geneactiv_csv(ACC[:9], 60 * np.arange(9))
    rows[100:] = [[*row, 9.1, 0.1, 0.1, 0.1, 50] for row in rows[100:]]
    assert "means by epoch" in convert(tmp_path, d.text(rows)).err


def test_a_dat_file_with_three_axes_and_a_cut_end(tmp_path):
    done = convert(tmp_path, w.actigraph_dat([100 + n for n in range(28)], mode=13)[:-3])
    assert done.table.columns[1:].tolist() == ["counts", "counts_axis2", "counts_axis3", "steps"]
    assert done.table.values[-1].tolist() == [50, 120, 121, 122, 123] and "incomplete" in done.err


def test_a_dat_files_date_is_proven_by_the_other_or_refused(tmp_path):
    content = w.actigraph_dat(COUNTS, date="3/4/2024")
    assert "Start: 2024-03-04" in convert(tmp_path, content).err
    assert "could be the month" in convert(tmp_path, content.replace(b"4/13", b"4/11")).err
    assert "light or posture" in convert(tmp_path, w.actigraph_dat(COUNTS, mode=61)).err
    lost = content.replace(f"{COUNTS[14]:8}{COUNTS[15]:8}".encode(), b"")
    assert "some are lost" in convert(tmp_path, lost).err


def document():
    data = io.BytesIO()
    docx.Document().save(data)
    return data.getvalue()


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE people (name)")
    data = connection.serialize()
    connection.close()
    return data


@pytest.mark.parametrize(
    "content",
    [
        document(),
        database(),
        d.zipped({"info.txt": "notes", "P01/HR.csv": SAMPLES["rr in ms"].content}),
        b"\xd0\xcf\x11\xe0" + bytes(999),
        b"%PDF-1.7\n" + np.random.default_rng(0).bytes(9999),
        d.xlsx(
            [["date", "mass", "height", "age"], *([45_000.5 + i, 70, 175, 90] for i in range(9))]
        ),
        d.text([45_000.5 + i, 70, 175, 90] for i in range(9)),
        d.text([1_700_000_000 + i] for i in range(9)),
        d.text([1_700_000_000 + i, 70] for i in range(9)),
    ],
    ids=range(9),
)
def test_other_files_of_a_study_are_no_vendors(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert detect(Export(tmp_path / "file")) is None
