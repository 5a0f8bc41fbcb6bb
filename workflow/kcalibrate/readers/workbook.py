"""A spreadsheet's cells as the text that a clean CSV would hold."""

import io
from datetime import timedelta
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from kcalibrate.errors import InputError


def read_sheets(data: bytes, path: Path) -> dict[str, list[list[str]]]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except CalamineError as fault:
        cause = f"this is not a readable workbook ({fault})"
        raise InputError(path, cause, "Save it again as xlsx or CSV.") from None
    return {name: [[_text(cell) for cell in row] for row in rows] for name, rows in sheets.items()}


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps 1.234 from reading as 1234 beside text with decimal commas.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell).strip()
