"""Band-pass filtered acceleration."""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage import chunks
from kcalibrate.base.storage.chunks import allocate, in_threads, pieces
from kcalibrate.signals.resampling import RATE_TOLERANCE
from kcalibrate.signals.signal import Signal

Then = Callable[[Floats], Floats]  # applied to the filtered rows, which need not be kept
_SETTLE_ON_S = 3
_SLOWEST_HZ = 10


def band_pass(signal: Signal, low_hz: float, high_hz: float, then: Then = np.asarray) -> Signal:
    """A Butterworth filter of order 4, run forward once over each stretch between gaps.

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
        sections = butter(4, [low_hz, high_hz], "bandpass", fs=rate_hz, output="sos")
    else:
        sections = butter(4, low_hz, "highpass", fs=rate_hz, output="sos")
    return _forward(signal, sections, then)


def one_sided(
    signal: Signal, kind: Literal["highpass", "lowpass"], edge_hz: float, order: int, then: Then
) -> Signal:
    """Return the signal through a high- or low-pass Butterworth filter, run as in `band_pass`."""
    from scipy.signal import butter

    if (signal.rate_hz or 0) < _SLOWEST_HZ:
        raise UnsupportedError(
            f"acceleration is sampled at {signal.rate_hz:.4g} Hz, too slowly to filter"
        )
    return _forward(signal, butter(order, edge_hz, kind, fs=signal.rate_hz, output="sos"), then)


def _forward(signal: Signal, sections: np.ndarray, then: Then) -> Signal:
    """Filter forward. Each segment of a long stretch begins so early that its start dies away."""
    from scipy.signal import sosfilt, sosfilt_zi

    slowest = max(np.abs(np.roots(section[3:])).max() for section in sections)
    run_in, size = round(np.log(1e-18) / np.log(slowest)), 8 * chunks.ROWS
    settled = sosfilt_zi(sections)  # on a constant of 1
    output = allocate((len(signal), *then(signal.values[:1]).shape[1:]))

    def segment(begin: int, first: int, end: int) -> None:
        head = signal.values[begin : min(end, begin + round(_SETTLE_ON_S * (signal.rate_hz or 0)))]
        level = np.average(head, axis=0, weights=np.hanning(len(head) + 2)[1:-1])
        state = np.moveaxis(np.multiply.outer(level, settled), -2, 0)
        if first > begin:
            before = signal.values[max(begin, first - run_in) : first]
            state = sosfilt(sections, before.T, zi=state)[1]
        for rows in pieces(min(end - first, size)):
            filtered, state = sosfilt(sections, signal.values[first:][rows].T, zi=state)
            output[first:][rows] = then(filtered.T)

    stretches = pairwise(signal.edges)
    in_threads(segment, [(a, first, b) for a, b in stretches for first in range(a, b, size)])
    return signal.with_values(output)
