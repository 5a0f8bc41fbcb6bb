"""Files that once went wrong, and real ones, against facts that were found with other software."""

import numpy as np
import pytest

from tests.command import kcalibrate
from tests.lab import shared


def motion(rows, *means):
    return {f"acc_{axis}_g": (rows, mean) for axis, mean in zip("xyz", means, strict=True)}


def activpal(rows, *steps):
    return motion(rows, *((step - 127) / 63 for step in steps))


# What is said, and each column's number of values and mean.
CASES = {
    "cosmed_test_time/cosmed_test_time.xlsx": ("Start: 2021-02-24 10:30:00", {}),
    "cosmed_mass/cosmed_k4b2.xlsx": ("file: 70 kg", {}),
    "cosmed_mass/cosmed_omnia_short.xlsx": ("file: 70 kg", {}),
    "fit_strap_and_wrist/fit_strap_and_wrist.fit": ("both from a chest", {"hr_bpm": (129, 120)}),
    "fit_wild_stamps/fit_wild.fit": ("left out: 4", {"hr_bpm": (56, 120)}),
    "fit_monitoring/fit_monitoring.fit": ("10:01:00+00:00", {"hr_bpm": (60, 70)}),
    "tcx_newest_first/tcx_newest_first.tcx": ("03-07 10:00:00", {"hr_bpm": (60, 130)}),
    "geneactiv_whole_seconds/geneactiv_whole_seconds.bin": ("3,300 at 66.7 Hz, over 49.46", {}),
    "geneactiv_csv/geneactiv_export.csv": ("03-07 10:00:00", motion(300, 0.1, -0.2, 0.97)),
    "empatica_e4/e4_ACC.csv": ("at 32 Hz", {"acc_z_g": (320, 0.9922)}),
    "empatica_e4/e4_HR.csv": ("at 1 Hz", {"hr_bpm": (60, 71)}),
    "activpal_raw/activpal_raw.csv": ("at 20 Hz", activpal(200, 127, 127, 190.5)),
    "actigraph_dat/ag_gt1m_spaces.dat": ("at 1 Hz", {"counts": (180, 471.33)}),
    "actigraph_dat/am7164.DAT": ("over 3180 s", {"counts": (54, 100)}),
    "edf_hexoskin/edf_hexoskin.edf": ("1,280 at 64 Hz", {"ecg_mv": (5120, 0.1)}),
    "edf_held_rr/edf_held_rr.edf": ("rebuilt", {"ibi_ms": (20, 999.8)}),
    "gt3x_param_scale/gt3x_param_scale.gt3x": ("at 30 Hz", {"acc_z_g": (600, 1)}),
    "gt3x_heart_rate/gt3x_hr.gt3x": ("at 30 Hz", {"hr_bpm": (20, 120), "ibi_ms": (40, 500)}),
    "real/geneactiv_export.csv": (
        "2011-10-09 10:25:02.5",
        motion(9900, 0.953964, -0.540695, -0.285441),
    ),
    "real/e4_ACC.csv": ("2019-03-01 15:15:01+00:00", motion(890, -0.015098, 1.013483, 0.071419)),
    "real/e4_HR.csv": ("at 1 Hz", {"hr_bpm": (28, 101.495)}),
    "real/activpal3.csv": ("2018-06-14 13:41:39.05", activpal(5000, 128.3338, 126.6098, 147.8822)),
    "real/garmin_monitoring.fit": ("irregular", {"hr_bpm": (992, 62.721)}),
}


def converted(name):
    return kcalibrate("convert", shared(f"cases/files/{name}"))


@pytest.mark.parametrize("name", CASES)
def test_a_file_reads_as_stated(name):
    done, (words, columns) = converted(name), CASES[name]
    assert done.status == 0 and words in done.err
    assert ("Gaps" in done.err) == any(word in name for word in ("wild", "newest", "garmin"))
    for column, (count, mean) in columns.items():
        assert done.table[column].count() == count
        assert done.table[column].mean() == pytest.approx(mean, rel=1e-4, abs=1e-6)


def test_smart_recording_fills_every_minute(lab):
    path = shared("cases/files/tcx_smart_recording/tcx_smart_recording.tcx")
    lab.export("A", "watch", path.read_bytes())
    features = lab.features(criterion="hr_bpm", windows={"epoch_s": 60})
    assert features["hr_bpm"].tolist() == pytest.approx([120] * 17)


@pytest.mark.parametrize(
    ("name", "signal", "kcal"),
    [
        ("cases/files/real/garmin_monitoring.fit", "aee_kj_min", 83 + 200 + 524),
        ("formats/hr/garmin_fit/sample-activity-indoor-trainer.fit", "ee_kj_min", 379),
    ],
)
def test_energy_adds_up_to_the_summary_in_a_real_file(name, signal, kcal):
    table = kcalibrate("convert", shared(name)).table
    total_kj = np.nansum(table[signal] * table[f"{signal}_for_s"]) / 60
    assert total_kj / 4.184 == pytest.approx(kcal, abs=0.5)
