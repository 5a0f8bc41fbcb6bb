"""ActiGraph's activity counts from raw acceleration.

The algorithm and its constants are ActiGraph's own: Neishabouri et al. 2022, Sci Rep 12:11958,
and their package agcounts. This is the normal filter, not the low-frequency extension.
"""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.storage import chunks
from kcalibrate.base.storage.chunks import gather, pieces
from kcalibrate.signals.resampling import RATE_TOLERANCE, downsample
from kcalibrate.signals.signal import Signal, join

_FILTER_HZ, _COUNTS_HZ = 30, 10
_RATES_HZ = range(30, 101, 10)
_SAME_RATE = 0.002  # as near as a clock's drift leaves it
_NUMERATOR = (
    *(-0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420),
    *(0.036493718347760, -0.011893961934740, -0.022917390623150, -0.006788163862310),
)
_DENOMINATOR = (
    *(1.0, -3.63367395910957, 5.03689812757486, -3.09612247819666),
    *(0.50620507633883, 0.32421701566682, -0.15685485875559, 0.01949130205890),
)
_GAIN = (3 / 4096) / (2.6 / 256) * 237.5
_DEAD_BAND, _CEILING = 4, 128
_SETTLING_S = 60  # by then the filter has forgotten how it began


def activity_counts(acc_g: Floats, rate_hz: int) -> Floats:
    """The counts in each tenth of a second, of one axis sampled at 30, 40, ... or 100 Hz."""
    from scipy.signal import lfilter, lfilter_zi

    counts = np.empty(len(acc_g) * _COUNTS_HZ // rate_hz)
    low_pass, band_pass = np.zeros(1), None  # the filters' states
    for rows in pieces(len(acc_g), max(1, chunks.ROWS // rate_hz) * rate_hz):
        slow_g, low_pass = _at_30_hz(acc_g[rows], rate_hz, low_pass)
        slow_g = np.round(slow_g * 1000) / 1000
        if band_pass is None:
            band_pass = lfilter_zi(_NUMERATOR, _DENOMINATOR) * slow_g[0]
        filtered, band_pass = lfilter(_NUMERATOR, _DENOMINATOR, slow_g, zi=band_pass)
        tenths = counts[rows.start * _COUNTS_HZ // rate_hz : rows.stop * _COUNTS_HZ // rate_hz]
        size = np.abs(_GAIN * filtered[: 3 * len(tenths)])
        size = np.floor(np.where(size < _DEAD_BAND, 0, np.minimum(size, _CEILING)))
        tenths[:] = np.floor((size[::3] + size[1::3] + size[2::3]) / 3)
    return counts


def counts_signal(acc: Signal, axis: int, start_s: float, end_s: float) -> Signal:
    """Counts around a window, as if the whole recording had been filtered. Gaps stay gaps.

    A rate that ActiGraph's sensors do not have is first brought down to 30 Hz.
    """
    assert acc.rate_hz is not None
    if acc.rate_hz < _FILTER_HZ * (1 - RATE_TOLERANCE):
        raise UnsupportedError(
            f"counts need 30 Hz, but acceleration is sampled at {acc.rate_hz:.4g} Hz"
        )
    rate_hz = min(_RATES_HZ, key=lambda hz: abs(hz / (acc.rate_hz or 1) - 1))
    if abs(acc.rate_hz / rate_hz - 1) > _SAME_RATE:
        acc, rate_hz = downsample(acc, _FILTER_HZ, start_s - _SETTLING_S, end_s + 1), _FILTER_HZ
    first, last = np.searchsorted(acc.start_s, [start_s - _SETTLING_S, end_s + 1])
    # Which samples the algorithm picks depends on where in a second it begins.
    parts = [Signal(np.empty(0), np.empty(0), np.empty(0), None)]
    for stretch in acc.take(slice(first - first % rate_hz, last)).unbroken():
        counts = activity_counts(stretch.values[:, axis], rate_hz)
        each = rate_hz // _COUNTS_HZ
        starts_s = gather(stretch.start_s, np.arange(0, len(stretch), each))
        edges_s = np.append(starts_s, stretch.end_s[-1])[: len(counts) + 1]
        parts.append(Signal(edges_s[:-1], edges_s[1:], counts, None))
    return join(parts, (acc.rate_hz or rate_hz) / rate_hz * _COUNTS_HZ)


def _at_30_hz(acc_g: Floats, rate_hz: int, state: Floats) -> tuple[Floats, Floats]:
    """Resample to 30 Hz: two zeros after each sample, a first-order low-pass, every nth value.

    The low-pass is solved for the three places in each triple, so the zeros are never made.
    """
    from scipy.signal import lfilter

    if rate_hz % _FILTER_HZ == 0:
        return acc_g[:: rate_hz // _FILTER_HZ], state
    gain, pole = 3 * np.pi / (np.pi + 6), (6 - np.pi) / (6 + np.pi)
    at_samples, state = lfilter([gain, gain * pole**2], [1, -(pole**3)], acc_g, zi=state)
    each = rate_hz // _COUNTS_HZ
    slow_g = np.empty(-(-3 * len(acc_g) // each))
    for i in range(3):
        first, place = divmod(i * each, 3)
        picked_g = at_samples[first::each]
        if place:
            picked_g = (gain * acc_g[first::each] + pole * picked_g) * pole ** (place - 1)
        slow_g[i::3] = picked_g
    return slow_g, state
