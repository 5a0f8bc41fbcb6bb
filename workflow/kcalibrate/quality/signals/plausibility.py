"""The units, range and gaps of one device's signals."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.storage.chunks import pieces, where
from kcalibrate.cohort.sessions.session import Device, FileFacts
from kcalibrate.quality.signals.sensors import about
from kcalibrate.quality.signals.series import Summary, grid, means, runs, span_s
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.readers.recording import IDLE
from kcalibrate.readers.sampling import share_by_second
from kcalibrate.record.flags import Flag
from kcalibrate.signals.signal import ACCELERATION, Signal
from kcalibrate.tables.elapsed import DAY_S

CLIPPED = "clipped_share"
_GRAVITY_G = {1000: "mg, but read as g", 9.81: "m/s², but read as g", 0.102: "g, but read as m/s²"}
_GRAVITY_G |= {0.001: "g, but read as mg"}
_MOST_GAPS, _MOST_ODD, _MOST_CLIPPED, _MOST_IDLE = 0.1, 0.01, 0.001, 0.01  # shares of the time
_FEWEST_READINGS, _SLOWEST_READINGS_S = 20, 900
_LEAST_RANGE_G, _STILL = 1.9, 0.03


def device_findings(device: Device, summary: Summary, files: Sequence[FileFacts]) -> Iterator[Flag]:
    recorded_s = _recorded_s(files)
    yield from _unit_findings(device)
    for name, signal in device.items():
        covered_s = (signal.stretches.end_s - signal.stretches.start_s).sum()
        lost = 1 - covered_s / recorded_s if recorded_s else 0
        whole = "the recording"
        if name in ("hr_bpm", "ibi_ms") and summary.movement and recorded_s > DAY_S:
            lost, whole = _lost_while_moving(signal, summary.movement), "the time in movement"
        if name in QUANTITIES and QUANTITIES[name].gaps_are_flagged and lost > _MOST_GAPS:
            if _is_read_at_intervals(signal):
                continue
            text = f"{QUANTITIES[name].label}: {lost:.0%} of {whole} is missing."
            yield Flag("gaps", text, lost).about(name)
    if summary.heart_rate:
        hr, (low, high) = summary.heart_rate.values, QUANTITIES["hr_bpm"].plausible
        is_odd = (hr < low) | (hr > high)
        if _MOST_ODD < (odd := float(is_odd.mean())) < 0.5:
            text = f"{odd:.0%} of the heart rates are outside {low} to {high} beats/min."
            first, after = runs(is_odd).T
            starts_s, ends_s = (
                summary.heart_rate.start_s[first],
                summary.heart_rate.end_s[after - 1],
            )
            stretches = tuple(zip(starts_s.tolist(), ends_s.tolist(), strict=True))
            flag = Flag("values", text, odd, columns=("hr_bpm",), stretches=stretches)
            yield flag.during(starts_s[0], ends_s[-1])
    if ACCELERATION in device:
        yield from about(ACCELERATION, _acceleration_findings(device, summary))


def _is_read_at_intervals(signal: Signal) -> bool:
    """Whether a device takes a single reading every few minutes, as watches do of heart rate."""
    stretches = signal.stretches
    if len(stretches) < _FEWEST_READINGS or np.median(np.diff(signal.edges)) > 1:
        return False
    return bool(np.median(np.diff(stretches.start_s)) <= _SLOWEST_READINGS_S)


def _unit_findings(device: Device) -> Iterator[Flag]:
    """Find doubtful units, or swapped channels: breathing is never faster than the heart."""
    if "hr_bpm" in device and "breathing_rate_per_min" in device:
        hr, breaths = (np.median(device[n].values) for n in ("hr_bpm", "breathing_rate_per_min"))
        if breaths > hr > 4:
            text = f"The median heart rate is {hr:.0f}, and the breathing rate {breaths:.0f}."
            yield Flag("channels", f"{text} Are the two swapped?", hr).about(
                "hr_bpm", "breathing_rate_per_min"
            )
            return
    for name, signal in device.items():
        yield from doubtful_unit(name, signal.values)


def doubtful_unit(name: str, values: Floats) -> Iterator[Flag]:
    quantity = quantity_of(name)
    if quantity and quantity.usual_median and len(values):
        low, high, below, above = quantity.usual_median
        median = float(np.median(values))
        if (0 < median < low) or median > high:
            guess = below if median < low else above
            text = f"The median of {name} is {median:.4g} {quantity.unit}. Is the file in {guess}?"
            yield Flag("units", text, median).about(name)


def clipped_share(acc: Signal, range_g: float | None) -> Signal:
    """Return each second's share of clipped samples: at the range, or many at one extreme."""
    clipped, least_g = np.zeros(len(acc), bool), 0.99 * range_g if range_g else _LEAST_RANGE_G
    ends = np.array(
        [(acc.values[r].min(axis=0), acc.values[r].max(axis=0)) for r in pieces(len(acc))]
    )
    for values, low, high in zip(
        acc.values.T, ends[:, 0].min(axis=0), ends[:, 1].max(axis=0), strict=True
    ):
        extremes = [end_g for end_g in {low, high} if abs(end_g) >= least_g]
        if range_g and extremes:
            clipped[where(lambda acc_g: np.abs(acc_g) >= least_g, values)] = True
        elif low < high:
            for extreme in extremes:
                reached = where(partial(np.equal, extreme), values)
                clipped[reached] |= _is_a_ceiling(values, reached, extreme)
    return share_by_second(acc, clipped)


def _is_a_ceiling(values: Floats, reached: Ints, extreme: float) -> bool:
    """Whether samples stay at an extreme or, if too slow for that, mostly reach it when near."""
    if np.count_nonzero(np.diff(reached) == 1) >= 5:
        return True
    if len(reached) < 20:
        return False
    near = where(lambda acc_g: acc_g / extreme > 0.95, values)
    return len(reached) > len(near) / 2


def _recorded_s(files: Sequence[FileFacts]) -> float:
    """The time that any of a device's files spans."""
    total_s, reached_s = 0.0, -np.inf
    for start_s, end_s in sorted(file.span_s for file in files):
        total_s += max(0, end_s - max(start_s, reached_s))
        reached_s = max(reached_s, end_s)
    return total_s


def _lost_while_moving(heart: Signal, movement: Signal) -> float:
    """Return the share of moving minutes without heart rate. A belt that is off lies still."""
    edges_s = grid(*span_s(movement), 60)
    moving = means(movement, edges_s) > _STILL  # in g or in counts
    return float(np.isnan(means(heart, edges_s))[moving].mean()) if moving.any() else 0.0


def _acceleration_findings(device: Device, summary: Summary) -> Iterator[Flag]:
    assert summary.mean_g is not None and summary.variance_g2 is not None
    size_g = float(np.median(np.linalg.norm(summary.mean_g.values, axis=1)))
    if not 0.5 <= size_g <= 3:
        guesses = [guess for g, guess in _GRAVITY_G.items() if 0.6 < size_g / g < 1.6]
        guess = "Check its unit, and that it has gravity."
        if guesses:
            guess = f"Is the file in {guesses[0]}?"
        yield Flag("units", f"Gravity reads {size_g:.3g} g. {guess}", size_g)
    elif (most_g := float(np.abs(summary.mean_g.values).max())) > 7:
        text = f"An axis stays at {most_g:.3g} g for a second, which no movement does."
        yield Flag("values", text, most_g)
    if (share := float(device[CLIPPED].values.mean())) > _MOST_CLIPPED:
        text = f"{share:.1%} of the samples are at the end of the sensor's range."
        yield Flag("clipping", text, share)
    if IDLE in device:
        share, cause = float(device[IDLE].values.mean()), "the sensor slept"
    else:
        frozen = summary.variance_g2.sum(axis=1) < 1e-12
        is_idle = np.convolve(frozen, np.ones(10), "same") > 9.5
        share, cause = float(is_idle.mean()), "the values never change, as in idle sleep"
    if share > _MOST_IDLE:
        text = f"For {share:.0%} of the recording {cause}. That time counts as perfectly still."
        yield Flag("idle_sleep", text, share)
