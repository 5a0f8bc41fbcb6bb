"""Times that a typing error or a clock's glitch has put far from the others."""

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.base.storage.chunks import where
from kcalibrate.tables.cells import Locate

_STRAY_ROWS = 3
_STRAY_S = 7 * 86_400
_REMEDY = "Correct the time, or delete the row."


def refuse_wild_times(time_s: Floats, locate: Locate) -> None:
    """Refuse rising times that span too long, or have stray rows at either end.

    A few rows are stray if they lie further off than twice what all the others span.
    """
    span_s, count = time_s[-1] - time_s[0], len(time_s)
    if span_s <= _STRAY_S:
        return
    most_strays = _STRAY_ROWS if count > 4 * _STRAY_ROWS else 0
    for stray in range(1, most_strays + 1):
        ends = [
            (stray - 1, time_s[stray] - time_s[stray - 1], time_s[-1] - time_s[stray]),
            (count - stray, time_s[-stray] - time_s[-stray - 1], time_s[-stray - 1] - time_s[0]),
        ]
        for row, step_s, others_s in ends:
            if step_s > max(_STRAY_S, 2 * others_s):
                raise _far_off(step_s, locate(row))
    if not span_s <= limits.SPAN_S:
        jumps = where(lambda earlier, later: later - earlier > span_s / 2, time_s[:-1], time_s[1:])
        raise InputError(
            locate(jumps[0] + 1 if len(jumps) else count - 1),
            f"the times span {limits.span_text(span_s)}, over the limit of {limits.SPAN_DAYS} days",
            "Correct this time, or the `unit` of the layout's time column.",
        )


def refuse_step_back(time_s: Floats, row: int, locate: Locate) -> None:
    """Refuse times that step back after `row`, and name the row that is the likelier fault."""
    step_s = time_s[row] - time_s[row + 1]
    if step_s > _STRAY_S and (not row or time_s[row - 1] <= time_s[row + 1]):
        raise _far_off(step_s, locate(row))
    raise InputError(
        locate(row + 1),
        f"time steps back by {step_s:g} s",
        "Delete rows that were pasted twice, or sort the rows by time. If the file holds several "
        "people, set participant_column; if the clocks were put back, set timezone in cohort.yaml.",
    )


def _far_off(step_s: float, place: str) -> InputError:
    return InputError(place, f"this time lies {limits.span_text(step_s)} from the others", _REMEDY)
