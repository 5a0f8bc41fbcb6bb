"""Closed forms on known signals, through the files and readers that a user's data take."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from kcalibrate import api
from tests.lab import AXES, SECONDS, VO2, refusal

ALL = ("odba_mg_s", "tav_mg", "vedba_mg", "enmo_mg", "mad_mg")
EPOCHS = {"epoch_s": 30}


def bounce(rate_hz, seconds=90, amplitude=0.3, hz=2.0):
    """A vertical sine on gravity."""
    t = np.arange(round(seconds * rate_hz)) / rate_hz
    return np.column_stack([0 * t, 0 * t, 1 + amplitude * np.sin(2 * np.pi * hz * t)])


def with_gas(lab, acc, rate_hz, name="A"):
    lab.motion(name, acc, rate_hz)
    lab.gas(name, [700] * round(len(acc) / rate_hz))
    return lab


def test_a_square_wave_gives_exact_values(lab):
    acc = np.tile([[0, 0.75, 1.0], [0, 0.3, 0.4]], (450, 1))  # magnitudes 1.25 and 0.5
    features = with_gas(lab, acc, 10).features(*ALL, windows=EPOCHS)
    assert features["odba_mg_s"].tolist() == pytest.approx([(225 + 300) * 30] * 3)
    assert features["tav_mg"].tolist() == pytest.approx([750 * 299, 750 * 300, 750 * 300])
    assert features["vedba_mg"].tolist() == pytest.approx([375 * 300] * 3)
    assert features["mad_mg"].tolist() == pytest.approx([375] * 3)
    assert features["enmo_mg"].tolist() == pytest.approx([125] * 3)


def test_a_sine_gives_its_integrals(lab):
    found = with_gas(lab, bounce(200), 200).features(*ALL, windows=EPOCHS).iloc[1]
    rectified = 300 * 2 / np.pi
    exact = [rectified * 30, 4 * 300 * 60, rectified * 6000, rectified / 2, rectified]
    assert found[list(ALL)].tolist() == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(("unit", "factor"), [("mg", 1000), ("m/s²", 9.80665), ("G", 1)])
def test_units_and_rounded_time_stamps(lab, unit, factor):
    data = pd.DataFrame(bounce(25.6) * factor, columns=list("xyz"))
    data["t"] = np.round(np.arange(len(data)) / 25.6, 2)
    channels = {name: source | {"unit": unit} for name, source in AXES.items()}
    lab.record("A", "chest", data, {"time": SECONDS, "channels": channels})
    lab.gas("A", [700] * 90)
    lab.bout("A", "walk", 0, 90)
    odba = lab.features("odba_mg_s", windows=EPOCHS)["odba_mg_s"]
    assert odba.tolist() == pytest.approx([300 * 2 / np.pi * 30] * 3, rel=2e-3)


def test_odba_subtracts_the_activitys_mean_where_one_is_marked(lab):
    with_gas(lab, np.repeat([[0, 0, 1.0], [0, 1.0, 0]], 300, axis=0), 10)
    assert lab.features("odba_mg_s", windows=EPOCHS)["odba_mg_s"].tolist() == [0, 0]
    lab.bout("A", "turning over", 0, 60)
    assert lab.features("odba_mg_s", windows=EPOCHS)["odba_mg_s"].tolist() == [30_000] * 2
    by_epoch = lab.features("odba_mg_s", windows=EPOCHS, acceleration={"odba_baseline": "epoch"})
    assert by_epoch["odba_mg_s"].tolist() == [0, 0]


@pytest.mark.parametrize("hole", [np.nan, 0])
def test_a_small_gap_neither_shrinks_a_sum_nor_adds_a_jump(lab, hole):
    acc = bounce(100)
    acc[4000:4300] = hole
    acc[4300:, 0] = 0.5  # the sensor has turned meanwhile
    acc[7000:8000] = hole
    tables = with_gas(lab, acc, 100).run(windows=EPOCHS, features=["tav_mg"])
    assert tables["features"]["tav_mg"][:2].tolist() == pytest.approx([72_000] * 2, rel=5e-3)
    assert tables["exclusions"]["reason"].tolist() == [
        "tav_mg: too little data (66% of the epoch, minimum 80%)"
    ]


@pytest.mark.parametrize("rate_hz", [30, 85.7, 100])
def test_resampling_gives_what_a_slower_sensor_would(lab, rate_hz):
    with_gas(lab, bounce(25.6), 25.6, "slow")
    with_gas(lab, bounce(rate_hz), rate_hz, "fast")
    features = lab.features(*ALL, windows=EPOCHS, acceleration={"resample_hz": 25.6})
    fast, slow = (own[list(ALL)].to_numpy() for _, own in features.groupby("participant"))
    np.testing.assert_allclose(fast, slow, rtol=3e-3)


def test_resampling_neither_aliases_nor_ripples(lab):
    with_gas(lab, bounce(100, hz=24), 100, "buzz")
    with_gas(lab, bounce(100, amplitude=0), 100, "still")
    tav = lab.features("tav_mg_at_25p6hz", windows=EPOCHS).query("start_s == 30")[
        "tav_mg_at_25p6hz"
    ]
    assert tav.iloc[0] < 10 and tav.iloc[1] < 1e-6  # aliased to 1.6 Hz it would be 57,000


def test_mixed_sample_rates_are_refused_for_sums_over_samples(lab):
    with_gas(with_gas(lab, bounce(30), 30, "A"), bounce(100), 100, "B")
    assert "resample_hz: 30" in refusal(lab.features, "tav_mg")
    assert len(lab.features("enmo_mg")) == 2


def test_sums_over_uneven_epochs_draw_a_caution(lab):
    with_gas(with_gas(lab, bounce(30), 30, "A"), bounce(30, 60), 30, "B")
    notes = lab.run(features=["tav_mg"])["notes"].set_index("part")
    assert notes.at["tav_mg", "kind"] == "caution" and "60 to 90 s" in notes.at["tav_mg", "text"]


def test_a_rate_is_fitted_to_sums_over_one_length(lab):
    for person, seconds in {"A": 60, "B": 90, "C": 90}.items():
        with_gas(lab, bounce(30, seconds), 30, person)
    as_summed = lab.features("tav_mg")["tav_mg"]
    tables = lab.run(criterion="vo2_ml_min", models={"m": {"formula": "tav_mg", "optional": True}})
    assert as_summed[0] == pytest.approx(as_summed[1] * 60 / 90, rel=0.002)
    assert tables["features"]["tav_mg"].tolist() == pytest.approx([as_summed[1]] * 3, rel=0.002)
    assert "we scaled TAV to 90 s" in " ".join(tables["notes"]["text"])


def test_repeated_time_stamps_are_refused(lab):
    data = pd.DataFrame(bounce(10), columns=list("xyz")).assign(t=np.arange(900) // 10, vo2=300)
    lab.record("A", "chest", data, {"time": SECONDS, "channels": AXES | VO2})
    assert "give rate_hz" in refusal(lab.run)


@given(st.integers(0, 10_000))
def test_turning_the_sensor_changes_no_vector_feature(seed):
    acc = np.random.default_rng(seed).normal(0, 1, (50, 3))
    turned = Rotation.random(rng=seed).apply(acc)
    for feature in (
        api.total_acceleration_variability,
        api.vector_dynamic_body_acceleration,
        api.euclidean_norm_minus_one,
        api.mean_amplitude_deviation,
    ):
        assert feature(turned) == pytest.approx(feature(acc))


def circling(rate_hz, hz, seconds=90):
    """Constant magnitude 0.3 g, on a tilted gravity; it starts on a peak."""
    angle = 2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz
    return np.column_stack([0.6 + 0.3 * np.cos(angle), 0.8 + 0.3 * np.sin(angle), 0 * angle])


@pytest.mark.parametrize(("rate_hz", "hz"), [(100, 2), (100, 15), (100, 25), (50, 2), (30, 2)])
def test_the_band_pass_has_butterworths_gain_from_the_first_epoch(lab, rate_hz, hz):
    low, high, at = np.tan(np.pi * np.array([0.1, 15, hz]) / rate_hz)
    gain = (1 + ((at**2 - low * high) / (at * (high - low))) ** 8) ** -0.5
    bfen = with_gas(lab, circling(rate_hz, hz), rate_hz).features("bfen_g", windows=EPOCHS)[
        "bfen_g"
    ]
    assert bfen.tolist() == pytest.approx([0.3 * gain] * 3, rel=3e-3, abs=1e-4)  # a tone's onset


def test_the_band_pass_rings_neither_at_the_start_nor_across_a_gap(lab):
    acc = np.repeat([[0, 0, 1.0], [np.nan] * 3, [1.0, 0, 0]], [2900, 100, 3000], axis=0)
    bfen = with_gas(lab, acc, 100).features("bfen_g", windows=EPOCHS)["bfen_g"]
    assert len(bfen) == 2 and bfen.max() < 1e-12


def test_the_band_pass_refuses_a_slow_sensor(lab):
    assert "25 Hz, too slowly" in refusal(with_gas(lab, circling(25, 2), 25).features, "bfen_g")


def test_trunk_acceleration_takes_the_axis_that_is_upright_in_movement(lab):
    lying = np.tile([1.0, 0, 0], (6000, 1))
    with_gas(lab, np.vstack([lying, bounce(32, 30, hz=2.9)]), 32).bout("A", "walk", 190, 215)
    assert lab.features("acc_m_s2")["acc_m_s2"][0] == pytest.approx(
        0.3 * 9.80665 * 2 / np.pi, rel=0.01
    )


def test_counts_become_trunk_acceleration_only_by_a_stated_factor(lab):
    layout = {"time": SECONDS, "channels": VO2 | {"counts": "counts"}}
    lab.record("A", "chest", {"t": [0, 15, 30, 45], "vo2": 700, "counts": 50}, layout)
    assert "m_s2_per_count" in refusal(lab.features, "acc_m_s2")
    found = lab.features("acc_m_s2", acceleration={"m_s2_per_count": 0.003})
    assert found["acc_m_s2"][0] == pytest.approx(0.6)
