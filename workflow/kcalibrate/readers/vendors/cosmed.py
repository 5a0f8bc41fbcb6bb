"""COSMED K4b2, K5 and Quark, from their own software or from Omnia, as a workbook or CSV.

The fields of the test stand to the left of the table, in its first rows.
"""

from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors import breaths
from kcalibrate.readers.vendors.export import Export
from kcalibrate.readers.vendors.labels import first_value, header_start, position

_DATE = {"testdate", "testdatum", "datumdestests", "datedutest", "datatest", "datadeltest"}
_DATE |= {"fechadelaprueba", "fechaprueba", "fechadeltest", "datadoteste"}
_TIME = {"testtime", "testzeit", "testuhrzeit", "uhrzeitdestests", "heuredutest", "oratest"}
_TIME |= {"oradeltest", "horadelaprueba", "horaprueba", "horadeltest", "horadoteste", "testtijd"}
_FIELD_ROWS = 20


def _is_header(cells: list[str]) -> bool:
    wanted = (("t",), ("vo2",), ("rf", "af", "fr"), ("vt", "ve"))
    return all(position(cells, *synonyms) is not None for synonyms in wanted)


def recognises(file: Export) -> bool:
    return file.find(_is_header) is not None


def read(file: Export) -> list[Recording]:
    table = file.find(_is_header)
    assert table is not None
    beside = table.rows[table.at : table.at + _FIELD_ROWS]
    header = table.above + [cells[: position(table.cells, "t")] for _, cells in beside]
    date, time = first_value(header, _DATE), first_value(header, _TIME)
    start = header_start(file, date, time, (cell for cells in header for cell in cells))
    return breaths.read_breaths(file, table, start, header)
