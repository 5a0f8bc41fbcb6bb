"""Beat intervals, one a line, in milliseconds or seconds. Their size tells which."""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.readers.recording import Recording, Sampling
from kcalibrate.readers.repeats import pasted_twice
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.labels import label
from kcalibrate.tables.cells import read_decimal
from kcalibrate.tables.cut_rows import ROWS_COMPARED

_NAMES = {"rr", "rri", "rrms", "rrinterval", "rrintervals", "ibi", "ibims", "nn", "duration"}
_USUAL_MS = (250, 2500)
_FEWEST = 5


def recognises(file: Export) -> bool:
    numbers = np.array([read_decimal(cell) for _, cell in _lines(file.opening)[:500]], dtype=float)
    if len(numbers) < _FEWEST or np.isnan(numbers[:_FEWEST]).any():
        return False
    ibi_ms = _in_ms(numbers[~np.isnan(numbers)])
    return bool(np.mean((ibi_ms >= _USUAL_MS[0]) & (ibi_ms <= _USUAL_MS[1])) > 0.8)


def read(file: Export) -> list[Recording]:
    lines = _lines(file.text)
    ending = [(number, [cell]) for number, cell in lines[-ROWS_COMPARED - 1 :]]
    if len(file.whole_rows(ending, [0])) < len(ending):
        del lines[-1]
    intervals = np.array([read_decimal(cell) for _, cell in lines], dtype=float)
    if len(faulty := np.flatnonzero(~(intervals >= 0))):
        raise file.fault("the line is not one beat interval", lines[faulty[0]][0])
    file.warnings += pasted_twice([intervals], lambda row: f"line {lines[row][0]}")
    return [beats(_in_ms(intervals))]


def beats(ibi_ms: Floats) -> Recording:
    """Return a recording in which each interval is stamped at the beat that ends it."""
    sampling = Sampling(kind="irregular", zero_s=0)
    return Recording(np.cumsum(ibi_ms) / 1000, {"ibi_ms": ibi_ms}, None, sampling)


def _lines(text: str) -> list[tuple[int, str]]:
    lines = [(i, line.strip().strip('",;')) for i, line in enumerate(text.split("\n"), start=1)]
    lines = [(i, line) for i, line in lines if line and not line.startswith("#")]
    if lines and label(lines[0][1]).name in _NAMES:
        del lines[0]
    return lines


def _in_ms(numbers: Floats) -> Floats:
    return numbers * 1000 if np.median(numbers) < 10 else numbers
