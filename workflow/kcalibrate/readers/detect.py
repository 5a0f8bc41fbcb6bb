"""Which layouts fit a table."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.text import glimpse, read_head
from kcalibrate.readers.grid import find_header, is_workbook, read_grid
from kcalibrate.readers.layout import Layout


def fitting_layouts(path: Path, layouts: Mapping[str, Layout], encoding: str | None) -> list[str]:
    """The layouts all of whose columns the file has."""
    head = read_head(path)
    text = None if is_workbook(head) else glimpse(head, encoding)
    fitting = []
    for name, layout in layouts.items():
        columns = [column for column, _ in layout.conversions()]
        columns += filter(
            None, [layout.time.column if layout.time else None, layout.participant_column]
        )
        with suppress(InputError):
            read_grid(path, columns) if text is None else find_header(text, path, columns)
            fitting.append(name)
    return fitting
