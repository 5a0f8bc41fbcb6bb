"""Polar's hrm. The first column of [HRData] is heart rate, or with Interval=238 beat intervals."""

import re
from dataclasses import replace

import numpy as np

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.readers.heart.rr_text import beats
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.repeats import pasted_twice
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.labels import body_mass_kg, header_start
from kcalibrate.readers.vendors.sections import has_sections, read_sections, values

_BEATS, _LAPS_ONLY = 238, 204


def recognises(file: Export) -> bool:
    return has_sections(file.opening, "params") and "interval=" in file.opening.lower()


def read(file: Export) -> list[Recording]:
    if file.text.lower().count("[hrdata]") > 1:
        cause = "the file holds two exports, one after the other"
        raise InputError(file.path, cause, "Save each in a file of its own.")
    sections = read_sections(file.text)
    settings = values(sections.get("params", []))
    if not re.fullmatch("0?[1-9][0-9]{0,3}", settings.get("interval", "")):
        raise file.fault("[Params] gives no Interval")
    interval = int(settings["interval"])
    if interval == _LAPS_ONLY:
        raise UnsupportedError("the file holds only lap times")
    rows = [(number, line.split()) for number, line in sections.get("hrdata", [])]
    rows = file.whole_rows(rows, [0], counted=interval != _BEATS)
    for number, cells in rows:
        if not re.fullmatch("[0-9]{0,6}", cells[0]):
            raise file.fault("the row does not begin with a whole number", number)
    numbers = [float(cells[0] or "nan") for _, cells in rows]
    file.warnings += pasted_twice([np.array(numbers)], lambda row: f"line {rows[row][0]}")
    if interval == _BEATS:
        recording = beats(np.array(numbers))
    else:
        time_s = np.arange(len(numbers), dtype=float) * interval
        recording = Recording(time_s, {"hr_bpm": np.array(numbers)}, None, Sampling(1 / interval))
    date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", settings.get("date", ""))
    clock, doubt = header_start(file, date, settings.get("starttime", ""))
    return [
        replace(recording, clock=clock, clock_doubt=doubt, mass_kg=body_mass_kg(settings.items()))
    ]
