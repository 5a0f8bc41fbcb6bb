"""A declared sample rate that the recording contradicts, by running too fast or too slowly."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from kcalibrate.quality.signals.series import Summary, correlation, grid, means, span_s, vigour
from kcalibrate.record.flags import Flag
from kcalibrate.signals.signal import Signal
from kcalibrate.tables.elapsed import DAY_S

# Ratios between the rates and epochs that devices offer.
_RATIOS = (1.2, 1.25, 4 / 3, 1.5, 5 / 3, 2, 2.5, 3, 10 / 3, 4, 5, 6, 10, 12)
_STRETCHES = (*_RATIOS, *(1 / ratio for ratio in _RATIOS))
_STEP_S, _UPTAKE_LAG_S, _FEWEST_STEPS = 20, 25, 15
_LEAST_R, _CLEARLY_BETTER = 0.85, 0.3
_DAY_STEP_S, _FEWEST_CYCLES, _LEAST_RHYTHM = 1800, 3, 0.15


def rate_findings(summary: Summary, summaries: Mapping[str, Summary]) -> Iterator[Flag]:
    signal = summary.movement or summary.heart_rate
    if not signal or not signal.rate_hz:
        return
    carts = [other.uptake for other in summaries.values() if other.uptake]
    if carts and not summary.uptake:
        stretch = _stretch_to_fit_uptake(signal, carts[0], is_movement=bool(summary.movement))
        evidence = "It would follow oxygen uptake"
    else:
        stretch, evidence = _stretch_to_fit_days(signal), "Its days would last 24 hours"
    if stretch:
        text = f"{evidence} if its sample rate were {1 / stretch:.3g} times the one declared."
        yield Flag("rate", text, 1 / stretch)


def _stretch_to_fit_uptake(signal: Signal, uptake: Signal, *, is_movement: bool) -> float | None:
    """By how much to stretch the signal from its start, if it then fits clearly better."""
    edges_s, first_s = grid(*span_s(uptake), _STEP_S), signal.start_s[0]
    vo2 = means(uptake, edges_s)
    if np.count_nonzero(vo2 > 0) < _FEWEST_STEPS or len(edges_s) * _STEP_S > DAY_S:
        return None
    vo2 = np.log(np.where(vo2 > 0, vo2, np.nan))
    if np.ptp(np.nanpercentile(vo2, [10, 90])) < np.log(2):
        return None
    earlier_s = edges_s - _UPTAKE_LAG_S if is_movement else edges_s
    signal = signal.between(first_s, first_s + max(_RATIOS) * (edges_s[-1] - first_s))
    if not len(signal):
        return None

    def unexplained(stretch: float, least_shared: float) -> float:
        values = means(signal, first_s + (earlier_s - first_s) / stretch)
        if np.isfinite(values[np.isfinite(vo2)]).mean() < least_shared:
            return 1
        return 1 - max(0, correlation(vigour(values) if is_movement else values, vo2)) ** 2

    least, best = min((unexplained(stretch, 0.85), stretch) for stretch in _STRETCHES)
    is_clear = least < min(1 - _LEAST_R**2, _CLEARLY_BETTER * unexplained(1, 0))
    return best if is_clear else None


def _stretch_to_fit_days(signal: Signal) -> float | None:
    """Return the stretch that makes a clear rhythm last 24 hours, if it is far from doing so."""
    length_s = np.ptp(span_s(signal))
    if length_s < DAY_S:
        return None
    edges_s = grid(*span_s(signal), _DAY_STEP_S)
    level = pd.Series(means(signal, edges_s)).rank().to_numpy()  # nights count as much as sport

    def rhythm(stretch: float) -> float:
        phase = 2 * np.pi * stretch * edges_s[1:] / DAY_S
        return sum(correlation(level, wave(phase)) ** 2 for wave in (np.sin, np.cos))

    others = [s for s in _STRETCHES if length_s * s >= _FEWEST_CYCLES * DAY_S and not 0.6 < s < 1.7]
    most, best = max(((rhythm(stretch), stretch) for stretch in others), default=(0, None))
    return best if most > max(_LEAST_RHYTHM, 2 * rhythm(1)) else None
