"""The Polar Sensor Logger app: a file for each of acceleration, ECG, heart rate and intervals.

The phone's times jitter. Where the sensor has its own, those space the rows, from the phone's first.
"""

from datetime import timedelta

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quantities.channels import conversion
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import Label, label, position
from kcalibrate.readers.vendors.stamps import advancing
from kcalibrate.readers.vendors.strays import without_strays

_CHANNELS = {"x": "acc_x", "y": "acc_y", "z": "acc_z", "ecg": "ecg", "hr": "hr"}
_CHANNELS |= {"rrinterval": "ibi", "ppinterval": "ibi"}
_PHONE = ("phonetimestamp", "phonedatarxtimestamp")
_SENSOR = Label("sensortimestamp", "ns")
_JITTER_S = 2.0


def find_table(file: Export) -> Table | None:
    return file.find(lambda cells: len(cells) > 1 and position(cells, *_PHONE) is not None)


def read(file: Export, table: Table) -> list[Recording]:
    labels = [label(cell) for cell in table.cells]
    by_column = {
        i: how
        for i, (name, unit) in enumerate(labels)
        # Acceleration is in mg; G is a magnetometer's gauss.
        if name in _CHANNELS and unit != "g" and (how := conversion(_CHANNELS[name], unit))
    }
    signals = {how.signal: i for i, how in by_column.items()}
    axes = sum(name.startswith("acc_") for name in signals)
    if not signals or axes in (1, 2):
        raise UnsupportedError("the file has no acceleration, ECG, heart rate or beat intervals")
    by_sensor = _SENSOR in labels and (axes or "ecg_mv" in signals)
    numeric = signals | ({"sensor": labels.index(_SENSOR)} if by_sensor else {})
    body = read_body(file, table, numeric, {"phone": position(table.cells, *_PHONE) or 0})
    phone_s, clock = body.clocks("phone", file, file.timezone)
    time_s = phone_s
    if by_sensor:
        sensor_s = np.round((body.numbers["sensor"] - body.numbers["sensor"][0]) / 1e9, 6)
        if np.isnan(sensor_s).any():
            raise file.fault("a row has no sensor time")
        if abs(apart_s := sensor_s[-1] - time_s[-1]) > _JITTER_S:
            file.warnings.append(
                f"By the end the sensor's clock is {apart_s:+.0f} s off the phone's."
            )
        time_s = sensor_s
    sampling = Sampling(kind="regular") if by_sensor else Sampling()
    if "ibi_ms" in signals and not by_sensor:
        sampling = Sampling(kind="irregular")
    kept = without_strays(file, time_s, _JITTER_S)
    time_s = _in_order(time_s[kept]) if "ibi_ms" in signals else time_s[kept]
    if not kept[0]:
        time_s, clock = time_s - time_s[0], clock + timedelta(seconds=phone_s[kept][0])
    rows = advancing(file, time_s, _JITTER_S, repeats=not by_sensor)
    channels = {
        name: body.numbers[name][kept][rows] * by_column[i].factor for name, i in signals.items()
    }
    return [Recording(time_s[rows], channels, clock, sampling)]


def _in_order(time_s: Floats) -> Floats:
    """Return the times with each beat whose stamp steps back a little just after the one before."""
    behind_s = np.maximum.accumulate(time_s) - time_s
    if behind_s.max() > _JITTER_S:
        return time_s
    time_s = time_s.copy()
    for row in np.flatnonzero(behind_s):
        time_s[row] = time_s[row - 1] + 1e-6
    return np.maximum.accumulate(time_s)
