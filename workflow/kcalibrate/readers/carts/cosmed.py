"""COSMED K4b2, K5 and Quark, from their own software or from Omnia, as a workbook or CSV.

The fields of the test stand to the left of the table, in its first rows.
"""

import io
import re
from datetime import datetime, timedelta

from kcalibrate.readers.carts import breaths
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import Start, first_value, header_start, names, position

_DATE = {"testdate", "testdatum", "datumdestests", "datedutest", "datatest", "datadeltest"}
_DATE |= {"fechadelaprueba", "fechaprueba", "fechadeltest", "datadoteste"}
_TIME = {"testtime", "testzeit", "testuhrzeit", "uhrzeitdestests", "heuredutest", "oratest"}
_TIME |= {"oradeltest", "horadelaprueba", "horaprueba", "horadeltest", "horadoteste", "testtijd"}
_FIELD_ROWS, _FIELD_COLUMNS = 20, 24
_EARLIEST = timedelta(hours=5)


def _is_header(cells: list[str]) -> bool:
    wanted = (("t",), ("vo2",), ("rf", "af", "fr"), ("vt", "ve"))
    return all(position(cells, *synonyms) is not None for synonyms in wanted)


def find_table(file: Export) -> Table | None:
    return file.find(_is_header)


def read(file: Export, table: Table) -> list[Recording]:
    beside = table.rows[table.at : table.at + _FIELD_ROWS]
    header = table.above + [cells[: position(table.cells, "t")] for _, cells in beside]
    date, time = first_value(header, _DATE), first_value(header, _TIME)
    start = header_start(file, date, time, (cell for cells in header for cell in cells))
    return breaths.read_breaths(file, table, _in_hours(file, table, start, time), header)


def _in_hours(file: Export, table: Table, start: Start, cell: str) -> Start:
    """Return the start, set right where Omnia has stored 10:30 as 10 minutes and 30 seconds.

    The cell then has the format mm:ss. An xls file's formats are not known, and there the daytime wins.
    """
    clock = start.clock
    if clock is None or re.fullmatch(r"\d+:\d\d|.*[ap]\.?m\.?", cell, re.IGNORECASE):
        return start
    since = (
        clock - clock.replace(hour=0, minute=0, second=0) if isinstance(clock, datetime) else clock
    )
    if not timedelta(0) < since < timedelta(minutes=24):
        return start
    shown = _shown_as(file, table, cell)
    if re.search("mm:?ss", shown) and "h" not in shown:
        return start._replace(clock=clock + 59 * since)
    if not shown and not table.page.is_text and 60 * since >= _EARLIEST:
        file.warnings.append(f"The start in the header, {since}, was taken for {60 * since}.")
        return start._replace(clock=clock + 59 * since)
    if "h" not in shown:
        file.warnings.append(
            f"The start in the header is just after midnight ({since}). If the test began at "
            f"{60 * since}, give that under `start`."
        )
    return start


def _shown_as(file: Export, table: Table, value: str) -> str:
    """Return the number format of the cell with the test's time, such as h:mm. Empty if unknown."""
    # The library that reads the values tells no formats. This one is slow to import.
    import openpyxl

    for line, cells in table.rows[: table.at + _FIELD_ROWS]:
        for at, name in enumerate(names(cells[:_FIELD_COLUMNS])):
            if name in _TIME and value in cells[at : at + 3]:
                try:
                    book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True)
                    cell = book[table.page.tab].cell(line, cells.index(value, at) + 1)
                    return str(cell.number_format or "").lower()
                except Exception:  # openpyxl raises many kinds, as on CSV and xls files
                    return ""
    return ""
