"""What the checks compare between devices: heart rate, movement and oxygen uptake."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.storage.chunks import gather
from kcalibrate.cohort.sessions.session import Device
from kcalibrate.quantities.channels import signals_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.readers.sampling import block_starts, block_sums
from kcalibrate.signals.averaging import as_recorded
from kcalibrate.signals.signal import ACCELERATION, Signal

UPTAKE, ENERGY = signals_of("vo2"), signals_of("ee")
STILL_G = 0.013
_A_CALORIMETER = re.compile("cart|calori|mask|gas|chamber|criterion|reference|gold")


@dataclass(frozen=True)
class Summary:
    """A device's signals in the forms that the checks use. Raw acceleration is read only once."""

    heart_rate: Signal | None
    movement: Signal | None
    uptake: Signal | None
    energy: Signal | None
    mean_g: Signal | None = None  # of each axis, second by second
    variance_g2: Floats | None = None
    still: float = STILL_G  # the most movement of a sensor that nobody wears

    @classmethod
    def of(cls, device: Device) -> Self:
        heart_rate = _first(device, "hr_bpm")
        if heart_rate is None and "ibi_ms" in device:
            beats, (shortest_ms, longest_ms) = device["ibi_ms"], QUANTITIES["ibi_ms"].plausible
            beats = beats.take((beats.values > shortest_ms) & (beats.values < longest_ms))
            heart_rate = replace(beats, values=60_000 / beats.values)
        movement = _first(device, "acc_dynamic_g", "counts")
        summary = cls(heart_rate, movement, _first(device, *UPTAKE), _first(device, *ENERGY))
        if ACCELERATION not in device:
            return summary if "acc_dynamic_g" in device else replace(summary, still=0)
        mean_g, variance_g2 = _moments_by_second(device[ACCELERATION])
        movement = replace(mean_g, values=np.sqrt(variance_g2.sum(axis=1)))
        return replace(summary, movement=movement, mean_g=mean_g, variance_g2=variance_g2)


def calorimeters(devices: Collection[str]) -> list[str]:
    """Of the devices that give energy, the only one, or those that are named as a calorimeter."""
    return [name for name in devices if len(devices) == 1 or _A_CALORIMETER.search(name)]


def means(signal: Signal, edges_s: Floats) -> Floats:
    """The mean between each two edges; NaN where under half of that time is covered."""
    if (values := as_recorded(signal, edges_s[:-1], edges_s[1:])) is not None:
        return values
    # Of two files that follow each other, the earlier's last sample may outlast its place.
    end_s = np.minimum(signal.end_s, np.append(signal.start_s[1:], np.inf))
    lengths_s = end_s - signal.start_s
    current = np.maximum(np.searchsorted(signal.start_s, edges_s, side="right") - 1, 0)
    left_s = np.clip(end_s[current] - edges_s, 0, lengths_s[current])  # of the sample at each edge
    covered_s = np.diff(np.cumsum(lengths_s)[current] - left_s)
    totals = np.diff(
        np.cumsum(lengths_s * signal.values)[current] - left_s * signal.values[current]
    )
    enough = covered_s > 0.499 * np.diff(edges_s)
    return np.divide(totals, covered_s, out=np.full(len(totals), np.nan), where=enough)


def grid(start_s: float, end_s: float, step_s: float) -> Floats:
    """Edges at whole steps of the axis, around this time."""
    return np.arange(np.floor(start_s / step_s), np.ceil(end_s / step_s) + 1) * step_s


def span_s(signal: Signal) -> tuple[float, float]:
    return float(signal.start_s[0]), float(signal.end_s[-1])


def runs(mask: Mask) -> Ints:
    """A row for each run of True: its first index, and the one after its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def shared_grid(first: Signal, second: Signal, step_s: float) -> Floats:
    """Edges around the time that both span; none if there is no such time."""
    starts_s, ends_s = zip(span_s(first), span_s(second), strict=True)
    return grid(max(starts_s), min(ends_s), step_s) if min(ends_s) > max(starts_s) else np.zeros(1)


def correlation(first: Floats, second: Floats) -> float:
    """Return Pearson's r where both series are known; 0 if either does not vary there."""
    both = np.isfinite(first + second)
    first, second = first[both], second[both]
    if len(first) < 3 or min(np.ptp(first), np.ptp(second)) < 1e-6:
        return 0.0
    first, second = first - first.mean(), second - second.mean()
    return float(first @ second / np.sqrt((first @ first) * (second @ second)))


def usual_length_s(signal: Signal) -> float:
    return float(np.median((signal.end_s - signal.start_s)[:5000]))


def vigour(movement: Floats) -> Floats:
    """Movement on a scale on which getting up counts as much as breaking into a run."""
    known = movement[np.isfinite(movement)]
    floor = 0.03 * np.percentile(np.abs(known), 95) if len(known) else 0
    return np.log(np.abs(movement) + (floor or 1))


def _first(device: Device, *names: str) -> Signal | None:
    return next((device[name] for name in names if name in device), None)


def _moments_by_second(acc: Signal) -> tuple[Signal, Floats]:
    """Mean and variance of each axis, by the second, or by threes for a slow sensor."""
    assert acc.rate_hz is not None
    size = max(3, round(acc.rate_hz))
    firsts = block_starts(acc, size)
    counts = np.diff(firsts, append=len(acc))
    mean, square = (block_sums(acc.values, firsts, power) / counts[:, None] for power in (1, 2))
    start_s, end_s = gather(acc.start_s, firsts), gather(acc.end_s, firsts + counts - 1)
    return Signal(start_s, end_s, mean, acc.rate_hz / size), np.maximum(square - mean**2, 0)
