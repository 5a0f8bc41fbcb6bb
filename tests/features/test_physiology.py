import numpy as np
import pytest

from tests.lab import SECONDS, VO2, refusal


def constant(lab, device="cart", **channels):
    """Each channel is given as (value, unit)."""
    data = {"t": np.arange(0, 60, 5)} | {name: value for name, (value, _) in channels.items()}
    layout = {name: {"column": name, "unit": unit} for name, (_, unit) in channels.items()}
    lab.record("A", device, data, {"time": SECONDS, "channels": layout})


@pytest.mark.parametrize("vo2", [(1400, "mL/min"), (1.4, "l/min"), (17.5, "mL/kg/min"), (5, "MET")])
def test_gas_and_energy_in_the_contracts_units(lab, vo2):
    lab.person("A", mass_kg=80, rmr_kj_min=5)
    constant(lab, vo2=vo2, vco2=(1.2, "L/min"))
    energy = 28.6378064  # (3.941 x 1.4 + 1.106 x 1.2) x 4.184, by hand
    exact = {"vo2_ml_min": 1400, "vo2_ml_min_kg": 17.5, "met": 5, "ee_kj_min": energy}
    exact |= {"ee_w": energy / 0.06, "aee_kj_min": energy - 5, "aee_j_min_kg": (energy - 5) * 12.5}
    assert lab.features(*exact)[list(exact)].iloc[0].to_dict() == pytest.approx(exact)


def test_an_assumed_quotient_is_stated(lab):
    constant(lab, vo2=(1, "L/min"))
    tables = lab.run(criterion="ee_kj_min", energy={"rq": 1})
    assert tables["features"]["ee_kj_min"][0] == pytest.approx(5.047 * 4.184)
    assert "respiratory quotient of 1" in tables["notes"]["text"][0]


def test_counts_heart_breathing_and_carried_channels(lab):
    lab.person("A", shr_bpm=50)
    constant(lab, ee=(100, "W"), counts=(40, None), hr=(80, None), power_w=(150, None))
    constant(lab, "Chest Strap", breathing_rate=(0.25, "Hz"), ventilation=(9000, "mL/min"))
    exact = {"counts_per_min": 480, "hras_bpm": 30, "power_w": 150, "cart_power_w": 150}
    exact |= {"chest_strap_breathing_rate_per_min": 15, "ventilation_l_min": 9, "ee_kj_min": 6}
    found = lab.features(*exact, criterion="ee_w")
    assert found[list(exact)].iloc[0].to_dict() == pytest.approx(exact)


def test_heart_rate_from_beats_is_beats_over_time(lab):
    ibi = np.tile([700, 800], 40)
    layout = {"time": SECONDS, "channels": VO2 | {"ibi": {"column": "rr", "unit": "ms"}}}
    lab.record("A", "strap", {"t": np.cumsum(ibi) / 1000, "rr": ibi, "vo2": 300}, layout)
    hr = lab.features("hr_bpm", windows={"epoch_s": 30})["hr_bpm"]
    assert hr.tolist() == pytest.approx([80])  # the mean of the two beats' rates would be 80.36


def test_a_bare_name_that_two_devices_supply_lists_the_choices(lab):
    constant(lab, "cart", vo2=(1, "L/min"))
    constant(lab, "watch", ee=(300, "W"))
    assert "cart_ee_w or watch_ee_w" in refusal(lab.run, criterion="ee_w")
    assert lab.features("watch_ee_w", criterion="cart_ee_w")["watch_ee_w"][0] == pytest.approx(300)


def test_an_unknown_or_unsupplied_feature_is_named(lab):
    constant(lab, vo2=(1, "L/min"), hr=(80, None))
    assert "mean 'hr_bpm'" in refusal(lab.run, models={"m": {"formula": "hr_bmp"}})
    assert "three-axis acceleration" in refusal(lab.features, "tav_mg")
    assert "gives no rmr_kj_min" in refusal(lab.run, criterion="aee_kj_min")


def test_epochs_drop_their_extreme_breaths_and_then_move(lab):
    """Each epoch has five breaths: 1, level, level, level and 9000."""
    levels = np.array([300, 600, 1500, 600])
    vo2 = np.column_stack([0 * levels + 1, levels, levels, levels, 0 * levels + 9000]).ravel()
    t = (15 * np.arange(4)[:, None] + [1, 3, 7, 10, 14]).ravel()
    lab.gas("A", [5, *vo2, 5], t=[-1, *t, 61])
    lab.bout("A", "walk", 0, 60)
    trimmed = {"windows": {"epoch_s": 15}, "energy": {"trim_breaths": True}}
    assert lab.features(**trimmed)["vo2_ml_min"].tolist() == levels.tolist()
    trimmed["energy"]["moving_epochs"] = 3
    assert lab.features(**trimmed)["vo2_ml_min"].tolist() == [300, 800, 900, 600]
