"""The phases and markers in a cart's table."""

import itertools
import re
from collections.abc import Sequence

from kcalibrate.base.arrays import Floats
from kcalibrate.tables.cells import MISSING_NUMBER
from kcalibrate.tables.pages import Row

PHASE = ("phase", "fase", "faza", "stage", "stufe")
MARKER = ("marker", "markers", "markierung", "marqueur", "marcador", "marcatore", "event", "events")

Events = list[tuple[float, str]]


def markers_in(time_s: Floats, cells: Sequence[str]) -> Events:
    """Return each filled cell, at its row's stamp."""
    stamped = zip(time_s.tolist(), map(_text, cells), strict=True)
    return [(at_s, text) for at_s, text in stamped if text not in ("", "0")]


def phases_in(time_s: Floats, cells: Sequence[str]) -> Events:
    """Return each change of phase. A row covers the time since the one before, where its phase begins.

    Where no two rows running name a phase, a name holds until the next.
    """
    texts = [_text(cell) for cell in cells]
    if set(texts) <= {"", "0"}:
        return []
    if not any(earlier and later for earlier, later in itertools.pairwise(texts)):
        for row in range(1, len(texts)):
            texts[row] = texts[row] or texts[row - 1]
    rows = zip([0.0, *time_s.tolist()], ["", *texts], texts, strict=False)
    return [(start_s, text) for start_s, before, text in rows if text != before]


def headings(rows: Sequence[Row], data_lines: Sequence[int]) -> list[str]:
    """Return for each row of data the phase that a row of its own names just above it, if any."""
    is_data, above, names = set(data_lines), "", []
    for line, cells in rows:
        if line in is_data:
            names.append(above)
            above = ""
        elif filled := [cell for cell in cells if cell]:
            is_name = len(filled) == 1 and re.search(r"[^\W\d_]{3}", filled[0])
            above = filled[0].strip("-=* ") if is_name else ""
    return names


def _text(cell: str) -> str:
    return "" if cell.lower() in MISSING_NUMBER else " ".join(cell.split())
