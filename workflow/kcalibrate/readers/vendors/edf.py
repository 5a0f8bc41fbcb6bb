"""EDF and EDF+, through edfio: acceleration, ECG, heart rate and beat intervals, by their labels."""

import re
import warnings
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.quantities.channels import conversion
from kcalibrate.readers.clock import Clock
from kcalibrate.readers.layout import AXES
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import stated_offset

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
    offset = stated_offset(zone[1].decode()) if zone else None
    if len({stored[axis].rate_hz if axis in stored else None for axis in AXES}) > 1:
        file.warnings.append("Acceleration was left out: it lacks three axes at one rate.")
        stored = {name: channel for name, channel in stored.items() if name not in AXES}
    by_rate: dict[float, dict[str, Floats]] = {}
    recordings, range_g = [], None
    for name, (values, unit, rate_hz, top) in stored.items():
        if not (how := conversion(name, unit)):
            file.warnings.append(f"The channel for {name} was left out: its unit is not known.")
        elif name == "ibi":  # 0 but at a beat
            beats = np.flatnonzero(values * how.factor > 1)
            channels = {how.signal: values[beats] * how.factor}
            recordings.append(
                Recording(beats / rate_hz, channels, clock, Sampling(kind="irregular"))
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


def _channels(file: Export) -> tuple[dict[str, _Channel], Clock]:
    import edfio

    channels: dict[str, _Channel] = {}
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            edf = edfio.read_edf(file.data, header_encoding="latin-1")
            for name, pattern in _LABELS.items():
                for signal in edf.signals:
                    if name not in channels and re.fullmatch(pattern, signal.label, re.IGNORECASE):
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
