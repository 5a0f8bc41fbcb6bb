"""The few rows whose stamps a clock's glitch has put among, or far from, the others."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.storage.chunks import where
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export

_MOST_RUNNING, _MOST_SHARE, _MOST_RUNS = 20, 0.1, 1000
_FAR_S = 7 * 86_400


def without_strays(file: Export, time_s: Floats, slack_s: float = 0, what: str = "Rows") -> Mask:
    """Return which rows are in sequence. A warning counts the others."""
    kept = in_sequence(time_s, slack_s)
    report_strays(file, kept, what)
    return kept


def without_stray_rows(file: Export, recording: Recording, slack_s: float = 0) -> Recording:
    """Return the recording without its stray rows. A clock that was the first row's moves on."""
    kept = without_strays(file, recording.time_s, slack_s)
    if kept.all():
        return recording
    sound = recording.only(kept)
    if sound.clock is None or kept[0] or recording.time_s[0]:
        return sound
    first_s = sound.time_s[0]
    return replace(
        sound, time_s=sound.time_s - first_s, clock=sound.clock + timedelta(seconds=first_s)
    )


def report_strays(file: Export, kept: Mask, what: str = "Rows") -> None:
    if count := len(kept) - np.count_nonzero(kept):
        file.warnings.append(f"{what} whose time does not fit the others were left out: {count}.")


def in_sequence(time_s: Floats, slack_s: float = 0) -> Mask:
    """Return all rows but short runs without which time steps back by at most `slack_s`, and those
    at either end that lie further off than a week and than twice what the others span.

    Where these are many, the fault is of another kind, and all are kept.
    """
    kept, most = np.ones(len(time_s), bool), int(_MOST_SHARE * len(time_s))
    if not most:
        return kept
    backs = where(lambda earlier, later: later < earlier - slack_s, time_s[:-1], time_s[1:])
    if len(backs) <= _MOST_RUNS:
        for row in backs.tolist():
            if kept[row] and kept[row + 1]:
                kept[_shorter_side(time_s, row, slack_s)] = False
    kept[_far_ends(time_s, kept, min(most, _MOST_RUNNING))] = False
    return kept if len(kept) - np.count_nonzero(kept) <= most else np.ones(len(kept), bool)


def _shorter_side(time_s: Floats, row: int, slack_s: float) -> slice:
    """Return the fewer rows that explain a step back: late ones up to `row`, or early ones after it."""
    before, after = time_s[row::-1][: _MOST_RUNNING + 1], time_s[row + 1 :][: _MOST_RUNNING + 1]
    late = int(np.cumprod(before > after[0] + slack_s).sum())
    early = int(np.cumprod(after < before[0] - slack_s).sum())
    if min(late, early) > _MOST_RUNNING:
        return slice(0)
    return slice(row + 1, row + 1 + early) if early <= late else slice(row + 1 - late, row + 1)


def _far_ends(time_s: Floats, kept: Mask, most: int) -> list[int]:
    reach = min(len(kept), 5 * _MOST_RUNNING)
    firsts = np.flatnonzero(kept[:reach])[: most + 1]
    lasts = (len(kept) - 1 - np.flatnonzero(kept[::-1][:reach]))[: most + 1]
    if not len(firsts) or not len(lasts):
        return []
    far_s = max(_FAR_S, 2 * (time_s[lasts[-1]] - time_s[firsts[-1]]))
    rows: list[int] = []
    for end in (firsts, lasts):
        jumps = np.flatnonzero(np.abs(np.diff(time_s[end])) > far_s)
        if len(jumps):
            rows += end[: jumps[-1] + 1].tolist()
    return rows
