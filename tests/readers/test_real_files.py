"""Real files from lab devices, against facts that were found with other software."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from kcalibrate.signals.counts import activity_counts
from tests.command import kcalibrate
from tests.lab import SHARED, run, shared

LISTED = SHARED / "formats" / "expected.csv"
FILES = pd.read_csv(LISTED)["file"].tolist() if LISTED.exists() else ["absent"]
COLUMNS = {
    **{f"{a}_{unit}": (f"acc_{a}_g", f) for a in "xyz" for unit, f in (("g", 1), ("mg", 1000))},
    **{
        f"{gas}_{unit}/min": (f"{gas.lower()}_ml_min", factor)
        for gas in ("VO2", "VCO2")
        for unit, factor in (("mL", 1), ("L", 0.001))
    },
    "vendor_EEm_Kcal/min": ("vendor_ee_kj_min", 1 / 4.184),
    **dict.fromkeys(["HR_bpm", "HR_bpm_nonzero"], ("hr_bpm", 1)),
    "RR_ms": ("ibi_ms", 1),
    **dict.fromkeys(["Activity_counts", "axis1_counts/epoch"], ("counts", 1)),
    **{f"axis{n}_counts/epoch": (f"counts_axis{n}", 1) for n in (2, 3)},
}


def converted(name):
    return kcalibrate("convert", shared(f"formats/{name}"))


@pytest.mark.parametrize("name", FILES)
def test_a_file_reads_as_stated(name):
    stated = pd.read_csv(shared("formats/expected.csv")).set_index("file").loc[name].dropna()
    done = converted(name)
    table = done.table.dropna(subset="acc_x_g") if "edf" in name else done.table
    assert len(table) == stated["n_rows"]
    for label, mean in re.findall(r"([^ ;=]+)=([-\d.]+)", stated.get("means", "")):
        column, factor = COLUMNS[label]
        # These stated means include the zeros that we take as missing.
        values = table[column].fillna(0) if label == "HR_bpm" or "acc" in column else table[column]
        assert factor * values.mean() == pytest.approx(float(mean), rel=2e-5, abs=1e-5), label
    if "last_t_s" in stated:
        lasts_s = stated["last_t_s"] - stated["first_t_s"]
        assert table["time_s"].iloc[-1] == pytest.approx(lasts_s, abs=0.01)
    start = re.search("Start: (.*)", done.err)[1]
    if "start_time" in stated:
        assert abs(pd.Timestamp(start) - pd.Timestamp(stated["start_time"])).total_seconds() < 0.01
    else:
        assert start in ("not in the file", "13:00:00, with no date")
    if re.fullmatch(r"[\d.]+", stated["rate_hz"]):
        rate_hz = 1 / table["time_s"].diff().median()
        assert rate_hz == pytest.approx(float(stated["rate_hz"]), rel=0.015)
    mass = re.search(r"Body mass in the file: (\S+)", done.err)
    assert (mass and float(mass[1])) == stated.get("body_mass_kg")
    assert not re.search("XXX|YYY|1980|John|TW02|ARBOTW", done.err)


@pytest.mark.parametrize("name", ["parvo_binned.CSV", "parvo_bxb.CSV"])
def test_parvo_over_its_whole_span(lab, name):
    lab.export("A", "cart", shared(f"formats/gas/parvo/{name}").read_bytes())
    lab.about["max_gap_s"] = 300
    (row,) = lab.features().itertuples()
    assert (row.start_s, row.end_s, row.vo2_ml_min) == pytest.approx(
        (0, 2942.25, 2018.12), abs=0.01
    )


def test_a_gt3x_has_the_samples_and_the_idle_sleep_of_actilifes_export():
    folder = "acc/actigraph/link_idle_sleep/TAS1H30182785_2019-09-17"
    ours = converted(f"{folder}.gt3x").table
    theirs = pd.read_csv(shared(f"formats/{folder}.csv.gz"), skiprows=10).to_numpy()
    rows = (ours["time_s"] * 100).round().astype(int)
    np.testing.assert_allclose(ours.filter(like="acc_"), theirs[rows], atol=0.00051)
    assert (ours["idle_sleep"] == 0).sum() == 33_000


def test_counts_equal_actilifes(lab):
    folder = "acc/actigraph/counts_reference"
    acc, agd = (
        converted(f"{folder}/example.gt3x").table,
        converted(f"{folder}/example5sec.agd").table,
    )
    for axis, column in zip("yxz", ["counts", "counts_axis2", "counts_axis3"], strict=True):
        counts = activity_counts(acc[f"acc_{axis}_g"].to_numpy(), 100)
        assert counts.reshape(-1, 50).sum(axis=1).tolist() == agd[column].tolist()
    lab.export("A", "wrist", shared(f"formats/{folder}/example.gt3x").read_bytes())
    lab.bout("A", "early", 0, 95)
    lab.bout("A", "late", 95, 180)
    features = lab.features(criterion="counts_per_min", windows={"epoch_s": 5})
    assert features["counts_per_min"].tolist() == pytest.approx(12 * agd["counts"], abs=1e-6)


def test_vo2_master_files_need_no_layout(tmp_path):
    described = shared("cohorts/weee2022")
    for name in ("participants.csv", "bouts.csv"):
        shutil.copyfile(described / name, tmp_path / name)
    sheet = pd.read_csv(described / "recordings.csv").drop(columns="format")
    sheet.assign(path=f"{described}/" + sheet["path"]).to_csv(
        tmp_path / "recordings.csv", index=False
    )
    study = {"criterion": "vo2_ml_min_kg", "features": ["hr_bpm"], "windows": {"epoch_s": 60}}
    detected = run(tmp_path, **study)
    pd.testing.assert_frame_equal(detected["features"], run(described, **study)["features"])
    masses = detected["quality"].query("check == 'body'")
    assert masses["participant"].tolist() == ["P04", "P08", "P15"]
