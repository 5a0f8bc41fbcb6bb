"""A spreadsheet's cells as the text that a clean CSV would hold."""

import io
import re
import warnings
import zipfile
from datetime import timedelta
from pathlib import Path
from xml.etree.ElementTree import Element

from python_calamine import CalamineWorkbook

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError
from kcalibrate.base.text import decode
from kcalibrate.tables.cells import unmistakable
from kcalibrate.tables.xml_file import elements

Sheet = list[list[str]]
_MOST_COLUMNS, _MOST_ROWS = 2**14, 2**20  # Excel's own
_ANY_SPAN, _MOST_EMPTY = 1_000_000, 50  # cells; and beyond that, for each that is filled
_NO_STRAYS = "Delete stray cells far from the table, or save it as CSV."


def read_sheets(data: bytes, path: Path) -> dict[str, Sheet]:
    """Return the rows of each worksheet, by its name, from xlsx, xls, or Excel 2003's XML."""
    limits.refuse_larger(len(data), limits.DOCUMENT_BYTES, path)
    if data.startswith(b"PK"):
        _refuse_vast_sheets(data, path)
    elif not data.startswith(b"\xd0\xcf"):
        return _from_xml(decode(data, path)[0], path)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic of the library's Rust is no Exception
        cause = "this is not a readable workbook: it is damaged, or protected by a password"
        raise InputError(path, cause, "Save it again as xlsx or CSV.") from None
    return {
        name: [[cell_text(cell) for cell in row] for row in rows] for name, rows in sheets.items()
    }


def _refuse_vast_sheets(data: bytes, path: Path) -> None:
    """Refuse a sheet with a far-off cell: it is read as a full rectangle, which could fill memory."""
    with limits.open_zip(data, path, limits.DOCUMENT_BYTES, "workbook") as archive:
        for member in archive.infolist():
            # Cells that are only formatted close at once, and take no room.
            cells = re.findall(rb' r="([A-Z]{1,9})(\d{1,12})"[^<>]*(?<!/)>', archive.read(member))
            if cells:
                last = max({column for column, _ in cells}, key=lambda name: (len(name), name))
                width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(last)))
                height = max(int(row) for _, row in cells)
                _refuse_more_cells(width * height, path)
                if width * height > max(_ANY_SPAN, _MOST_EMPTY * len(cells)):
                    reach = f"column {last.decode()} and row {height:,}"
                    raise InputError(
                        path, f"a sheet reaches to {reach}, but is nearly empty", _NO_STRAYS
                    )


def hidden_lines(path: Path, tab: str) -> set[int]:
    """Return the rows of an xlsx worksheet that are hidden, by hand or by a filter."""
    if not zipfile.is_zipfile(path):
        return set()
    with limits.open_zip(None, path, limits.DOCUMENT_BYTES, "workbook") as archive:
        texts = map(archive.read, archive.infolist())
        if not any(re.search(rb'row [^<>]*hidden="(1|true)"', text) for text in texts):
            return set()
    import openpyxl  # slow to import, and only it tells which worksheet they are on

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        rows = openpyxl.load_workbook(file)[tab].row_dimensions
    return {line for line, row in rows.items() if row.hidden}


def _refuse_more_cells(count: int, path: Path) -> None:
    if count > limits.SHEET_CELLS:
        cause = f"a sheet spans more than the limit of {limits.SHEET_CELLS:,} cells"
        raise InputError(path, cause, _NO_STRAYS)


def _from_xml(text: str, path: Path) -> dict[str, Sheet]:
    sheets: dict[str, Sheet] = {}
    rows: Sheet = []
    count = 0
    for element in elements(text, path, "Row", "Worksheet"):
        if element.tag == "Worksheet":
            sheets[element.get("Name", str(len(sheets)))], rows = rows, []
            continue
        skipped = _whole(element, "Index", _MOST_ROWS, path) - 1 - len(rows)
        rows += [[]] * skipped
        cells: list[str] = []
        for cell in element.iterfind("Cell"):
            cells += [""] * (_whole(cell, "Index", _MOST_COLUMNS, path) - 1 - len(cells))
            cells += [_xml_text(cell)] + [""] * _whole(cell, "MergeAcross", _MOST_COLUMNS, path)
            _refuse_more_cells(count + len(cells), path)
        count += len(cells) + max(skipped, 0)
        rows.append(cells)
    return sheets


def _whole(element: Element, name: str, most: int, path: Path) -> int:
    value = element.get(name, "0")
    if not re.fullmatch("[0-9]{1,7}", value) or int(value) > most:
        raise InputError(path, f"a {element.tag} has an impossible {name}", "Export it again.")
    return int(value)


def _xml_text(cell: Element) -> str:
    data = cell.find("Data")
    text = "" if data is None else "".join(data.itertext()).strip()
    kind = None if data is None else data.get("Type")
    if kind == "DateTime":
        return text.removeprefix("1899-12-31T")  # a time without a date
    return unmistakable(text) if kind == "Number" else text


def cell_text(cell: object) -> str:
    """Return a typed value as the text that the readers of numbers and times take for it."""
    if isinstance(cell, float):
        return unmistakable(repr(cell).removesuffix(".0"))
    if isinstance(cell, timedelta):
        sign = "-" if cell < timedelta(0) else ""
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell).strip()
