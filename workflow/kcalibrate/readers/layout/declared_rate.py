"""A layout's `rate_hz`, set against what the beginning of the file itself says."""

import itertools
import re
from contextlib import suppress

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import gathering
from kcalibrate.base.synonyms import words_of
from kcalibrate.quantities.units import SECONDS_PER, factor
from kcalibrate.readers.layout.description import Layout
from kcalibrate.tables.cells import is_number, read_numbers
from kcalibrate.tables.clock import read_clocks, read_stopwatch, stopwatch_s
from kcalibrate.tables.columns import Columns
from kcalibrate.tables.elapsed import DAY_S, elapsed
from kcalibrate.tables.quoting import quoted

_TIME = {"t", "time", "timestamp", "datetime", "stamp", "elapsed", "zeit", "temps", "tiempo", "tid"}
_BESIDE = {"date", "unix", "utc", "local", "clock", "sensor", "phone", "hh", "mm", "ss"}
_SPELT_UNITS = {"seconds", "sec", "minutes"}  # which name a time column even alone
_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|abtastrate|measurement frequency)\W*(?:hz\W*)?"
    r"(\d+(?:[.,]\d+)?)(?! ?(?:m?s|khz|[\d:.,]*[\d:]))|(?:\bat|rate|frequency)\W*(\d+(?:[.,]\d+)?) ?hz",
    re.IGNORECASE,
)
_STATED_EPOCH = re.compile(r"epoch (?:period|length)\D*(\d\d:\d\d:\d\d)", re.IGNORECASE)
_ROWS_CHECKED, _FEWEST_STEPS = 600, 3
_TOLERANCE = 0.05  # stamps are rounded, and no sensor keeps its nominal rate


def rate_warnings(columns: Columns, layout: Layout) -> list[str]:
    """Return a warning if the file's header or a time column contradicts the layout's rate."""
    rate_hz, setting = layout.rows_a_second or np.nan, "rate_hz"
    declared = f"The layout's rate_hz is {rate_hz:.4g}"
    if layout.interval_s:
        setting = "interval_s"
        declared = f"The layout's interval_s is {layout.interval_s:g} ({rate_hz:.4g} rows a second)"
    of_many_people = bool(columns.texts)
    header = columns.header
    first_rows = header.page.first_rows(header.delimiter, header.line + _ROWS_CHECKED)
    above = (header.page.opening or "").split("\n", header.line)[: max(header.line - 1, 0)]
    timed = {i: name for i, name in enumerate(header.names) if _is_time(name)}
    rows = [cells for line, cells in first_rows if line > header.line]
    stated = _stated_rates("\n".join(above))
    if stated and not any(_is_near(other, rate_hz) for other in stated):
        return [f"{declared}, but the file's header says {stated[0]:.4g} Hz. Correct {setting}."]
    warnings = []
    for i, name in timed.items():
        readings = _readings(name, [cells[i] for cells in rows if len(cells) > i and cells[i]])
        rates = [_rates(time_s) for time_s in readings]
        by = f"by {quoted(name, otherwise='its time column')}"
        for time_s, pair in zip(readings, rates, strict=True):
            if any(_is_near(other, rate_hz) for other in pair):
                return [] if of_many_people else _jumps(time_s, by, setting)
        if rates and rates[0]:
            doubt = ", if it counts seconds" if len(rates) > 1 else ""
            warnings.append(
                f"{declared}, but {by} the file has {rates[0][0]:.4g} rows a second{doubt}. "
                f"Correct {setting}, or give that column as the layout's `time`."
            )
    return warnings[:1]


def interval_warnings(time_s: Floats, interval_s: float, place: object) -> list[str]:
    """Return warnings where a layout's `interval_s` does not fit its time column."""
    steps_s = np.diff(time_s[: 100 * _ROWS_CHECKED])
    usual_s = float(np.median(steps_s))
    apart = f"the layout's interval_s is {interval_s:g}, but rows are usually {usual_s:.4g} s apart"
    if usual_s < (1 - 2 * _TOLERANCE) * interval_s:
        raise InputError(place, apart, "Correct interval_s, or the `unit` of the time.")
    if steps_s[steps_s > 0].min() > 1.5 * interval_s:
        return [f"{apart.capitalize()}. The time between them counts as gaps."]
    return []


def _stated_rates(title: str) -> list[float]:
    """Return the rates that a title states. An epoch overrules the sensor's own rate."""
    epoch = _STATED_EPOCH.search(title)
    if epoch and (epoch_s := stopwatch_s(epoch[1])):
        return [1 / epoch_s]
    title = re.sub(r"(?i)(pass|filter|cut-? ?off)\W+(at|frequency)", "", title)
    return [float((a or b).replace(",", ".")) for a, b in _STATED_RATE.findall(title)]


def _is_time(name: str) -> bool:
    words = set(words_of(name))
    are_units = all(factor(word, "s") for word in words - _TIME - _BESIDE)
    return are_units and bool(words & (_TIME | _SPELT_UNITS))


def _readings(name: str, cells: list[str]) -> list[Floats]:
    """Return the column in seconds, in each way that it could be meant; as seconds first."""
    cells = list(itertools.dropwhile(lambda cell: not re.search(r"\d", cell), cells))
    readings: list[Floats] = []
    if len(cells) <= _FEWEST_STEPS:
        return readings
    with suppress(InputError), gathering(None):
        if all(map(is_number, cells)):
            numbers = np.array(read_numbers(cells, str, "," if "," in cells[1] else "."))
            stated = list(filter(None, (factor(word, "s") for word in words_of(name))))
            return [numbers * unit_s for unit_s in stated or [*SECONDS_PER.values(), DAY_S]]
        if all(cell.count(":") == 1 and " " not in cell for cell in cells):
            time_s = np.array(read_stopwatch(cells, str))
            return [time_s, 60 * time_s]
        readings.append(elapsed(read_clocks(cells, str, "day_first"), None, str)[0])
    return readings


def _rates(time_s: Floats) -> list[float]:
    """Return the usual and the mean rate, from the rows at which a stamp, however coarse, moves on."""
    rows = np.flatnonzero(np.diff(time_s) > 0) + 1
    if len(rows) <= _FEWEST_STEPS:
        return []
    counts, steps_s = np.diff(rows), np.diff(time_s[rows])
    counts, steps_s = counts[steps_s > 0], steps_s[steps_s > 0]  # the next person begins anew
    if not len(steps_s):
        return []
    return [float(np.median(counts / steps_s)), float(counts.sum() / steps_s.sum())]


def _jumps(time_s: Floats, by: str, setting: str) -> list[str]:
    steps_s = np.diff(time_s)
    if steps_s.max() <= 1 + 1.5 * np.median(steps_s[steps_s > 0]):
        return []
    return [
        f"Rows are counted by {setting}, but {by} time jumps by {steps_s.max():.4g} s, so later rows "
        "are placed too early. Give that column as the layout's `time`."
    ]


def _is_near(rate_hz: float, declared_hz: float) -> bool:
    return abs(rate_hz / declared_hz - 1) <= _TOLERANCE
