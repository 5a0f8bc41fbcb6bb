"""Excel workbooks of practice data."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import xlsxwriter

from kcalibrate.simulate.person import Person
from kcalibrate.simulate.practice import notice
from kcalibrate.simulate.vendor_files import Cell

_CREATED = datetime(2025, 1, 1)  # so that the same rows give the same bytes
_COLUMN_WIDTH = 13


@dataclass(frozen=True)
class Worksheet:
    rows: Sequence[Sequence[Cell]]  # None is an empty cell
    header_rows: int = 1
    merged: Sequence[tuple[int, int, int]] = ()  # a row, and its first and last column, from 0


def workbook(sheets: Mapping[str, Worksheet]) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        bold = book.add_format({"bold": 1})
        centred = book.add_format({"bold": 1, "align": "center"})
        for name, content in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, max(map(len, content.rows)) - 1, _COLUMN_WIDTH)
            for number, row in enumerate(content.rows):
                sheet.write_row(number, 0, row, bold if number < content.header_rows else None)
            for number, first, last in content.merged:
                sheet.merge_range(number, first, number, last, content.rows[number][first], centred)
    return data.getvalue()


def lab_book(sheets: Mapping[str, Worksheet]) -> bytes:
    """Return a workbook of these worksheets, and of one that says that all is simulated."""
    return workbook({**sheets, notice.SHEET: Worksheet([[notice.NOTICE]])})


def people_sheet(people: Mapping[str, Person], sexes: tuple[Cell, Cell] = ("F", "M")) -> Worksheet:
    """Return the worksheet of participants. `sexes` are the lab's codes for women and men."""
    rows: list[list[Cell]] = [["ID", "Sex", "Age", "Weight (kg)", "Height (cm)"]]
    for name, person in people.items():
        rows.append([name, sexes[person.male], person.age_y, person.mass_kg, person.height_cm])
    return Worksheet(rows)
