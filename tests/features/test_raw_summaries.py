"""Against numpy, pandas and scipy by hand, on simulated movement."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, lfilter

RATE_HZ = 40


@pytest.fixture
def acc_g(lab):
    rng, t = np.random.default_rng(2), np.arange(120 * RATE_HZ) / RATE_HZ
    vigour = np.repeat(rng.choice([0.001, 0.2, 0.22], 24), 5 * RATE_HZ)[:, None]
    swing = np.column_stack([np.sin(2 * np.pi * hz * t) for hz in (2, 1, 3)])
    acc_g = np.array([-0.6, 0.8, 0]) + vigour * (swing + rng.normal(0, 0.1, swing.shape))
    lab.motion("a", acc_g, RATE_HZ)
    return acc_g


def feature(lab, name, epoch_s, **study):
    return lab.features(name, criterion="", windows={"epoch_s": epoch_s}, **study)[name].to_numpy()


def test_staudenmayers_features(lab, acc_g):
    size = np.linalg.norm(acc_g, axis=1).reshape(8, -1)
    assert feature(lab, "magnitude_sd_g", 15) == pytest.approx(size.std(axis=1, ddof=1))
    angle = np.degrees(np.arcsin(acc_g[:, 0].reshape(8, -1) / size)).mean(axis=1)
    for axis, sign in {"x": 1, "-x": -1}.items():
        measured = feature(lab, "forearm_angle_deg", 15, acceleration={"forearm_axis": axis})
        assert measured == pytest.approx(sign * angle)


def test_the_activity_index(lab, acc_g):
    noise, variance = 0.002559424**2, acc_g.reshape(120, -1, 3).var(axis=1, ddof=1)
    index = np.sqrt(np.maximum(((variance - noise) / noise).mean(axis=1), 0))
    assert (index == 0).any()
    assert feature(lab, "activity_index_per_s", 15) == pytest.approx(index.reshape(8, -1).mean(1))


def test_van_hees_filters_once_they_have_settled(lab, acc_g):
    def size(edges_hz, kind):
        filtered = lfilter(*butter(4, edges_hz, kind, fs=RATE_HZ), acc_g, axis=0)
        return np.linalg.norm(filtered, axis=1)[60 * RATE_HZ :]

    high = size(0.2, "highpass")
    expected = {"bfen_0p2hz_g": size([0.2, 15], "bandpass"), "hfen_g": high}
    expected["hfen_plus_g"] = np.maximum(high + size(0.2, "lowpass") - 1, 0)
    for name, values in expected.items():
        assert feature(lab, name, 60)[1] == pytest.approx(values.mean(), rel=1e-5)


def lowest_cv(values, count):
    cv = 100 * pd.Series(values).rolling(count).std() / pd.Series(values).rolling(count).mean()
    return pd.concat([cv.shift(-i) for i in range(count)], axis=1).min(axis=1).to_numpy()


def test_the_lowest_variation_of_enmo(lab, acc_g):
    enmo = np.maximum(np.linalg.norm(acc_g, axis=1) - 1, 0).reshape(120, -1).mean(axis=1)
    assert feature(lab, "enmo_lowest_cv_percent", 1) == pytest.approx(lowest_cv(enmo, 10), rel=1e-5)


def test_the_variation_of_counts_in_other_epochs(lab):
    counts = np.random.default_rng(3).integers(1, 300, (36, 3))
    channels = dict(zip(["counts", "counts_axis2", "counts_axis3"], "xyz", strict=True))
    layout = {"interval_s": 5, "channels": channels}
    lab.record("a", "hip", pd.DataFrame(counts, columns=list("xyz")), layout)
    vector, in_15_s = np.linalg.norm(counts, axis=1), counts[:, 0].reshape(-1, 3).sum(axis=1)
    assert feature(lab, "vector_counts_lowest_cv_percent", 5) == pytest.approx(
        lowest_cv(vector, 12)
    )
    assert feature(lab, "counts_lowest_cv_percent", 15) == pytest.approx(lowest_cv(in_15_s, 4))
    minutes = in_15_s.reshape(-1, 4)
    expected = 100 * minutes.std(axis=1, ddof=1) / minutes.mean(axis=1)
    assert feature(lab, "counts_15s_cv_percent", 60) == pytest.approx(expected)
