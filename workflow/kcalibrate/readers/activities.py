"""A table's column of activities, as the phases of its recording."""

from collections.abc import Sequence

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.readers.cells import MISSING_TEXT

_LONGEST_BREATH_S = 20.0


def phases_of(time_s: Floats, cells: Sequence[str], kind: str | None) -> list[tuple[float, str]]:
    """Each run of one activity begins and ends with the time that its rows cover.

    Rows at a set rate cover the time after their stamp, and breaths the time before it.
    """
    names = np.array(["" if cell.lower() in MISSING_TEXT else cell for cell in cells], dtype=object)
    folded = np.array([name.casefold() for name in names], dtype=object)
    firsts = np.append(0, np.flatnonzero(folded[1:] != folded[:-1]) + 1)
    steps_s = np.diff(time_s)
    usual_s = float(np.median(steps_s))
    is_steady = np.mean(np.abs(steps_s - usual_s) <= 0.02 * usual_s) >= 0.9
    is_regular = kind == "regular" or (kind is None and is_steady)
    longest_s = 1.5 * usual_s if is_regular else max(_LONGEST_BREATH_S, 2.5 * usual_s)
    phases = [(float(time_s[0]), names[0])]
    for row in firsts[1:]:
        before_s, first_s = float(time_s[row - 1]), float(time_s[row])
        if first_s - before_s > longest_s:
            phases += [(before_s + usual_s * is_regular, ""), (first_s, names[row])]
        else:
            phases.append((first_s if is_regular else before_s, names[row]))
    return phases
