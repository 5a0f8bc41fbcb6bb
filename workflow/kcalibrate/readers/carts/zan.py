"""ZAN's raw test files.

`P=` lines give each channel's number, divisor and name. The numbers hold in every language.
`B` lines are breaths: one leading field, then a whole number for each channel.
"""

import re
from dataclasses import replace

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.carts.breaths import breaths, sound_breaths
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import TOO_FEW_ROWS, Export
from kcalibrate.readers.vendors.labels import body_mass_kg, header_start
from kcalibrate.readers.vendors.sections import has_sections, read_sections, values
from kcalibrate.tables.cells import read_decimal

_TIME_S, _VO2_L_MIN, _VCO2_L_MIN, _HR_BPM = 340, 305, 306, 310
_EXPIRED_L, _EXPIRATION_S, _INSPIRATION_S = 300, 301, 308
_PHASES = ("Rest", "Warmup", "Load", "Recovery")
_CHANNEL = re.compile(r"P=(\d{1,9}),(\d{1,9}(?:[.,]\d+)?),")


def recognises(file: Export) -> bool:
    return has_sections(file.opening, "person", "parameter")


def read(file: Export) -> list[Recording]:
    sections = read_sections(file.text)
    declared = []
    for number, line in sections.get("parameter", []):
        if line.startswith("P="):
            if not (channel := _CHANNEL.match(line)) or not float(channel[2].replace(",", ".")):
                raise file.fault("the channel has no number or no divisor", number)
            declared.append((int(channel[1]), float(channel[2].replace(",", "."))))
    codes = [code for code, _ in declared]
    if _TIME_S not in codes or _VO2_L_MIN not in codes:
        raise file.fault("[parameter] lists no time or no VO2")
    lines = [
        (number, line.rstrip(",").split(","))
        for number, line in sections.get("data", [])
        if re.match(r"B\d+=", line) or (number == file.open_line and re.fullmatch(r"B\d*", line))
    ]
    rows = []
    for number, (_, *cells) in file.whole_rows(lines, range(len(codes) + 1)):
        if len(cells) != len(codes) or not all(re.fullmatch(r"-?\d{1,12}", c) for c in cells):
            raise file.fault(f"the breath does not have {len(codes)} whole numbers", number)
        rows.append(cells)
    if len(rows) < 2:
        raise UnsupportedError(TOO_FEW_ROWS)
    table = np.array(rows, dtype=float) / [divisor for _, divisor in declared]
    table = table[sound_breaths(file, table[:, codes.index(_TIME_S)])]

    def column(code: int) -> Floats:
        readings = table[:, codes.index(code)] if code in codes else np.zeros(len(table))
        return np.where(readings > 0, readings, np.nan)

    breathing = 60 / (column(_INSPIRATION_S) + column(_EXPIRATION_S))
    channels = {
        "vo2_ml_min": 1000 * column(_VO2_L_MIN),
        "vco2_ml_min": 1000 * column(_VCO2_L_MIN),
        "hr_bpm": column(_HR_BPM),
        "breathing_rate_per_min": breathing,
        "ventilation_l_min": column(_EXPIRED_L) * breathing,
    }
    starts = values(sections.get("start", []))
    start = header_start(file, "", starts.get("beginrest", ""))
    recording = breaths(file, table[:, codes.index(_TIME_S)], channels, start)
    mass_kg = body_mass_kg(values(sections.get("person", [])).items())
    return [replace(recording, mass_kg=mass_kg, phases=_phases(starts))]


def _phases(starts: dict[str, str]) -> list[tuple[float, str]]:
    """Return the phases from their seconds in [Start]. One that never began is at 0, or below."""
    phases: list[tuple[float, str]] = []
    for name in _PHASES:
        start_s = read_decimal(starts.get(name.lower(), ""))
        if start_s is not None and start_s >= (phases[-1][0] if phases else 0):
            phases = [phase for phase in phases if phase[0] < start_s] + [(start_s, name)]
    return phases if phases and phases[-1][0] > 0 else []
