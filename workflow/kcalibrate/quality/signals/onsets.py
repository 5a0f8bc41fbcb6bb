"""Sudden changes of movement, set against the bouts sheet and against oxygen uptake."""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.quality.signals.series import grid, means, span_s, usual_length_s, vigour
from kcalibrate.signals.signal import Signal

# How much later than movement VO2 may begin to change. Its slow rise thereafter is fitted apart.
PHYSIOLOGICAL_DELAY_S = (-10, 25)
_SIDE_S = 20
_LEAST_CHANGE = np.log(1.5)
_LONGEST_S = 86_400
_MATCH_S = 4
_FARTHEST_S = 2 * 3600 + 300
_STEP_S, _STEPS = 5, 30
_DELAYS_S = _STEP_S * np.arange(-_STEPS, _STEPS + 1)
_TIME_CONSTANTS_S = (10, 15, 22, 33, 50, 75)
_MOST_ONSETS = 80
_LEAST_LIKENESS = 0.75  # the cosine between the steps of VO2 and of movement


def find_onsets(movement: Signal) -> Floats:
    """The times at which movement changes from one steady level to another."""
    if usual_length_s(movement) > 5 or not 4 * _SIDE_S < np.ptp(span_s(movement)) <= _LONGEST_S:
        return np.empty(0)
    edges_s = grid(*span_s(movement), 1)
    sides = np.lib.stride_tricks.sliding_window_view(vigour(means(movement, edges_s)), _SIDE_S)
    level, spread = sides.mean(axis=1), sides.std(axis=1)
    change = np.nan_to_num(np.abs(level[_SIDE_S:] - level[:-_SIDE_S]))
    around = np.lib.stride_tricks.sliding_window_view(np.pad(change, _SIDE_S), 2 * _SIDE_S + 1)
    is_peak = around.argmax(axis=1) == _SIDE_S
    is_clear = change > np.maximum(_LEAST_CHANGE, spread[_SIDE_S:] + spread[:-_SIDE_S])
    return edges_s[_SIDE_S + np.flatnonzero(is_peak & is_clear)]


def offset_from_bouts(onsets_s: Floats, edges_s: Floats, tolerance_s: float) -> float | None:
    """What to add to the device's times, if only then do the bouts' edges meet its onsets."""
    edges_s = np.unique(edges_s.round())
    apart_s = np.sort((edges_s[:, None] - onsets_s).ravel())
    apart_s = apart_s[np.abs(apart_s) <= _FARTHEST_S]
    if not len(apart_s):
        return None
    firsts = np.searchsorted(apart_s, apart_s - _MATCH_S)
    lasts = np.searchsorted(apart_s, apart_s + (_MATCH_S + 0.1))
    met = lasts - firsts
    best = np.lexsort([np.abs(apart_s), -met])[0]
    met_unshifted = np.count_nonzero(np.abs(apart_s) <= tolerance_s)
    if met[best] < max(3, len(edges_s) / 2, len(onsets_s) / 4, 3 * met_unshifted):
        return None
    return float(np.median(apart_s[firsts[best] : lasts[best]]).round())


def uptake_delay_s(onsets_s: Floats, movement: Signal, uptake: Signal) -> float | None:
    """How long after movement VO2 begins to change, if that is clearly not physiology.

    VO2 is fitted as a first-order response to a free step at each onset, with one delay and one
    time constant. So a slow response is not taken for a late one. Free steps can fit much by
    chance, so they must also be like the changes of movement, in direction and size.
    """
    start_s, end_s = span_s(uptake)
    onsets_s = onsets_s[(onsets_s > start_s + _DELAYS_S[0]) & (onsets_s < end_s + _DELAYS_S[-1])]
    if not 3 <= len(onsets_s) <= _MOST_ONSETS or end_s - start_s > _LONGEST_S / 4:
        return None
    edges_s = grid(start_s, end_s, _STEP_S)
    vo2 = means(uptake, edges_s)
    rows = np.flatnonzero(np.isfinite(vo2))
    if usual_length_s(uptake) > 20 or len(rows) < 10 * len(onsets_s) or not np.ptp(vo2[rows]):
        return None
    vo2 = (vo2[rows] - vo2[rows].mean()) / vo2[rows].std()
    # The responses are laid out once, with a margin; a delay then picks other rows of them.
    time_s = edges_s[0] + _STEP_S * (np.arange(-_STEPS, len(edges_s) + _STEPS) + 0.5)
    since_s = np.maximum(time_s[:, None] - np.append(onsets_s, time_s[0]), 0)  # and one under way
    responses = 1 - np.exp(-since_s / np.array(_TIME_CONSTANTS_S)[:, None, None])
    ridge, unexplained = 1e-6 * np.eye(since_s.shape[1]), np.ones(len(_DELAYS_S))
    steps_at = []
    for i, delay_s in enumerate(_DELAYS_S):
        steps = responses.take(rows + _STEPS - delay_s // _STEP_S, axis=1)
        level, moments = np.ones(len(rows)) @ steps, vo2 @ steps
        gram = steps.mT @ steps - level[:, :, None] * level[:, None] / len(rows)
        sizes = np.linalg.solve(gram + ridge, moments[..., None])[..., 0]
        explained = (sizes * moments).sum(axis=1) / len(rows)
        unexplained[i] = 1 - explained.max()
        steps_at.append(sizes[explained.argmax(), :-1])
    low_s, high_s = PHYSIOLOGICAL_DELAY_S
    is_usual = (low_s <= _DELAYS_S) & (high_s >= _DELAYS_S)
    best = int(unexplained.argmin())
    if unexplained[best] > min(0.2, 0.85 * unexplained[is_usual].min()):
        return None
    is_seen = (onsets_s + _DELAYS_S[best] > start_s) & (onsets_s + _DELAYS_S[best] < end_s - 30)
    sizes, changes = steps_at[best][is_seen], _movement_changes(movement, onsets_s[is_seen])
    is_alike = sizes @ changes > _LEAST_LIKENESS * np.linalg.norm(sizes) * np.linalg.norm(changes)
    return float(_DELAYS_S[best]) if is_alike and len(sizes) >= 3 else None


def _movement_changes(movement: Signal, onsets_s: Floats) -> Floats:
    sides = [
        means(movement.between(s - 2 * _SIDE_S, s + _SIDE_S), s + _SIDE_S * np.arange(-1.0, 2))
        for s in onsets_s
    ]
    return np.nan_to_num([after - before for before, after in sides])
