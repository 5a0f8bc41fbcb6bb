"""Features that look beyond their epoch, and those of single published equations."""

import numpy as np
import pytest

from tests.features.test_motion import with_gas
from tests.lab import SECONDS, VO2, refusal


def ramp(lab, **traits):
    """Heart rate is 60 in the first 30 s, and 10 more in each that follows."""
    lab.person("P", **traits)
    data = {"t": np.arange(180), "vo2": 500, "hr": 60 + 10 * (np.arange(180) // 30)}
    lab.record("P", "all", data, {"time": SECONDS, "channels": VO2 | {"hr": {"column": "hr"}}})
    lab.bout("P", "walk", 0, 180)


def test_a_lag_reaches_before_the_window_but_not_before_the_recording(lab):
    ramp(lab)
    found = lab.features("hr_bpm_lag1", "hr_bpm_lag5", windows={"last_s": 60, "epoch_s": 30})
    assert list(found["hr_bpm_lag1"]) == [90, 100]
    assert list(found["hr_bpm_lag5"]) == pytest.approx([np.nan, 60], nan_ok=True)


@pytest.mark.parametrize(("traits", "above"), [({}, 50), ({"rest_hr_bpm": 55}, 55)])
def test_heart_rate_above_ones_own_rest(lab, traits, above):
    ramp(lab, **traits)
    assert list(lab.features("hr_above_rest_bpm", windows={"last_s": 30})["hr_above_rest_bpm"]) == [
        above
    ]


def counting(lab, per_10_s):
    t = np.arange(10 * len(per_10_s))
    counts = np.repeat(per_10_s, 10) / 10
    channels = {name: {"column": name} for name in ("counts", "counts_axis2", "counts_axis3")}
    data = {
        "t": t,
        "vo2": 500,
        "counts": counts,
        "counts_axis2": 2 * counts,
        "counts_axis3": 2 * counts,
    }
    lab.record("P", "all", data, {"time": SECONDS, "channels": VO2 | channels})


def test_the_variation_of_counts_and_their_vector(lab):
    counting(lab, [100, 300] * 3)
    found = lab.features("counts_cv_percent", "vector_counts_per_min", windows={"epoch_s": 60})
    assert found["counts_cv_percent"][0] == pytest.approx(50 * np.sqrt(6 / 5))
    assert found["vector_counts_per_min"][0] == pytest.approx(3 * 1200)
    assert "epochs of 60 s" in refusal(lab.features, "counts_cv_percent", windows={"epoch_s": 30})


def test_an_epoch_in_any_steady_minute_is_steady(lab):
    counting(lab, [10, 20] + [500] * 6 + [10, 20])
    found = lab.features("counts_lowest_cv_percent", windows={"epoch_s": 10})
    assert list(found["counts_lowest_cv_percent"] < 1e-6) == [False] * 2 + [True] * 6 + [False] * 2


@pytest.mark.parametrize("hz", [0.5, 3])
def test_the_high_pass_of_circular_motion_follows_the_filters_gain(lab, hz):
    angle = 2 * np.pi * hz * np.arange(6000) / 100
    with_gas(lab, np.column_stack([0.2 * np.sin(angle), 0.2 * np.cos(angle), 1 + 0 * angle]), 100)
    found = lab.features("high_pass_mg", "high_pass_ratio", windows={"epoch_s": 10}).iloc[3]
    gain = 1 / np.sqrt(1 + (0.7 / hz) ** 4)
    assert [found["high_pass_mg"], found["high_pass_ratio"]] == pytest.approx(
        [200 * gain, 1 / gain], rel=1e-3
    )
