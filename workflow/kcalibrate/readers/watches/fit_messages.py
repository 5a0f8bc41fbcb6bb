"""The messages of a FIT file, through fitdecode."""

import io
import warnings
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from kcalibrate.readers.vendors.export import Export

_EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
_FIRST_DATE_S = 0x10000000  # smaller times count from switching on
_WANTED = {name: name for name in ("record", "hr", "lap", "session", "event", "monitoring")}
_WANTED["monitoring_info"] = "monitoring"  # whose short stamps may count from its own

Fields = dict[str, Any]
Messages = dict[str, list[Fields]]


def read_messages(file: Export) -> Messages:
    """Return the raw values of the fields that the file itself holds, without an app's calories."""
    import fitdecode

    messages: Messages = defaultdict(list)
    source, check = io.BytesIO(file.data), fitdecode.CrcCheck.RAISE
    try:
        with warnings.catch_warnings(action="ignore"):
            for frame in fitdecode.FitReader(source, processor=None, check_crc=check):
                if isinstance(frame, fitdecode.FitDataMessage) and frame.name in _WANTED:
                    stored = filter(_is_stored, reversed(frame.fields))
                    messages[_WANTED[frame.name]].append({f.name: f.raw_value for f in stored})
    except fitdecode.FitEOFError:
        file.warnings.append("The file is cut short. What it holds was read, without a checksum.")
    except MemoryError:
        raise
    except Exception:  # fitdecode raises many kinds on damage
        raise file.fault("the FIT file is damaged") from None
    return messages


def _is_stored(field: Any) -> bool:
    if not field.field_def:
        return bool(field.name == "timestamp")
    return not (field.field_def.is_dev and "calories" in str(field.name))


def number(message: Fields, name: str) -> float:
    """Return a field's value, or NaN. Raises TypeError or ValueError if it is no number."""
    return np.nan if message.get(name) is None else float(message[name])


def listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, tuple | bytes) else [value]


def clock_at(stamp_s: float) -> datetime | None:
    return _EPOCH + timedelta(seconds=stamp_s) if _FIRST_DATE_S <= stamp_s < 2**32 else None
