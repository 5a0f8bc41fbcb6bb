"""Bringing acceleration down to a lower sample rate."""

import math

import numpy as np

from kcalibrate.readers.signal import TOLERANCE_S, Signal, join

RATE_TOLERANCE = 0.01  # rates this close count as the same
_SETTLING_SAMPLES = 100  # at the new rate; the filter rings for less


def downsample(signal: Signal, rate_hz: float, start_s: float, end_s: float) -> Signal:
    """The signal around a window, at a lower rate, on a grid through `start_s`.

    A zero-phase Butterworth low-pass (order 8, at 0.45 of the new rate) stops aliasing, and a
    cubic spline reads the result at the new times. Unlike a polyphase filter this takes any
    ratio of rates and leaves no ripple on gravity, which TAV would count as movement. Nothing
    is filtered or interpolated across a gap.
    """
    from scipy.interpolate import CubicSpline
    from scipy.signal import butter, sosfiltfilt

    assert signal.rate_hz is not None
    margin_s = _SETTLING_SAMPLES / rate_hz
    low_pass = butter(8, 0.45 * rate_hz, fs=signal.rate_hz, output="sos")
    parts = [signal.take(slice(0))]
    for stretch in signal.between(start_s - margin_s, end_s + margin_s).unbroken():
        first = math.ceil((stretch.start_s[0] - start_s - TOLERANCE_S) * rate_hz)
        last = math.floor((stretch.start_s[-1] - start_s + TOLERANCE_S) * rate_hz)
        if last <= first:
            continue
        padding = min(len(stretch) - 1, round(margin_s * signal.rate_hz))
        smooth = sosfiltfilt(low_pass, stretch.values, axis=0, padlen=padding)
        edges_s = start_s + np.arange(first, last + 2) / rate_hz
        # The sensor's clock is steadier than its rounded time stamps.
        even_s = np.linspace(stretch.start_s[0], stretch.start_s[-1], len(stretch))
        values = CubicSpline(even_s, smooth)(edges_s[:-1])
        parts.append(Signal(edges_s[:-1], edges_s[1:], values, rate_hz))
    return join(parts, rate_hz)
