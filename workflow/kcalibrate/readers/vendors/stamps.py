"""Devices' time stamps."""

import re
from datetime import datetime, timedelta

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.storage.chunks import allocate, each_group
from kcalibrate.readers.vendors.export import Export

TICKS_PER_S = 10**7
_MOST_JUMP, _EVEN_SAMPLES = 8, 240  # in samples


def from_ticks(file: Export, ticks: object) -> datetime:
    """Return the time that .NET counts in steps of 100 ns since the year 1."""
    if not re.fullmatch("6[0-9]{17}", str(ticks)):
        raise file.fault("the start is no date")
    return datetime.min + timedelta(microseconds=int(str(ticks)) // 10)


def between_blocks(starts_s: Floats, sizes: Ints, step_s: float, slack_s: float) -> Floats:
    """Return each sample's time, where only a block's first is stamped.

    Samples are spread evenly up to the next block, so that a sensor's true rate shows. A block
    that begins over `slack_s` late follows a gap.
    """
    nominal_s = sizes * step_s
    lasts_s = np.diff(starts_s, append=starts_s[-1] + nominal_s[-1])
    follows = (lasts_s <= nominal_s + slack_s) & (lasts_s > nominal_s / 2)
    steps_s, edges = np.where(follows, lasts_s / sizes, step_s), np.append(0, np.cumsum(sizes))
    time_s = allocate((edges[-1],))

    def fill(blocks: slice) -> None:
        rows = time_s[edges[blocks.start] : edges[blocks.stop]]
        if (sizes[blocks] == (size := sizes[blocks.start])).all():
            by_block = rows.reshape(-1, size)
            np.multiply(steps_s[blocks, None], np.arange(size, dtype=float), out=by_block)
            by_block += starts_s[blocks, None] - starts_s[0]
            return
        rows[:] = np.arange(edges[blocks.start], edges[blocks.stop], dtype=float)
        rows -= np.repeat(edges[blocks].astype(float), sizes[blocks])
        rows *= np.repeat(steps_s[blocks], sizes[blocks])
        rows += np.repeat(starts_s[blocks] - starts_s[0], sizes[blocks])

    each_group(fill, edges[:-1])
    return time_s


def evened(time_s: Floats) -> Floats:
    """Return the times without the small jumps between a sensor's blocks, which are no gaps."""
    steps_s = np.diff(time_s)
    gaps = np.flatnonzero(np.abs(steps_s) > _MOST_JUMP * np.median(steps_s))
    knots = np.unique([*range(0, len(time_s), _EVEN_SAMPLES), *gaps, *gaps + 1, len(time_s) - 1])
    # A knot just before a stretch's end could leave a jump no room to spread.
    ends = np.union1d(gaps, [len(time_s) - 1])
    room = ends[np.searchsorted(ends, knots)] - knots
    knots = knots[(room == 0) | (room > _EVEN_SAMPLES / 4) | np.isin(knots, [0, *gaps + 1])]
    return np.interp(np.arange(len(time_s)), knots, time_s[knots])


def advancing(file: Export, time_s: Floats, most_s: float, *, repeats: bool = False) -> Mask:
    """Return the rows to keep where a clock stalls or steps back by at most `most_s`."""
    reached_s = np.append(-np.inf, np.maximum.accumulate(time_s)[:-1])
    kept = time_s >= reached_s if repeats else time_s > reached_s
    if kept.all() or (reached_s - time_s).max() > most_s:
        return np.ones(len(time_s), bool)  # a larger step is refused with its time
    count = np.count_nonzero(~kept)
    file.warnings.append(f"Rows whose time repeats or steps back were left out: {count}.")
    return kept
