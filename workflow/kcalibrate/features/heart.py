"""Features of the heart, epoch by epoch."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.features.context import Context, Feature
from kcalibrate.signals import beats
from kcalibrate.signals.averaging import Measure, summarise
from kcalibrate.signals.signal import TOLERANCE_S, Signal

_BEATS = ("ibi_ms", "ecg_mv")
_NEEDS = "beat intervals (ibi or ecg)"


def all_beats(context: Context) -> Signal:
    if "ibi_ms" in context.device:
        return context.device["ibi_ms"]
    return context.once("beats", lambda: beats.from_ecg(context.device["ecg_mv"]))


def clean_beats(context: Context) -> Signal:
    """Return the beats without artefacts, and add to the person's totals of beats."""

    def clean() -> Signal:
        every_beat = all_beats(context)
        wrong = beats.artefacts(every_beat)
        for name, count in {"beats": len(every_beat), "beats_removed": wrong.sum()}.items():
            before = context.person.derived.get(name)
            so_far = before if isinstance(before, float) else 0
            context.person.derived[name] = so_far + float(count)
        return every_beat.take(~wrong)

    return context.once("clean beats", clean)


def _heart_rate(context: Context) -> Measure:
    if "hr_bpm" in context.device:
        return context.mean("hr_bpm")
    return context.mean(context.once("beat rate", lambda: beats.heart_rate(clean_beats(context))))


def _variability(summary: Callable[[Signal], float], shortest_s: float = 0) -> Feature:
    def compute(context: Context) -> Measure:
        signal = clean_beats(context)
        lengths_ms = 1000 * (signal.end_s - signal.start_s)
        if len(signal) and abs(np.median(lengths_ms / signal.values) - 1) > 0.05:
            raise UnsupportedError("the intervals are not given beat by beat")
        if np.min(context.end_s - context.start_s) < shortest_s - TOLERANCE_S:
            raise UnsupportedError(f"a spectrum needs epochs of at least {shortest_s:g} s")
        return summarise(signal, context.start_s, context.end_s, summary)

    return Feature(_BEATS, compute, _NEEDS)


def _artefact_count(context: Context) -> Measure:
    every_beat = all_beats(context)
    wrong = context.once(
        "artefacts", lambda: replace(every_beat, values=beats.artefacts(every_beat).astype(float))
    )
    return summarise(wrong, context.start_s, context.end_s, lambda part: float(part.values.sum()))


def _power(band: str) -> Callable[[Signal], float]:
    return lambda epoch: beats.band_power_ms2(epoch, beats.BANDS_HZ[band])


FEATURES = {
    "hr_bpm": Feature(("hr_bpm", *_BEATS), _heart_rate, "heart rate (hr, ibi or ecg)"),
    "rmssd_ms": _variability(beats.rmssd_ms),
    "lf_ms2": _variability(_power("lf"), 60),
    "hf_ms2": _variability(_power("hf"), 60),
    "lf_hf_ratio": _variability(lambda e: _power("lf")(e) / (_power("hf")(e) or np.nan), 60),
    "artefact_beats": Feature(_BEATS, _artefact_count, _NEEDS),
}
