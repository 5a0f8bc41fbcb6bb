"""Cortex MetaSoft, as Excel 2003's XML, a workbook or CSV.

A summary with the same names comes first, but there they stand in a column, not in a row.
"""

import re

from kcalibrate.readers.carts import breaths
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import first_value, header_start, names

_START = {"starttime", "startzeit", "starttijd", "starttid", "heurededebut", "heurededepart"}
_START |= {"horadeinicio", "horainicio", "oradiinizio", "orainizio", "czasrozpoczecia"}
_DATE = {"date", "datum", "testdate", "testdatum"}
_MARKS = re.compile(
    "cortex|metasoft|metalyzer|metamax|stammdaten|administrative data", re.IGNORECASE
)


def find_table(file: Export) -> Table | None:
    table = file.find(breaths.is_header)
    is_of_cortex = table is not None and (
        names(table.cells[:3]) == ["t", "phase", "marker"]
        or table.below()[0].startswith("h:mm:ss")
        or any(_MARKS.search(cell) for cells in table.above for cell in cells)
    )
    return table if is_of_cortex else None


def read(file: Export, table: Table) -> list[Recording]:
    header = [[cell for cell in cells if cell] for cells in table.above]
    date, time = first_value(header, _DATE), first_value(header, _START)
    start = header_start(file, date, time, (cell for cells in header for cell in cells))
    return breaths.read_breaths(file, table, start, header)
