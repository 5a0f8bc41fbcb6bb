"""The VO2 Master app's table: `Name[unit]` columns, and 0 for no reading.

`Time[s]` begins again when the app is restarted, so a column of clock times is preferred.
"""

import numpy as np

from kcalibrate.quantities.channels import conversion
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import Label, label, twin_warning

_CHANNELS = {"vo2": "vo2", "vco2": "vco2", "hr": "hr", "rr": "ibi"}
_CHANNELS |= {"rf": "breathing_rate", "ve": "ventilation"}
_SECONDS, _CLOCK = Label("time", "s"), Label("time", "")


def _is_header(cells: list[str]) -> bool:
    labels = set(map(label, cells))
    return _SECONDS in labels and bool(labels & {Label("time", "hh:mm:ss"), Label("rf", "bpm")})


def find_table(file: Export) -> Table | None:
    return file.find(_is_header)


def read(file: Export, table: Table) -> list[Recording]:
    labels = [label(cell) for cell in table.cells]
    columns, factors = {"seconds": labels.index(_SECONDS)}, {}
    for i, (name, unit) in enumerate(labels):
        how = conversion(_CHANNELS[name], unit) if name in _CHANNELS else None
        if how and how.signal not in columns:
            columns[how.signal], factors[how.signal] = i, how.factor
        elif how:
            file.warnings.append(twin_warning(how.signal, columns[how.signal]))
    body = read_body(
        file, table, columns, {"clock": labels.index(_CLOCK)} if _CLOCK in labels else {}
    )
    if np.isnan(body.numbers["seconds"]).any():
        raise file.fault("a row has no time")
    time_s, clock = body.numbers["seconds"], None
    if body.texts:
        time_s, clock = body.clocks("clock", file, file.timezone)
    channels = {
        name: np.where(body.numbers[name] > 0, body.numbers[name] * factor, np.nan)
        for name, factor in factors.items()
    }
    mass_kg = None
    if "vo2_ml_min" in channels and "vo2_ml_min_kg" in channels:
        # Per kilogram is worked out later, from the participants sheet.
        ratios = channels["vo2_ml_min"] / channels.pop("vo2_ml_min_kg")
        mass_kg = round(float(np.nanmedian(ratios)), 1) if np.isfinite(ratios).any() else None
    return [Recording(time_s, channels, clock, mass_kg=mass_kg)]
