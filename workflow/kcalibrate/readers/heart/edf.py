"""EDF and EDF+, through edfio: acceleration, ECG, heart rate and beat intervals, by their labels."""

import re
import warnings
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.quantities.channels import conversion
from kcalibrate.readers.layout.description import AXES
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.clock import Clock, utc_offset

_LABELS = {
    **{f"acc_{a}": rf"(acc\w*?\W*)?{a}(\W*axis)?|{a}[\W_]*acc\w*" for a in "xyz"},
    "ecg": r"e[ck]g.*",
    "hr": r"hr|heart.?rate|pulse(.?rate)?",
    "ibi": r"hrv|rri?|ibi|r.r.*",
}


class _Channel(NamedTuple):
    values: Floats
    unit: str
    rate_hz: float
    top: float


def recognises(file: Export) -> bool:
    started = re.fullmatch(rb"(\d\d\D\d\d\D\d\d){2}", file.head[168:184].replace(b" ", b"0"))
    return file.head.startswith(b"0       ") and started is not None


def read(file: Export) -> list[Recording]:
    stored, clock = _channels(file)
    zone = re.search(rb"TZ=([+-]\d{4})", file.head[88:168])  # Bittium Faros
    offset = utc_offset(zone[1].decode()) if zone else None
    if len({stored[axis].rate_hz if axis in stored else None for axis in AXES}) > 1:
        file.warnings.append("Acceleration was left out: it lacks three axes at one rate.")
        stored = {name: channel for name, channel in stored.items() if name not in AXES}
    by_rate: dict[float, dict[str, Floats]] = {}
    recordings, range_g = [], None
    for name, (values, unit, rate_hz, top) in stored.items():
        if not (how := conversion(name, unit)):
            file.warnings.append(f"The channel for {name} was left out: its unit is not known.")
        elif name == "ibi":
            time_s, ibi_ms = _beats(file, values * how.factor, rate_hz)
            recordings.append(
                Recording(time_s, {how.signal: ibi_ms}, clock, Sampling(kind="irregular"))
            )
        else:
            by_rate.setdefault(rate_hz, {})[how.signal] = values * how.factor
            range_g = top * how.factor if name in AXES else range_g
    for rate_hz, channels in by_rate.items():
        if 0 < sum(f"{axis}_g" in channels for axis in AXES) < len(AXES):
            raise file.fault("the axes of acceleration are not in known units")
        time_s = np.arange(len(next(iter(channels.values())))) / rate_hz
        recordings.append(
            Recording(
                time_s, channels, clock, Sampling(rate_hz), utc_offset=offset, range_g=range_g
            )
        )
    if not recordings:
        raise UnsupportedError("the file has no acceleration, ECG, heart rate or beat intervals")
    return recordings


def _beats(file: Export, ibi_ms: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Return beats' times and intervals. The channel is 0 but at a beat, or holds each until the next."""
    rows = np.flatnonzero(ibi_ms > 1)
    if len(rows) > 2 and np.mean(np.diff(rows) == 1) > 0.9:
        file.warnings.append(
            "The beat intervals are stored at a fixed rate. Beats were rebuilt from them, so their "
            "variability is only approximate."
        )
        shares = np.divide(1000 / rate_hz, ibi_ms, out=np.zeros(len(ibi_ms)), where=ibi_ms > 100)
        beats = np.append(0, np.cumsum(shares))
        limits.refuse_more_samples(int(beats[-1]), file.path)
        counted = np.arange(0.5, beats[-1])
        places = np.interp(counted, beats, np.arange(len(beats)))
        return places / rate_hz, ibi_ms[np.searchsorted(beats, counted) - 1]
    return rows / rate_hz, ibi_ms[rows]


def _chosen(file: Export, name: str, signals: Sequence[Any]) -> Any:
    """Return the first signal whose label fits, best with a known unit. Hexoskin numbers its labels."""
    labels = (re.sub(r"^\d+:", "", signal.label) for signal in signals)
    fitting = [i for i, text in enumerate(labels) if re.fullmatch(_LABELS[name], text, re.I)]
    usable = [i for i in fitting if conversion(name, signals[i].physical_dimension)]
    if len(usable) > 1:
        file.warnings.append(f"Several channels give {name}. Channel {usable[0] + 1} was read.")
    return signals[(usable or fitting)[0]] if fitting else None


def _channels(file: Export) -> tuple[dict[str, _Channel], Clock]:
    import edfio

    channels: dict[str, _Channel] = {}
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            edf = edfio.read_edf(file.data, header_encoding="latin-1")
            for name in _LABELS:
                if (signal := _chosen(file, name, edf.signals)) is not None:
                    channels[name] = _channel(signal)
            continuous, began = edf.is_continuous, edf.starttime
            try:
                clock: Clock = datetime.combine(edf.startdate, began)
            except edfio.AnonymizedDateError:
                clock = timedelta(hours=began.hour, minutes=began.minute, seconds=began.second)
    except MemoryError:
        raise
    except Exception:  # edfio raises many kinds, and may quote the patient's field
        raise file.fault("the EDF file is damaged") from None
    if not all(0 < c.rate_hz < 1e6 and np.isfinite(c.values).all() for c in channels.values()):
        raise file.fault("a channel of the EDF file has no sample rate or no scale")
    if not continuous:
        cause = "the EDF+ file is discontinuous"
        raise InputError(file.path, cause, "Export each unbroken stretch as a file of its own.")
    messages = [str(warning.message) for warning in caught]
    if any("record" in message and "startdate" not in message for message in messages):
        file.warnings.append(
            "The file is not as long as its header says. Its whole records were read."
        )
    return channels, clock


def _channel(signal: Any) -> _Channel:
    rate_hz, unit = signal.sampling_frequency, signal.physical_dimension
    if signal.digital_min >= signal.digital_max or signal.physical_min == signal.physical_max:
        raise ValueError
    return _Channel(signal.data, unit, rate_hz, abs(signal.physical_max))
