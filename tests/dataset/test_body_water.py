import numpy as np
import pandas as pd
import pytest

from kcalibrate.simulate.water import urine_samples
from tests.lab import refusal, shared

DOSED = pd.Timestamp("2025-03-22 08:00")


def analysed(lab, rows, **dlw):
    if not lab.recordings:
        lab.gas("A", [300] * 10)
    pd.DataFrame(rows).to_csv(lab.folder / "dlw.csv", index=False)
    return lab.run(
        dlw={"equation": "schoeller1988"} | dlw
    )  # as the other group and the simulator have it


def example(name):
    """The reference's lists hold the baseline first; its second time is the dose's."""
    row = pd.read_csv(shared(f"reference/{name}.csv")).iloc[0]
    before, dosed, *times = pd.to_datetime(row["sample_times"].replace("\t", " ").split(";"))
    dose = {f"dose_{i}_g": row[f"dose_weight_{i}"] for i in "do"}
    dose |= {f"dose_{i}_ppm": row[f"dose_enrichment_{i}"] for i in "do"}
    samples = pd.DataFrame({f"{i}_permil": row[f"{i}_meas"].split(";") for i in "do"})
    samples = samples.assign(time=[before, *times], kind=["baseline"] + ["sample"] * len(times))
    return pd.concat([samples, pd.DataFrame([dose | {"kind": "dose", "time": dosed}])]).assign(
        participant="A"
    )


def test_two_point_rates_and_tee_match_another_groups_software(lab):
    found = analysed(lab, example("dlw_two_point"), rates="two_point", spaces="plateau")[
        "participants"
    ].iloc[0]
    assert found[["dlw_kd_per_h", "dlw_ko_per_h"]].tolist() == pytest.approx(
        [0.005886741, 0.006751644], rel=1e-6
    )
    assert found["dlw_tee_mj_d"] == pytest.approx(7.22, rel=0.02) and found["dlw_flags"] == ""


def test_times_may_be_a_spreadsheets_day_numbers(lab):
    rows = example("dlw_multi_point")
    days = (rows["time"] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    as_dates, as_days = (analysed(lab, it)["participants"] for it in (rows, rows.assign(time=days)))
    pd.testing.assert_frame_equal(as_days, as_dates)


def test_multi_point_rates_are_the_slopes_of_the_logs(lab):
    rows = example("dlw_multi_point")
    found = analysed(lab, rows)["participants"].iloc[0]
    samples = rows.query("kind == 'sample'")
    hours = (samples["time"] - samples["time"].min()).dt.total_seconds() / 3600
    slope = np.polyfit(hours, np.log(samples["o_permil"].astype(float) + 7.984), 1)[0]
    assert found["dlw_ko_per_h"] == pytest.approx(-slope)
    assert found["dlw_tee_mj_d"] == pytest.approx(7.22, rel=0.1)  # the same person and week


@pytest.mark.parametrize("tee_mj_d", [7, 12, 20])
def test_a_planted_tee_is_recovered(lab, tee_mj_d):
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, tee_mj_d, noise=0)
    found = analysed(lab, rows)["participants"].iloc[0]
    assert found["dlw_tee_mj_d"] == pytest.approx(tee_mj_d, rel=0.003)
    assert found[["dlw_no_kg", "dlw_nd_kg"]].tolist() == pytest.approx([40.4, 41.6], rel=0.001)
    newer = analysed(lab, rows, equation="speakman2021")["participants"].iloc[0]
    water_mol = (found["dlw_no_kg"] / 1.007 + found["dlw_nd_kg"] / 1.043) / 2 / 0.018015
    turnover = 24 * (1.007 * found["dlw_ko_per_h"] - 1.043 * found["dlw_kd_per_h"])
    assert newer["dlw_co2_l_d"] == pytest.approx(0.4554 * water_mol * turnover * 22.26, rel=1e-4)


def test_doubtful_samples_are_flagged_and_useless_ones_listed(lab):
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, 12)
    rows[1]["dose_d_g"] *= 1.1
    assert "ND/NO is 1.13" in analysed(lab, rows)["notes"]["text"][0]
    rows[-1]["o_permil"] = -20
    assert "not enriched above baseline" in analysed(lab, rows)["exclusions"]["reason"][0]


@pytest.mark.parametrize(
    ("row", "change", "words"),
    [
        (1, {"dose_o_ppm": 10}, "10% is 100000"),
        (1, {"kind": "doze"}, "mean 'dose'"),
        (0, {"kind": "dose"}, "2 doses and 0 baselines"),
        (2, {"time": DOSED - pd.Timedelta(days=1)}, "line 4: the sample is not after the dose"),
        (2, {"participant": "B"}, "not in the participants sheet"),
    ],
)
def test_a_faulty_sheet_is_refused(lab, row, change, words):
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, 12)
    rows[row] |= change
    assert words in refusal(analysed, lab, rows)


def test_a_supplied_tee_wins_and_density_gives_fat(lab):
    lab.person("A", dlw_tee_mj_d=9.5, body_density_g_ml=1.05)
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, 12)
    found = analysed(lab, rows)["participants"].iloc[0]
    assert found[["dlw_tee_mj_d", "dlw_method"]].tolist() == [9.5, "supplied"]
    assert found["body_fat_percent"] == pytest.approx(21.428571)
    lab.person("A", dlw_tee_mj_d=2400)
    assert "'2400.0' is no number from 0.5 to 60" in refusal(lab.run)


def test_a_change_of_mass_scales_the_pool(lab):
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, 12)
    steady = analysed(lab, rows)["participants"].iloc[0]
    for masses, factor in (
        ({"dlw_mass_end_kg": 67.2}, 0.98),
        ({"dlw_mass_start_kg": 80, "dlw_mass_end_kg": 81.6}, 1.01),
    ):
        lab.person("A", **masses)
        found = analysed(lab, rows)["participants"].iloc[0]
        assert found["dlw_tee_mj_d"] == pytest.approx(factor * steady["dlw_tee_mj_d"])
        assert found["dlw_no_kg"] == steady["dlw_no_kg"]
    lab.person("A", dlw_mass_end_kg=64)
    assert "changed by -9%" in analysed(lab, rows)["quality"]["text"][0]
    lab.person("A", dlw_mass_end_kg=154)
    assert "both in kg" in refusal(analysed, lab, rows)


def test_with_its_weights_the_other_groups_example_matches_closely(lab):
    lab.person("A", dlw_mass_start_kg=59.62, dlw_mass_end_kg=58.82)
    tables = analysed(lab, example("dlw_two_point"), rates="two_point", spaces="plateau")
    assert tables["participants"]["dlw_tee_mj_d"][0] == pytest.approx(7.22, rel=0.01)
    assert tables["quality"].query("check == 'water'").empty


@pytest.mark.parametrize(
    ("row", "days", "words"), [(5, 2, "off the line"), (8, 31, "45 days after")]
)
def test_a_sample_with_a_mistyped_date_is_flagged(lab, row, days, words):
    rows = urine_samples(np.random.default_rng(1), "A", DOSED, 70, 40, 12)
    rows[row]["time"] += pd.Timedelta(days=days)
    assert words in " ".join(analysed(lab, rows)["quality"]["text"])
