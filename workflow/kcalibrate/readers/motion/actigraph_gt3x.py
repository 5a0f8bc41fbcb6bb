"""ActiGraph's gt3x: a zip of info.txt and log.bin, or of activity.bin in the oldest firmware.

After ActiGraph's GT3X-File-Format and NHANES-GT3X-File-Format. Values are not rounded to three
decimals as in ActiLife's CSV, since ActiLife's counts come from the unrounded ones.
"""

import json
import re
from datetime import datetime, timedelta
from zipfile import ZipFile

import numpy as np

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import InputError
from kcalibrate.base.storage.chunks import Collector, allocate, pieces, piecewise
from kcalibrate.readers.motion.actigraph_heart import heart_recordings
from kcalibrate.readers.motion.actigraph_log import (
    Log,
    Steps,
    read_log,
    read_samples,
    stated_scale,
    unpack_12_bits,
)
from kcalibrate.readers.recording import IDLE, Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.stamps import from_ticks
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.cells import read_decimal
from kcalibrate.tables.clock import utc_offset

_MEMBERS = ("info.txt", "activity.bin", "calibration.json")
_STEPS_PER_G = {"NEO": 341, "CLE": 341, "MRA": 341, "MOS": 256, "TAS": 256}  # by serial number


def recognises(file: Export) -> bool:
    has_samples = "log.bin" in file.members or "activity.bin" in file.members
    return "info.txt" in file.members and has_samples


def read(file: Export) -> list[Recording]:
    with file.archive("gt3x file") as archive:
        members = {name: archive.read(name) for name in _MEMBERS if name in archive.namelist()}
        data = _unpacked(archive, "log.bin") if "log.bin" in archive.namelist() else None
    info_text = members["info.txt"][:9999].decode("latin-1")
    info = dict(re.findall(r"([A-Za-z ]+): *([^\r\n]*)", info_text))
    _refuse_uncalibrated(file, members.get("calibration.json", b"{}"))
    rate_hz, serial = _number(info, "Sample Rate"), info.get("Serial Number", "")
    if rate_hz not in range(1, 1025):
        raise file.fault("info.txt gives no Sample Rate")
    log = None if data is None else read_log(file, data, int(rate_hz))
    scale, channels, heart = _scale(file, info, log), {}, []
    if log:
        seconds, steps, idle = read_samples(file, log, int(rate_hz))
        clock = datetime(1970, 1, 1) + timedelta(seconds=int(seconds[0]))
        time_s = _sample_times(seconds, rate_hz)
        channels[IDLE] = np.repeat(idle, int(rate_hz))
        heart = heart_recordings(file, log, range(seconds[0], seconds[-1] + 1), clock)
    else:
        steps = _read_activity(file, members["activity.bin"])
        clock = from_ticks(file, info.get("Start Date", "").strip())
        time_s = np.arange(len(steps)) / rate_hz
    if serial.startswith("MOS") and info.get("Firmware", "").strip() == "1.6.0":  # turned the axes
        steps = piecewise(lambda piece: piece[:, [1, 0, 2]] * np.array([1, -1, 1], np.int16), steps)
    return [
        Recording(
            time_s,
            {ACCELERATION: piecewise(lambda piece: piece / scale, steps)} | channels,
            clock,
            Sampling(rate_hz),
            utc_offset=utc_offset(info.get("TimeZone", "")),
            range_g=_number(info, "Acceleration Max") or 2048 / scale,
        ),
        *heart,
    ]


def _scale(file: Export, info: dict[str, str], log: Log | None) -> float:
    """Return the steps to the g: as the device logged it, else from info.txt or the serial number."""
    logged, listed = stated_scale(log) if log else None, _number(info, "Acceleration Scale")
    if logged and listed and abs(logged / listed - 1) > 0.01:
        file.warnings.append(
            f"The device logged {logged:g} steps to the g, which was used; info.txt has {listed:g}."
        )
    scale = logged or listed or _STEPS_PER_G.get(info.get("Serial Number", "")[:3], 0)
    if not 1 <= scale < 1e5:
        raise file.fault("info.txt gives no Acceleration Scale")
    return scale


def _sample_times(seconds: Ints, rate_hz: float) -> Floats:
    time_s, within_s = allocate((len(seconds) * int(rate_hz),)), np.arange(rate_hz) / rate_hz
    for part in pieces(len(seconds), 600):
        time_s.reshape(len(seconds), -1)[part] = (seconds[part] - seconds[0])[:, None] + within_s
    return time_s


def _read_activity(file: Export, packed: bytes) -> Steps:
    """Return the steps in activity.bin, which is one run of samples in the order y, x, z."""
    limits.refuse_more_samples(len(packed) * 2 // 9, file.path)
    return unpack_12_bits(np.frombuffer(packed, np.uint8)[None])[0, :, [1, 0, 2]].T


def _unpacked(archive: ZipFile, name: str) -> np.ndarray:
    content = Collector(np.uint8)
    with archive.open(name) as member:
        while block := member.read(4 * limits.MIB):
            content.add(np.frombuffer(block, np.uint8))
    return content.array()


def _number(info: dict[str, str], name: str) -> float:
    return read_decimal(info.get(name, "")) or 0.0


def _refuse_uncalibrated(file: Export, text: bytes) -> None:
    try:
        calibrated = json.loads(text).get("isCalibrated", True)
    except (ValueError, AttributeError, RecursionError):
        raise file.fault("calibration.json is damaged") from None
    if not calibrated:
        cause = "the samples are stored without their calibration"
        raise InputError(file.path, cause, "Export raw CSV from ActiGraph's software.")
