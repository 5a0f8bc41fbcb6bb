"""Means of epochs, against sums that go through the samples one by one."""

import numpy as np
import pytest

from kcalibrate.quality.signals.series import means
from kcalibrate.signals.averaging import as_recorded, average
from kcalibrate.signals.signal import Signal


def minutes_with_gaps(rng, late_s):
    start_s = 60.0 * np.flatnonzero(rng.random(50) < rng.choice([0.3, 0.9, 1])) + late_s
    return Signal(start_s, start_s + 60, rng.normal(70, 10, len(start_s)), 1 / 60)


@pytest.mark.parametrize("late_s", [0, 20])
def test_minutes_that_are_the_recordings_own_and_those_that_are_not(late_s):
    rng = np.random.default_rng(0)
    for _ in range(200):
        signal = minutes_with_gaps(rng, late_s)
        edges_s = 60.0 * (rng.integers(-20, 60) + np.arange(rng.integers(3, 70)))
        start_s, end_s = edges_s[:-1, None], edges_s[1:, None]
        shared_s = (np.minimum(end_s, signal.end_s) - np.maximum(start_s, signal.start_s)).clip(0)
        begins_in = (signal.start_s >= start_s) & (signal.start_s < end_s)
        has_one, covered_s = begins_in.any(axis=1), shared_s.sum(axis=1)

        measure = average(signal, edges_s[:-1], edges_s[1:])
        expected = np.where(has_one, begins_in @ signal.values, np.nan)
        np.testing.assert_allclose(measure.values, expected)
        np.testing.assert_allclose(measure.coverage, has_one * covered_s / 60)
        by_time = shared_s @ signal.values / np.where(covered_s >= 30, covered_s, np.nan)
        np.testing.assert_allclose(means(signal, edges_s), by_time)
        if shared_s.any():
            assert (as_recorded(signal, edges_s[:-1], edges_s[1:]) is None) == bool(late_s)
