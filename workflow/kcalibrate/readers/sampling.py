"""From a recording's rows to signals: which time each row covers, and which values are none."""

from dataclasses import replace

import numpy as np

from kcalibrate.arrays import Floats, Mask
from kcalibrate.errors import InputError
from kcalibrate.readers.layout import AXES, Layout
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.signal import ACCELERATION, TOLERANCE_S, Signal

MAX_GAP_S = 20.0
SLOWEST_SPARSE_STEP_S = 60.0
# Open intervals outside which a value is a device's way of saying "no reading".
POSSIBLE = {
    "hr_bpm": (0, np.inf),
    "breathing_rate_per_min": (0, np.inf),
    "ibi_ms": (0, np.inf),
}


def to_signals(
    recording: Recording, layout: Layout, place: object
) -> tuple[dict[str, Signal], tuple[float, float]]:
    """The recording's signals that hold any value, and the span of its rows."""
    time_s, channels = recording.time_s, dict(recording.channels)
    if f"{AXES[0]}_g" in channels:
        channels[ACCELERATION] = np.column_stack([channels.pop(f"{axis}_g") for axis in AXES])
    has_axes = ACCELERATION in channels
    rows = _cover(time_s, layout, jitter=has_axes)
    signals = {}
    for name, values in channels.items():
        filled = np.isfinite(values.reshape(len(values), -1).sum(axis=1))
        if _is_sparse(time_s, filled):
            own = layout.model_copy(update={"rate_hz": None})
            signal = _cover(time_s[filled], own, jitter=name == ACCELERATION)
            signal = replace(signal, values=values[filled])
        else:
            signal = replace(rows, values=values).take(filled)
        if name == ACCELERATION and signal.rate_hz is None:
            raise InputError(
                place,
                "the acceleration's times repeat or come at no steady rate",
                "Export times with their fractions of a second, or give rate_hz in the layout.",
            )
        signal = signal.take(_possible(name, signal.values) & (signal.end_s > signal.start_s))
        if len(signal):
            signals[name] = signal
    return signals, (rows.start_s[0], rows.end_s[-1])


def regular_rate_hz(time_s: Floats, tolerance: float, share: float = 0.9) -> float | None:
    """The sample rate, if `share` of the steps are within `tolerance` of the usual one."""
    steps = np.diff(time_s)
    usual = np.median(steps)
    single = np.abs(steps - usual) <= tolerance * usual + TOLERANCE_S
    if usual <= 0 or not single.any() or single.mean() < share:
        return None
    rate_hz = float(1 / steps[single].mean())
    step_s = float(f"{1 / rate_hz:.3g}")
    for nominal in (float(f"{rate_hz:.3g}"), 1 / step_s):  # undo the rounding of the stamps
        if abs(nominal / rate_hz - 1) < 1e-4:
            return nominal
    return rate_hz


def _cover(time_s: Floats, layout: Layout, *, jitter: bool) -> Signal:
    """The time that each row covers, as a signal whose values are yet to be set."""
    steps = np.diff(time_s)
    rate_hz = layout.rate_hz
    if rate_hz is None and layout.sampling == "regular":
        rate_hz = regular_rate_hz(time_s, tolerance=0.5, share=0)
    elif rate_hz is None and layout.sampling is None:
        rate_hz = regular_rate_hz(time_s, tolerance=0.5 if jitter else 0.02)
    if rate_hz:
        follows = np.append(steps * rate_hz <= 1.5 + TOLERANCE_S, False)
        return Signal(
            time_s, np.where(follows, np.roll(time_s, -1), time_s + 1 / rate_hz), time_s, rate_hz
        )
    # A breath is stamped at its end and covers the time since the one before. The length of the
    # first, and of one after a gap, is unknown. Breaths with one stamp share its time equally.
    stamps, first, which, count = np.unique(
        time_s, return_index=True, return_inverse=True, return_counts=True
    )
    lengths = np.diff(stamps, prepend=stamps[0])
    lengths[lengths > (layout.max_gap_s or max(MAX_GAP_S, 2.5 * np.median(steps)))] = 0
    length = (lengths / count)[which]
    end_s = time_s - length * ((first + count - 1)[which] - np.arange(len(time_s)))
    return Signal(end_s - length, end_s, time_s, None)


def _is_sparse(time_s: Floats, filled: Mask) -> bool:
    """Whether a channel is slower than the file's rows, rather than full of holes."""
    rows = np.flatnonzero(filled)
    return bool(
        len(rows) >= 5
        and np.mean(np.diff(rows) > 1) > 0.9
        and np.median(np.diff(time_s[rows])) <= SLOWEST_SPARSE_STEP_S
    )


def _possible(name: str, values: Floats) -> Mask:
    if name == ACCELERATION:  # no sensor at rest on Earth reads 0, 0, 0 twice running
        zero = np.count_nonzero(values, axis=1) == 0
        return ~(zero & (np.append(zero[1:], False) | np.append(False, zero[:-1])))
    low, high = POSSIBLE.get(name, (-np.inf, np.inf))
    return (values > low) & (values < high)
