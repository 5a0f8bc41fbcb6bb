"""Times that have lost their format in a spreadsheet: 45730.375 for 9:00 on 14 March 2025."""

import itertools
import statistics
from datetime import datetime, timedelta

from kcalibrate.cohort.worksheets.times import Times
from kcalibrate.tables.cells import MISSING_NUMBER, read_number
from kcalibrate.tables.grid import Grid

_DAY_ZERO, _DAY_S = datetime(1899, 12, 30), 86_400
_DATES = (25_569, 73_051)  # 1970 to 2100
_LONGEST_EPOCH_D = 0.09  # about two hours; as seconds it would be no epoch


def read_day_numbers(grid: Grid, names: list[str]) -> list[Times]:
    """The columns of the start and the end, or none if they are not day numbers."""
    columns: list[list[float | None]] = [[], []]
    decimals = 0
    for name, days in zip(names, columns, strict=True):
        for cell in grid.text(name):
            days.append(read_number(cell.replace(",", "."), "."))
            decimals = max(decimals, len(cell.replace(",", ".").partition(".")[2]))
            if days[-1] is None and cell.lower() not in MISSING_NUMBER:
                return []
    given = [day for day in itertools.chain(*columns) if day is not None]
    are_dated = all(_DATES[0] <= day <= _DATES[1] for day in given)
    if not (are_dated or all(0 <= day < 2 for day in given)) or decimals < 3:
        return []
    if not 0 < _usual_length_d(*columns) < _LONGEST_EPOCH_D:
        return []
    # The last decimal is rounded, so times that near to whole seconds are whole seconds.
    slack_s = 0.5 * 10.0**-decimals * _DAY_S + 1e-3
    are_whole = all(abs(day * _DAY_S - round(day * _DAY_S)) <= slack_s for day in given)

    def clock(day: float) -> datetime | timedelta:
        since = timedelta(seconds=round(day * _DAY_S, 0 if are_whole else 3))
        return _DAY_ZERO + since if are_dated else since

    return [[None if day is None else clock(day) for day in days] for days in columns]


def _usual_length_d(starts: list[float | None], ends: list[float | None]) -> float:
    """Of an epoch; with one column only, of the step between rows."""
    pairs = list(zip(starts, ends, strict=True))
    if not any(starts) or not any(ends):
        pairs = list(itertools.pairwise(starts if any(starts) else ends))
    lengths = [end - start for start, end in pairs if start is not None and end is not None]
    return statistics.median(lengths) if lengths else 0
