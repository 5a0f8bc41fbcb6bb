"""From a recording's rows to signals: which time each row covers, and which values are none."""

from dataclasses import replace

import numpy as np

from kcalibrate.arrays import Floats, Ints, Mask
from kcalibrate.errors import InputError
from kcalibrate.readers.layout import AXES
from kcalibrate.readers.recording import IDLE, Recording, Sampling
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
    recording: Recording, place: object
) -> tuple[dict[str, Signal], tuple[float, float]]:
    """The recording's signals that hold any value, and the span of its rows."""
    time_s, channels = recording.time_s, dict(recording.channels)
    if f"{AXES[0]}_g" in channels:
        channels[ACCELERATION] = np.column_stack([channels.pop(f"{axis}_g") for axis in AXES])
    has_axes = ACCELERATION in channels
    rows = _cover(time_s, recording.sampling, jitter=has_axes)
    signals = {}
    if IDLE in channels:
        idle, read = channels.pop(IDLE), possible(ACCELERATION, channels[ACCELERATION])
        if read.any():
            signals[IDLE] = share_by_second(_only(rows, read), idle[read])
    for name, values in channels.items():
        filled = np.isfinite(values.reshape(len(values), -1).sum(axis=1))
        if not filled.all() and _is_sparse(time_s, filled):
            own = replace(recording.sampling, rate_hz=None)
            signal = _cover(time_s[filled], own, jitter=name == ACCELERATION)
            signal = replace(signal, values=values[filled])
        else:
            signal = _only(replace(rows, values=values), filled)
        if name == ACCELERATION and signal.rate_hz is None:
            raise InputError(
                place,
                "the acceleration's times repeat or come at no steady rate",
                "Export times with their fractions of a second, or give rate_hz in the layout.",
            )
        signal = _only(signal, possible(name, signal.values) & (signal.end_s > signal.start_s))
        if len(signal):
            signals[name] = signal
    return signals, (rows.start_s[0], rows.end_s[-1])


def block_starts(signal: Signal, size: int) -> Ints:
    """Where blocks of at most `size` samples begin, none of which holds a gap."""
    gaps = np.flatnonzero(signal.start_s[1:] > signal.end_s[:-1] + TOLERANCE_S) + 1
    return np.union1d(np.arange(0, len(signal), size), gaps)


def share_by_second(signal: Signal, marked: Mask) -> Signal:
    """The share of marked samples in each run of about a second of a regular signal."""
    assert signal.rate_hz is not None
    size = max(1, round(signal.rate_hz))
    firsts = block_starts(signal, size)
    counts = np.diff(firsts, append=len(signal))
    shares = np.add.reduceat(marked, firsts, dtype=float) / counts
    ends_s = signal.end_s[firsts + counts - 1]
    return Signal(signal.start_s[firsts], ends_s, shares, signal.rate_hz / size)


def _only(signal: Signal, rows: Mask) -> Signal:
    """Spares a copy of what may be gigabytes."""
    return signal if rows.all() else signal.take(rows)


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


def _cover(time_s: Floats, sampling: Sampling, *, jitter: bool) -> Signal:
    """The time that each row covers, as a signal whose values are yet to be set."""
    steps = np.diff(time_s)
    rate_hz = sampling.rate_hz
    if rate_hz is None and sampling.kind == "regular":
        rate_hz = regular_rate_hz(time_s, tolerance=0.5, share=0)
    elif rate_hz is None and sampling.kind is None:
        rate_hz = regular_rate_hz(time_s, tolerance=0.5 if jitter else 0.02)
    if rate_hz:
        follows = np.append(steps * rate_hz <= 1.5 + TOLERANCE_S, False)
        return Signal(
            time_s, np.where(follows, np.roll(time_s, -1), time_s + 1 / rate_hz), time_s, rate_hz
        )
    # A breath is stamped at its end and covers the time since the one before. The length of
    # one after a gap is unknown, as is the first's without `zero_s`. Breaths with one stamp share
    # its time equally.
    stamps, first, which, count = np.unique(
        time_s, return_index=True, return_inverse=True, return_counts=True
    )
    lengths = np.diff(stamps, prepend=stamps[0])
    usual_gap_s = max(MAX_GAP_S, 2.5 * np.median(steps))
    if sampling.zero_s is not None and 0 < stamps[0] - sampling.zero_s <= usual_gap_s:
        lengths[0] = stamps[0] - sampling.zero_s
    lengths[lengths > (sampling.max_gap_s or usual_gap_s)] = 0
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


def possible(name: str, values: Floats) -> Mask:
    """Which values are readings, and not a device's way of giving none."""
    if name == ACCELERATION:  # no sensor at rest on Earth reads 0, 0, 0 twice running
        zero = np.count_nonzero(values, axis=1) == 0
        zeros = zero & (np.append(zero[1:], False) | np.append(False, zero[:-1]))
        return ~zeros & np.isfinite(values).all(axis=1)
    low, high = POSSIBLE.get(name, (-np.inf, np.inf))
    return (values > low) & (values < high)
