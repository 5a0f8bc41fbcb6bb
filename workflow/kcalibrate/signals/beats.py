"""Heart beats: from intervals or from an ECG, cleaned, and their variability."""

from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.signals.signal import TOLERANCE_S, Signal, join

MOST_CHANGE = 0.2  # from the median of the beats around
_BEATS_AROUND = 11
BANDS_HZ = {"lf": (0.04, 0.15), "hf": (0.15, 0.4)}
_SPECTRUM_HZ = 4
_SHORTEST_SPECTRUM_S = 50  # two cycles of the slowest band


def from_ecg(ecg: Signal) -> Signal:
    """Return the intervals between R peaks, in ms. No interval spans a gap.

    sleepecg finds the peaks. A parabola through each then places it between samples, since at
    128 Hz rounding alone would give an RMSSD of 5 ms.
    """
    from scipy.signal import butter, sosfiltfilt
    from sleepecg import detect_heartbeats

    rate_hz = ecg.rate_hz or 0
    if rate_hz < 100:
        raise UnsupportedError(f"the ECG is sampled at {rate_hz:.4g} Hz; R peaks need 100 Hz")
    parts = [ecg.take(slice(0))]
    for stretch in ecg.unbroken():
        if len(stretch) < 5 * rate_hz or not np.ptp(stretch.values):
            continue
        peaks = detect_heartbeats(stretch.values, rate_hz)
        wave = sosfiltfilt(butter(2, [5, 30], "bandpass", fs=rate_hz, output="sos"), stretch.values)
        reach = round(0.04 * rate_hz)
        peaks = peaks[(peaks > reach) & (peaks < len(wave) - reach - 1)]
        if len(peaks) < 2:
            continue
        near = peaks[:, None] + np.arange(-reach, reach + 1)
        wave *= 1 if np.median(wave[near].max(axis=1) + wave[near].min(axis=1)) >= 0 else -1
        peaks = np.unique(peaks - reach + wave[near].argmax(axis=1))
        before, top, after = wave[peaks - 1], wave[peaks], wave[peaks + 1]
        bend = np.minimum(before - 2 * top + after, -1e-300)
        samples = peaks + np.clip((before - after) / (2 * bend), -0.5, 0.5)
        time_s = np.interp(samples, np.arange(len(stretch)), stretch.start_s)
        parts.append(Signal(time_s[:-1], time_s[1:], 1000 * np.diff(time_s), None))
    return join(parts, None)


def artefacts(beats: Signal) -> Mask:
    """Intervals that no heart makes, or that differ by over a fifth from those around them."""
    if not len(beats):
        return np.zeros(0, bool)
    padded = np.pad(beats.values, _BEATS_AROUND // 2, mode="reflect")
    usual = np.median(np.lib.stride_tricks.sliding_window_view(padded, _BEATS_AROUND), axis=1)
    shortest_ms, longest_ms = QUANTITIES["ibi_ms"].plausible
    possible = (beats.values > shortest_ms) & (beats.values < longest_ms)
    return ~possible | (np.abs(beats.values - usual) > MOST_CHANGE * usual)


def heart_rate(beats: Signal) -> Signal:
    return replace(beats, values=60_000 / beats.values)


def rmssd_ms(beats: Signal) -> float:
    """The root mean square of the differences between intervals that truly follow each other."""
    follows = beats.start_s[1:] <= beats.end_s[:-1] + TOLERANCE_S
    differences = np.diff(beats.values)[follows]
    return float(np.sqrt(np.mean(differences**2))) if len(differences) > 1 else np.nan


def band_power_ms2(beats: Signal, band_hz: tuple[float, float]) -> float:
    """Return a band's power: a detrended 4 Hz cubic spline; Welch, Hann windows up to 256 s."""
    from scipy.interpolate import CubicSpline
    from scipy.signal import welch

    if len(beats) < 4 or beats.end_s[-1] - beats.end_s[0] < _SHORTEST_SPECTRUM_S:
        return np.nan
    time_s: Floats = np.arange(beats.end_s[0], beats.end_s[-1], 1 / _SPECTRUM_HZ)
    even = CubicSpline(beats.end_s, beats.values)(time_s)
    hz, density = welch(
        even, _SPECTRUM_HZ, nperseg=min(len(even), 1024), nfft=4096, detrend="linear"
    )
    return float(density[(hz >= band_hz[0]) & (hz < band_hz[1])].sum() * hz[1])
