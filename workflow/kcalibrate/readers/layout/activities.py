"""A table's column of activities, as the phases of its recording."""

from collections.abc import Sequence

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.readers.energy_rows import longest_step_s
from kcalibrate.readers.layout.description import Layout
from kcalibrate.tables.cells import MISSING_TEXT


def phases_of(time_s: Floats, cells: Sequence[str], layout: Layout) -> list[tuple[float, str]]:
    """Return a phase for each run of one activity, over the time that its rows cover.

    In a log, which has no channels, a row's activity lasts until the next row.
    """
    names = ["" if cell.lower() in MISSING_TEXT else cell for cell in cells]
    folded = np.array([name.casefold() for name in names], dtype=object)
    firsts = np.append(0, np.flatnonzero(folded[1:] != folded[:-1]) + 1)
    if not layout.channels:
        return [(float(time_s[row]), names[row]) for row in firsts]
    start_s, end_s = _cover(time_s, layout)
    phases = []
    for row in firsts:
        if row and end_s[row - 1] < start_s[row]:
            phases.append((float(end_s[row - 1]), ""))
        phases.append((float(start_s[row]), names[row]))
    return phases


def _cover(time_s: Floats, layout: Layout) -> tuple[Floats, Floats]:
    """Return the rows' starts and ends. By default, a stamp starts a steady row and ends a breath."""
    steps_s = np.diff(time_s)
    usual_s = float(np.median(steps_s))
    is_steady = np.mean(np.abs(steps_s - usual_s) <= 0.02 * usual_s) >= 0.9
    if layout.rows_a_second or layout.sampling == "regular" or (is_steady and not layout.sampling):
        row_s = 1 / layout.rows_a_second if layout.rows_a_second else usual_s
        start_s = time_s - row_s if layout.stamped_at == "end" else time_s
        ends_s = np.where(steps_s > 1.5 * row_s, start_s[:-1] + row_s, start_s[1:])
        return start_s, np.append(ends_s, start_s[-1] + row_s)
    is_gap = steps_s > longest_step_s(steps_s, layout.max_gap_s)
    if layout.stamped_at == "start":
        return time_s, np.append(np.where(is_gap, time_s[:-1], time_s[1:]), time_s[-1])
    return np.append(time_s[0], np.where(is_gap, time_s[1:], time_s[:-1])), time_s
