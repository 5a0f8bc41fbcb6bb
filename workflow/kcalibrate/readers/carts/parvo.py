"""ParvoMedics TrueOne, as CSV or a workbook.

A column's name, its conditions and its unit take a row each. Events and a summary follow the data.
"""

import itertools
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from kcalibrate.readers.carts import breaths
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import Label, Start, label, names
from kcalibrate.tables.pages import Row

_FOOTER = re.compile("max vo2|events|summary", re.IGNORECASE)


def find_table(file: Export) -> Table | None:
    table = file.find(lambda cells: label(cells[0]).name == "time" and breaths.is_header(cells))
    if table is None or "STPD" not in table.below()[names(table.cells).index("vo2")].upper():
        return None
    # A blank precedes each quote, so a spreadsheet keeps the quotes as text.
    rows = [(line, [cell.strip('" ') for cell in cells]) for line, cells in table.rows]
    return replace(table, rows=rows)


def read(file: Export, table: Table) -> list[Recording]:
    rows = zip(table.cells, table.below(1), table.below(2), strict=True)
    labels = [Label(label(name + more).name, unit) for name, more, unit in rows]
    below = file.rows_after(table)
    if line := next((line for line, cells in below if cells == table.cells), None):
        file.warnings.append(f"A second test begins at line {line}. Only the first was read.")
    body = itertools.takewhile(lambda row: not (row[1] and _FOOTER.match(row[1][0])), below)
    start, events = _start(table), _events(below)
    return breaths.read_breaths(file, table, start, table.above, labels, list(body), events)


def _events(below: list[Row]) -> list[Row]:
    """Return the first block of events, each as its time and its text."""
    filled = ((line, [cell.strip('" ') for cell in cells]) for line, cells in below if any(cells))
    block = itertools.dropwhile(lambda row: row[1][0].lower() != "events", filled)
    events = itertools.takewhile(lambda row: row[1][0][:1].isdigit(), list(block)[1:])
    return [(line, [cells[0], ", ".join(filter(None, cells[1:]))]) for line, cells in events]


def _start(table: Table) -> Start:
    """Return the start in the title's row: year / month / day hour : minute second, a cell each."""
    for cells in table.above:
        pattern = r"(\d{4}) / (\d\d?) / (\d\d?) (\d\d?) : (\d\d?)(?: :)?(?: (\d\d?))?(?!\S)"
        if match := re.search(pattern, " ".join(filter(None, cells))):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
            with suppress(ValueError):
                return Start(datetime(year, month, day, hour, minute, second))
    return Start()
