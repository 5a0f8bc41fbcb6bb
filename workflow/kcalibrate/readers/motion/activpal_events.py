"""activPAL's events or epochs: the intensity that its software estimates, as `vendor_met`.

A row gives its start, and a score in MET times hours or seconds. An event states its length.
"""

import numpy as np

from kcalibrate.readers.motion.activpal import from_days
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.body import read_body
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.intervals import Rates
from kcalibrate.readers.vendors.labels import Label, label
from kcalibrate.readers.vendors.strays import without_strays

_TIME = Label("time", "")
_SCORES = {Label("activityscore", "met.h"): 3600, Label("activityscore", "met.s"): 1}
_LENGTHS = (Label("interval", "s"), Label("duration", "s"))
_ROUNDING_S = 0.11


def _is_header(cells: list[str]) -> bool:
    labels = set(map(label, cells))
    return _TIME in labels and bool(labels & set(_SCORES))


def find_table(file: Export) -> Table | None:
    return file.find(_is_header)


def read(file: Export, table: Table) -> list[Recording]:
    labels = [label(cell) for cell in table.cells]
    score = next(heading for heading in labels if heading in _SCORES)
    columns = {"time": labels.index(_TIME), "score": labels.index(score)}
    if length := next((heading for heading in _LENGTHS if heading in labels), None):
        columns["length"] = labels.index(length)
    numbers = read_body(file, table, columns).numbers
    kept = without_strays(file, from_days(file, numbers["time"])[0])
    start_s, clock = from_days(file, numbers["time"][kept])
    next_s = np.append(start_s[1:], np.inf)
    if "length" in numbers:
        length_s = numbers["length"][kept]
    else:
        length_s = np.full(len(start_s), np.median(np.diff(start_s)))
    if (next_s < start_s).any():
        raise file.fault("the rows are not in the order of their times")
    end_s = np.where(start_s + length_s > next_s - _ROUNDING_S, next_s, start_s + length_s)
    met = _SCORES[score] * numbers["score"][kept] / np.where(length_s > 0, length_s, np.nan)
    return [Rates(start_s, end_s, met).recording("vendor_met", clock)]
