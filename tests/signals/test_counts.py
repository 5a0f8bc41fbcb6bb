"""ActiGraph counts from simulated acceleration. Real files are in readers/test_real_files.py."""

import numpy as np
import pytest

from kcalibrate.signals.counts import activity_counts
from tests.lab import refusal

# What ActiGraph's own package, agcounts 0.2.6, gives for `sweep` in epochs of 5 s.
AGCOUNTS = {
    30: [138, 378, 283, 147],
    40: [152, 349, 309, 176],
    50: [154, 382, 289, 140],
    60: [138, 378, 283, 147],
    70: [138, 355, 314, 172],
    80: [156, 389, 297, 144],
    90: [138, 378, 283, 147],
    100: [135, 354, 309, 164],
}
STUDY = {"criterion": "counts_per_min", "windows": {"epoch_s": 5}}


def sweep(rate_hz, length_s=20):
    t = np.arange(round(length_s * rate_hz)) / rate_hz
    own = t % 20
    return (
        1
        + 0.05 * own * np.sin(2 * np.pi * (0.3 * own + 0.1 * own**2))
        + 0.2 * np.sin(2 * np.pi * 11.3 * t)
    )


def on_y(values):
    return np.outer(values, [0, 1, 0]) + np.array([0.1, 0, 0])


@pytest.mark.parametrize("rate_hz", AGCOUNTS)
def test_counts_are_those_of_agcounts(lab, rate_hz):
    lab.motion("A", on_y(sweep(rate_hz)), rate_hz)
    assert (lab.features(**STUDY)["counts_per_min"] / 12).tolist() == pytest.approx(
        AGCOUNTS[rate_hz]
    )


def test_a_window_has_the_counts_of_the_whole_recording(lab):
    lab.motion("A", on_y(sweep(100, 200)), 100)
    lab.bout("A", "walk", 130.3, 150.3)
    whole = activity_counts(sweep(100, 200), 100)[1303:1503].reshape(4, 50).sum(axis=1)
    assert (lab.features(**STUDY)["counts_per_min"] / 12).tolist() == pytest.approx(whole)


def test_another_rate_is_resampled_and_a_slow_one_is_refused(lab):
    lab.motion("A", on_y(sweep(85.7)), 85.7)
    assert (lab.features(**STUDY)["counts_per_min"] / 12).tolist() == pytest.approx(
        AGCOUNTS[30], rel=0.03
    )
    lab.about["layouts"]["layout0"]["rate_hz"] = 25
    assert "counts need 30 Hz" in refusal(lab.run, **STUDY)


def test_the_axis_is_a_stated_setting_and_a_gap_is_no_stillness(lab):
    acc = on_y(sweep(30))
    acc[150:300] = np.nan
    lab.motion("A", acc, 30)
    tables = lab.run(**STUDY, acceleration={"counts_axis": "x"})
    assert tables["features"][["start_s", "counts_per_min"]].values.tolist() == [
        [0, 0],
        [10, 0],
        [15, 0],
    ]
    assert "of the x axis" in " ".join(tables["notes"]["text"])


@pytest.mark.parametrize(("upright", "kind"), [([0, 1, 0], "assumption"), ([0, 0, 1], "caution")])
def test_gravity_on_another_axis_draws_a_caution(lab, upright, kind):
    noise = np.random.default_rng(0).normal(0, 0.005, (600, 3))
    lab.motion("A", on_y(sweep(30) - 1) + upright + noise, 30)
    assert lab.run(**STUDY)["notes"]["kind"].tolist() == [kind]
