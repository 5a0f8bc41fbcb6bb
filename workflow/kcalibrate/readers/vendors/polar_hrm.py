"""Polar's hrm. The first column of [HRData] is heart rate, or with Interval=238 beat intervals."""

import re
from dataclasses import replace

import numpy as np

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.labels import body_mass_kg, header_start
from kcalibrate.readers.vendors.rr_text import beats
from kcalibrate.readers.vendors.sections import has_sections, read_sections, values

_BEATS, _LAPS_ONLY = 238, 204


def recognises(file: Export) -> bool:
    return has_sections(file.opening, "params") and "interval=" in file.opening.lower()


def read(file: Export) -> list[Recording]:
    sections = read_sections(file.text)
    settings = values(sections.get("params", []))
    if not re.fullmatch("0?[1-9][0-9]{0,3}", settings.get("interval", "")):
        raise file.fault("[Params] gives no Interval")
    interval = int(settings["interval"])
    if interval == _LAPS_ONLY:
        raise UnsupportedError("the file holds only lap times")
    numbers = []
    for number, line in sections.get("hrdata", []):
        if not (match := re.match(r"([0-9]{1,6})(\s|$)", line)):
            raise file.fault("the row does not begin with a whole number", number)
        numbers.append(float(match[1]))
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
