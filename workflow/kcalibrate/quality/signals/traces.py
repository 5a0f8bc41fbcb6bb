"""Signals reduced to small outlines, for the timelines of the report."""

from collections.abc import Iterator, Mapping

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.storage.stage import Columns
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.quality.signals.plausibility import CLIPPED
from kcalibrate.quality.signals.series import Summary
from kcalibrate.signals.signal import ACCELERATION, Signal

WIDTH, HEIGHT = 240, 40  # bins of time, and steps of height
TRACES = Columns(
    "participant", "session", "device", "signal", "start_s", "end_s", "low", "high", "path"
)


def traces(session: Session, summaries: Mapping[str, Summary]) -> Iterator[tuple[object, ...]]:
    """Yield a row of `TRACES` for each signal. Acceleration is shown as its SD in each second."""
    start_s = min(start for start, _ in session.spans.values())
    end_s = max(end for _, end in session.spans.values())
    for label, device in session.devices.items():
        for name, signal in device.items():
            shown = (summaries[label].movement or signal) if name == ACCELERATION else signal
            if name != CLIPPED or shown.values.any():
                who = (session.participant, session.name, label, name)
                yield (*who, start_s, end_s, *outline(shown, start_s, end_s))


def outline(signal: Signal, start_s: float, end_s: float) -> tuple[float, float, str]:
    """The extremes, and an SVG path around each bin's least and greatest. Gaps stay open."""
    edges_s = np.linspace(start_s, end_s, WIDTH + 1)
    firsts = np.searchsorted(signal.end_s, edges_s[:-1], side="right")
    lasts = np.searchsorted(signal.start_s, edges_s[1:])
    bins = np.flatnonzero(lasts > firsts)
    low, high = float(signal.values.min()), float(signal.values.max())
    ends = np.column_stack([firsts[bins], lasts[bins] - 1]).ravel()

    def heights(extreme: np.ufunc) -> Floats:
        values = extreme(extreme.reduceat(signal.values, ends)[::2], signal.values[ends[1::2]])
        shares = (high - values) / (high - low) if high > low else np.full(len(values), 0.5)
        return np.rint(HEIGHT * shares)

    tops, bottoms = heights(np.maximum).astype(int), heights(np.minimum).astype(int)
    parts = []
    for run in np.split(np.arange(len(bins)), np.flatnonzero(np.diff(bins) > 1) + 1):
        if len(run):
            there = "".join(f"1{step:+} " for step in np.diff(tops[run]).tolist())
            back = "".join(f"-1{step:+}" for step in np.diff(bottoms[run][::-1]).tolist())
            down = bottoms[run[-1]] - tops[run[-1]]
            parts.append(f"M{bins[run[0]]} {tops[run[0]]}l{there}1 0 0 {down}-1 0{back}z")
    return low, high, "".join(parts)
