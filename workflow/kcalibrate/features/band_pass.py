"""Band-pass filtered acceleration."""

from dataclasses import replace

import numpy as np

from kcalibrate.errors import UnsupportedError
from kcalibrate.features.resampling import RATE_TOLERANCE
from kcalibrate.readers.signal import Signal, join

_SETTLE_ON_S = 3
_SLOWEST_HZ = 10


def band_pass(signal: Signal, low_hz: float, high_hz: float, order: int = 4) -> Signal:
    """A Butterworth filter, run forward once over each stretch between gaps.

    It starts settled on the stretch's first seconds, not on its first sample, which may lie on
    the peak of a step: either gravity or that peak would ring for ten seconds. At a rate of just
    twice `high_hz` the upper edge has nothing to remove, and only the lower is applied.
    """
    from scipy.signal import butter

    rate_hz = signal.rate_hz or 0
    if rate_hz < 2 * high_hz * (1 - RATE_TOLERANCE):
        raise UnsupportedError(
            f"acceleration is sampled at {rate_hz:.4g} Hz, too slowly for a filter up to "
            f"{high_hz:g} Hz"
        )
    if rate_hz > 2 * high_hz * (1 + RATE_TOLERANCE):
        sections = butter(order, [low_hz, high_hz], "bandpass", fs=rate_hz, output="sos")
    else:
        sections = butter(order, low_hz, "highpass", fs=rate_hz, output="sos")
    return _forward(signal, sections)


def high_pass(signal: Signal, low_hz: float) -> Signal:
    """Second order, and run as `band_pass` is."""
    from scipy.signal import butter

    if (signal.rate_hz or 0) < _SLOWEST_HZ:
        raise UnsupportedError(
            f"acceleration is sampled at {signal.rate_hz:.4g} Hz, too slowly to filter"
        )
    return _forward(signal, butter(2, low_hz, "highpass", fs=signal.rate_hz, output="sos"))


def _forward(signal: Signal, sections: np.ndarray) -> Signal:
    from scipy.signal import sosfilt

    parts = []
    for stretch in signal.unbroken():
        head = stretch.values[: round(_SETTLE_ON_S * (signal.rate_hz or 0))]
        level = np.average(head, axis=0, weights=np.hanning(len(head) + 2)[1:-1])
        # The filter passes no constant, so starting settled on `level` is subtracting it.
        parts.append(replace(stretch, values=sosfilt(sections, stretch.values - level, axis=0)))
    return parts[0] if len(parts) == 1 else join(parts, signal.rate_hz)
