"""The offset between two devices that record the same thing: heart rate, or movement."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.quality.signals.series import (
    correlation,
    grid,
    means,
    span_s,
    usual_length_s,
    vigour,
)
from kcalibrate.signals.signal import Signal

_FARTHEST_S = 15 * 3600  # beyond any mistake of zone
_MOST_POINTS, _FEWEST_POINTS = 20_000, 30
_LEAST_SHARED_S, _TREND_S = 180, 180
_SMOOTH_S = 15
_LEAST_R, _BEYOND_CHANCE_Z = 0.7, 4.5
_CLEARLY_BETTER = 0.7  # the most that the best offset may leave unexplained, against another
_LEVELS_STEP_S, _FEWEST_LEVELS, _FARTHEST_LEVELS_S, _RESPONSE_S = 30, 24, 3 * 3600, 90
_LEAST_R_OF_LEVELS, _FAR_BETTER = 0.9, 0.4


class Offset(NamedTuple):
    add_s: float  # to the second device's times; 0 if the clocks agree within the tolerance
    r: float
    is_unique: bool  # a protocol that repeats itself may fit at several offsets


def estimate_offset(
    first: Signal, second: Signal, tolerance_s: float, *, is_movement: bool
) -> Offset | None:
    """Return the lag at which two signals' quick changes correlate best; None if at none well."""
    shorter_s = min(np.ptp(span_s(signal)) for signal in (first, second))
    coarser_s = max(usual_length_s(signal) if signal.rate_hz else 1 for signal in (first, second))
    step_s = max(1, round(coarser_s / 3), np.ceil(shorter_s / _MOST_POINTS))
    series, levels = [], []
    for signal, other in ((first, second), (second, first)):
        start_s = max(signal.start_s[0], other.start_s[0] - _FARTHEST_S)
        end_s = min(signal.end_s[-1], other.end_s[-1] + _FARTHEST_S)
        if end_s - start_s < max(_LEAST_SHARED_S, _FEWEST_POINTS * coarser_s):
            return None
        edges_s = grid(start_s, end_s, step_s)
        values = means(signal, edges_s)
        values = vigour(values) if is_movement else _without_artefacts(values, _SMOOTH_S / step_s)
        levels.append(values)
        series.append((edges_s[0], _without_trend(values, max(_TREND_S, 10 * coarser_s) / step_s)))
    (first_s, a), (second_s, b) = series
    r = _correlations(a, b)
    lags_s = first_s - second_s + step_s * np.arange(1 - len(b), len(a))
    r[np.abs(lags_s) > _FARTHEST_S] = 0
    best = int(r.argmax())
    if r[best] < _LEAST_R:
        return None
    unexplained = 1.01 - np.maximum(r, 0) ** 2
    rivals_s = lags_s[_CLEARLY_BETTER * unexplained < unexplained[best]]
    tolerance_s = max(tolerance_s, coarser_s)
    if abs(lags_s[best]) <= tolerance_s or np.abs(rivals_s).min() <= tolerance_s / 2:
        return Offset(0.0, float(r[best]), True)
    zero_lag = int(np.abs(lags_s).argmin())
    if not _is_clear(levels, best, zero_lag, r[best], step_s / max(coarser_s, _SMOOTH_S)):
        return None
    is_unique = bool(np.abs(rivals_s - lags_s[best]).max() <= max(30, coarser_s))
    return Offset(float(lags_s[best]), float(r[best]), is_unique)


def offset_of_levels(measured: Signal, estimate: Signal) -> Offset | None:
    """Return the lag at which an estimate of energy follows the criterion, if only a clock explains it.

    The body and a device both take time to respond, so a lag within `_RESPONSE_S` counts as none.
    """
    if np.ptp(span_s(measured)) > 2 * _FARTHEST_LEVELS_S:
        return None
    edges_s = grid(*span_s(measured), _LEVELS_STEP_S)
    steps = np.arange(
        -_FARTHEST_LEVELS_S // _LEVELS_STEP_S, _FARTHEST_LEVELS_S // _LEVELS_STEP_S + 1
    )
    wide_s = edges_s[0] + _LEVELS_STEP_S * np.arange(steps[0], len(edges_s) + steps[-1])
    cart, device = means(measured, edges_s), means(estimate, wide_s)
    least = max(_FEWEST_LEVELS, 0.6 * np.isfinite(cart).sum())
    r, shared = np.zeros(len(steps)), np.zeros(len(steps))
    for i, window in enumerate(np.lib.stride_tricks.sliding_window_view(device, len(cart))):
        shared[i] = np.isfinite(window + cart).sum()
        r[i] = correlation(cart, window) if shared[i] >= least else 0
    best, is_near = int(r.argmax()), np.abs(steps * _LEVELS_STEP_S) <= _RESPONSE_S
    unexplained = 1.001 - np.maximum(r, 0) ** 2
    if r[best] < _LEAST_R_OF_LEVELS or shared[is_near].max() < least:
        return None
    if unexplained[best] > _FAR_BETTER * unexplained[is_near].min():
        return None
    return Offset(float(-steps[best] * _LEVELS_STEP_S), float(r[best]), True)


def _is_clear(levels: list[Floats], best: int, zero_lag: int, r: float, worth: float) -> bool:
    """Whether the best lag beats chance among many lags, and the signals fit better there too.

    `worth` is how much of an independent observation one point is.
    """
    first, second = levels

    def paired(lag: int) -> tuple[Floats, Floats]:
        shift = lag + 1 - len(second)
        a, b = first[max(shift, 0) :], second[max(-shift, 0) :]
        return a[: len(b)], b[: len(a)]

    points = worth * np.isfinite(np.add(*paired(best))).sum()
    if np.arctanh(min(r, 0.999)) * np.sqrt(max(points - 3, 0)) < _BEYOND_CHANCE_Z:
        return False
    is_rival = np.isfinite(np.add(*paired(zero_lag))).sum() * worth >= points / 2
    shifted, unshifted = (1 - max(correlation(*paired(lag)), 0) ** 2 for lag in (best, zero_lag))
    return not is_rival or shifted < _CLEARLY_BETTER * unshifted


def _without_artefacts(values: Floats, width: float) -> Floats:
    """Return a rolling median, since one device may give single beats and the other a mean."""
    medians = pd.Series(values).rolling(int(width) | 1, center=True, min_periods=1).median()
    return np.where(np.isnan(values), np.nan, medians)


def _without_trend(values: Floats, width: float) -> Floats:
    """Return values less their rolling mean. Slow changes, alike at any lag, blunt the peak."""
    around = pd.Series(values).rolling(2 * round(width / 2) + 1, center=True, min_periods=1)
    return values - around.mean().to_numpy()


def _correlations(a: Floats, b: Floats) -> Floats:
    """Return r at each lag of b, over the points that both have; 0 where they share under half."""
    length = len(a) + len(b) - 1
    size = 1 << length.bit_length()

    def spectra(values: Floats) -> list[np.ndarray]:
        known, filled = np.isfinite(values), np.nan_to_num(values)
        return [np.fft.rfft(series, size) for series in (known, filled, filled**2)]

    (has_a, of_a, square_a), (has_b, of_b, square_b) = spectra(a), spectra(b[::-1])
    pairs = ((has_a, has_b), (of_a, of_b), (square_a, has_b), (has_a, square_b))
    count, product, power_a, power_b = (np.fft.irfft(x * y, size)[:length] for x, y in pairs)
    least = max(_FEWEST_POINTS, min(np.isfinite(a).sum(), np.isfinite(b).sum()) / 2)
    usable = (count >= least) & (power_a > 1e-6 * count) & (power_b > 1e-6 * count)
    scale = np.sqrt(np.abs(power_a * power_b))
    return np.divide(product, scale, out=np.zeros(length), where=usable)
