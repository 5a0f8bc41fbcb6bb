"""Energy in kcal, active and total, as rates and as totals."""

import numpy as np
import pytest

from tests.lab import SECONDS

KCAL_PER_L = 3.941 + 1.106 * 0.85


def watch(lab, name, **kcal_min):
    channels = {channel: {"column": channel, "unit": "kcal/min"} for channel in kcal_min}
    data = {"t": np.arange(0, 240, 10)} | kcal_min
    lab.record(name, "watch", data, {"time": SECONDS, "channels": channels})


def test_a_cart_gives_kcal_as_rates_and_totals(lab):
    lab.person("P1", rmr_kj_min=1.2 * 4.184)
    lab.gas("P1", [1000] * 240)
    expected = {
        "ee_kcal_min": KCAL_PER_L,
        "cart_aee_kcal_min": KCAL_PER_L - 1.2,
        "ee_kcal": 2 * KCAL_PER_L,
        "aee_kcal": 2 * (KCAL_PER_L - 1.2),
        "cart_ee_kj": 2 * 4.184 * KCAL_PER_L,
        "tee_kcal_d": 1440 * KCAL_PER_L,
    }
    features = lab.features(*expected, windows={"epoch_s": 120})
    assert features.loc[1, list(expected)].to_dict() == pytest.approx(expected)


def test_a_watchs_active_energy_is_its_own_and_needs_no_rest(lab):
    lab.gas("P1", [1000] * 240)
    watch(lab, "P1", aee=[0] * 12 + [3] * 12, ee=5)
    results = lab.run(features=["watch_aee_kcal", "watch_ee_kcal"], windows={"epoch_s": 120})
    assert list(results["features"]["watch_aee_kcal"]) == pytest.approx([0, 6])
    assert list(results["features"]["watch_ee_kcal"]) == pytest.approx([10, 10])
    assert "rmr_method" not in results["participants"]


def test_active_energy_and_rest_make_the_total(lab):
    lab.gas("P1", [1000] * 240)
    watch(lab, "P1", aee=3)
    features = lab.features("watch_ee_kcal_min", rest={"method": "met"})
    assert features.loc[0, "watch_ee_kcal_min"] == pytest.approx(3 + 0.245 * KCAL_PER_L)
