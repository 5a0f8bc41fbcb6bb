"""Telling from a file's content how to read it."""

from collections.abc import Mapping
from pathlib import Path

from kcalibrate.errors import InputError, UnsupportedError
from kcalibrate.readers.grid import EmptyFileError, find_header, is_workbook, read_grid
from kcalibrate.readers.layout import Layout
from kcalibrate.readers.text import decode, read_bytes


def fitting_layouts(path: Path, layouts: Mapping[str, Layout], encoding: str | None) -> list[str]:
    """The layouts all of whose columns the file has."""
    data = read_bytes(path)
    text = None if is_workbook(data) else decode(data, path, encoding)[0]
    fitting = []
    for name, layout in layouts.items():
        columns = [column for column, _ in layout.conversions()]
        columns += filter(
            None, [layout.time.column if layout.time else None, layout.participant_column]
        )
        try:
            read_grid(path, columns) if text is None else find_header(text, path, columns)
        except EmptyFileError:
            raise UnsupportedError("the file is empty") from None
        except InputError:
            continue
        fitting.append(name)
    return fitting
