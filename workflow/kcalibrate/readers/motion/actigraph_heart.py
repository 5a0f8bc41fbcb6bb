"""What a gt3x file logged from a chest strap.

ActiGraph's description only names these records. One holds the heart rate in a byte; the other is
read as Bluetooth's Heart Rate Measurement: flags, the rate, perhaps energy, then beat intervals.
"""

from datetime import datetime

import numpy as np

from kcalibrate.readers.motion.actigraph_log import Log
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export

_BPM, _ANT, _BLUETOOTH = 4, 11, 14
_WIDE_RATE, _HAS_ENERGY, _HAS_INTERVALS = 1, 8, 16
_TICKS_PER_S = 1024
_MOST_LAG_S, _LOST_BEAT_S = 2.0, 0.25


def heart_recordings(file: Export, log: Log, span_s: range, clock: datetime) -> list[Recording]:
    """Return the strap's beats and heart rate, within the seconds that the acceleration spans."""
    rates: dict[int, int] = {}
    beats: list[tuple[int, float]] = []
    for second, payload in log.payloads(_BLUETOOTH):
        if second in span_s and len(payload) > 1:
            rates[second - span_s.start], intervals_s = _measurement(payload)
            beats += [(second - span_s.start, interval_s) for interval_s in intervals_s]
    for second, payload in log.payloads(_BPM):
        if second in span_s and len(payload) == 1:
            rates[second - span_s.start] = payload[0]
    if not beats and any(log.payloads(_ANT)):
        file.warnings.append("The beat intervals of an ANT+ strap are not read.")
    recordings = [_beats(beats, clock)] if beats else []
    if any(rates.values()):
        time_s, hr_bpm = np.array(sorted(rates.items()), dtype=float).T
        recordings.append(Recording(time_s, {"hr_bpm": hr_bpm}, clock))
    return recordings


def _measurement(payload: bytes) -> tuple[int, list[float]]:
    flags = payload[0]
    rate_end = 3 if flags & _WIDE_RATE else 2
    energy_end = rate_end + 2 if flags & _HAS_ENERGY else rate_end
    rest = payload[energy_end:] if flags & _HAS_INTERVALS else b""
    ticks = np.frombuffer(rest, "<u2", len(rest) // 2)
    return int.from_bytes(payload[1:rate_end], "little"), (ticks[ticks > 0] / _TICKS_PER_S).tolist()


def _beats(beats: list[tuple[int, float]], clock: datetime) -> Recording:
    """Return beats that each follow the last, but stay near the second in which they were logged."""
    rows, last_s = [], -np.inf
    for second, interval_s in sorted(beats, key=lambda beat: beat[0]):
        if last_s + interval_s < second - _MOST_LAG_S - _LOST_BEAT_S:
            last_s = second
        end_s = min(max(last_s + interval_s, second - _MOST_LAG_S), second + _MOST_LAG_S)
        end_s = max(end_s, last_s + 1e-3)
        rows.append((last_s, end_s, 1000 * interval_s))
        last_s = end_s
    start_s, ends_s, ibi_ms = np.array(rows).T
    sampling = Sampling(kind="irregular")
    return Recording(ends_s, {"ibi_ms": ibi_ms}, clock, sampling, intervals_s=(start_s, ends_s))
