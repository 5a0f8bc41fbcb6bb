"""Heart rate from Garmin's FIT, through fitdecode. Times are in UTC.

A strap that stored its beats, as for swimming, gives them in `hr` messages instead of records.
"""

import io
import warnings
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import advancing

_EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
_FIRST_DATE_S = 0x10000000  # smaller times count from switching on
_MOST_STEP_BACK_S = 60
_TICKS_PER_S, _TICK_BITS = 1024, 12

Fields = dict[str, Any]


def recognises(file: Export) -> bool:
    return file.head[8:12] == b".FIT"


def read(file: Export) -> list[Recording]:
    messages = _messages(file)
    try:
        rows = [
            (float(record["timestamp"]), float(record.get("heart_rate") or "nan"))
            for record in messages["record"]
            if record.get("timestamp")
        ]
        if sum(hr > 0 for _, hr in rows) <= len(rows) / 2:
            rows = list(_stored_beats(messages["hr"])) or rows
    except (TypeError, ValueError):
        raise file.fault("the FIT file has a time or a heart rate that is no number") from None
    if not rows:
        raise UnsupportedError("the file has no records")
    stamps_s, hr_bpm = np.array(rows).T
    # One second may be spread over several records, of which one has the heart rate.
    same = stamps_s[1:] == stamps_s[:-1]
    hr_bpm[:-1] = np.where(same & np.isnan(hr_bpm[:-1]), hr_bpm[1:], hr_bpm[:-1])
    kept = advancing(file, stamps_s, _MOST_STEP_BACK_S)
    dated = _FIRST_DATE_S <= stamps_s[0] < 2**32
    clock = _EPOCH + timedelta(seconds=stamps_s[0]) if dated else None
    return [Recording(stamps_s[kept] - stamps_s[0], {"hr_bpm": hr_bpm[kept]}, clock)]


def _messages(file: Export) -> dict[str, list[Fields]]:
    """The raw values of the fields that the file itself holds."""
    import fitdecode

    messages: dict[str, list[Fields]] = {"record": [], "hr": []}
    source, check = io.BytesIO(file.data), fitdecode.CrcCheck.RAISE
    try:
        with warnings.catch_warnings(action="ignore"):
            for frame in fitdecode.FitReader(source, processor=None, check_crc=check):
                if isinstance(frame, fitdecode.FitDataMessage) and frame.name in messages:
                    stored = [f for f in frame.fields if f.field_def or f.name == "timestamp"]
                    messages[frame.name].append({f.name: f.raw_value for f in reversed(stored)})
    except fitdecode.FitEOFError:
        file.warnings.append("The file is cut short. What it holds was read, without a checksum.")
    except MemoryError:
        raise
    except Exception:  # fitdecode raises many kinds on damage
        raise file.fault("the FIT file is damaged") from None
    return messages


def _stored_beats(messages: list[Fields]) -> Iterator[tuple[float, float]]:
    """A dated message ties the strap's ticks to the clock; the others hold 12 bits of each tick."""
    zero_s, tick = None, 0
    for message in messages:
        rates, ticks = _listed(message.get("filtered_bpm")), _listed(message.get("event_timestamp"))
        if message.get("timestamp") and ticks:
            fraction_s = (message.get("fractional_timestamp") or 0) / 2**15
            zero_s = message["timestamp"] + fraction_s - ticks[0] / _TICKS_PER_S
        packed = int.from_bytes(bytes(_listed(message.get("event_timestamp_12"))), "little")
        for i, rate in enumerate(rates):
            low = packed >> _TICK_BITS * i
            tick = ticks[i] if i < len(ticks) else tick + (low - tick) % 2**_TICK_BITS
            if zero_s is not None and rate:
                yield zero_s + tick / _TICKS_PER_S, float(rate)


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, tuple | bytes) else [value]
