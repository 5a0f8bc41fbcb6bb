"""GENEActiv's CSV: 100 lines of header, then a time, x, y and z in g, light, button and warmth.

A colon stands before the milliseconds.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.storage.chunks import side_by_side
from kcalibrate.readers.motion.geneactiv_pages import PER_PAGE, sample_times
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import TOO_FEW_ROWS, Export
from kcalibrate.readers.vendors.labels import body_mass_kg, field, names
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.tables.cells import read_number
from kcalibrate.tables.clock import utc_offset

_STAMP = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d([:.]\d+)?")
_RAW_COLUMNS, _RANGE_G = 7, 8.0


def _is_sample(cells: list[str]) -> bool:
    return len(cells) > 3 and _STAMP.fullmatch(cells[0]) is not None


def recognises(file: Export) -> bool:
    return file.find(lambda cells: names(cells[:2]) == ["devicetype", "geneactiv"]) is not None


def read(file: Export) -> list[Recording]:
    if not (table := file.find(_is_sample)):
        raise UnsupportedError(TOO_FEW_ROWS)
    if any(table.cells[_RAW_COLUMNS:]):
        cause = "the rows are not raw samples: they are means by epoch, or have decimal commas"
        raise InputError(file.path, cause, "Use the bin file, or export it again without epochs.")
    body = read_body(file, table, {"x": 1, "y": 2, "z": 3}, {"time": 0}, named=False)
    stamps = pc.replace_substring_regex(body.texts["time"], r"(:\d\d:\d\d):(\d{3})$", r"\1.\2")
    time_s, clock = replace(body, texts={"time": stamps}).clocks("time", file)
    rate_hz = _rate_hz(table.above)
    zones = (cells[1] for cells in table.above if names(cells[:1]) == ["timezone"] and cells[1:])
    return [
        Recording(
            _by_pages(time_s, rate_hz) if rate_hz else time_s,
            {ACCELERATION: side_by_side([body.numbers[axis] for axis in "xyz"])},
            clock,
            utc_offset=utc_offset(next(zones, "")),
            range_g=_RANGE_G,
            mass_kg=body_mass_kg(table.above),
        )
    ]


def _rate_hz(header: list[list[str]]) -> float | None:
    _, cells = field(header, {"measurementfrequency"})
    stated = re.match(r"\d{1,4}(\.\d+)?(?= ?Hz)", ".".join(cells[:2]).replace(",", "."))
    return read_number(stated[0], ".") if stated else None


def _by_pages(time_s: Floats, rate_hz: float) -> Floats:
    """Return the times, placed as those of a bin file if they are uneven only between pages."""
    jumps = np.flatnonzero(np.abs(np.diff(time_s) * rate_hz - 1) > 0.5) + 1
    if not len(jumps) or (jumps % PER_PAGE).any():
        return time_s
    return sample_times(time_s[::PER_PAGE], rate_hz)[: len(time_s)]
