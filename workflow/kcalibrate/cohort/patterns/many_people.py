"""Who is in a file of many people."""

from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import gathering
from kcalibrate.config.description import Description
from kcalibrate.readers.layout.shape import layout_header
from kcalibrate.tables.grid import read_grid
from kcalibrate.tables.pages import read_pages

_LARGE_BYTES = 2**24


def names_in(path: Path, layout: str, about: Description) -> list[str]:
    """Return the participants in a file, in the order of their first rows and in one spelling each."""
    table = about.layouts[layout]
    column = table.people.label if table.people else ""
    with gathering(None):
        if path.stat().st_size < _LARGE_BYTES:
            header = layout_header(read_pages(path, about.encoding), table, about.decimal_mark)
            cells = read_grid(header, [column]).text(column)
        else:
            from kcalibrate.readers.recording import TableReader  # slow to import, quick to read

            reader = TableReader(path, table, None, None, about.encoding, about.decimal_mark)
            cells = reader.participants()
    names: dict[str, str] = {}
    for cell in filter(None, dict.fromkeys(cells)):
        names.setdefault(cell.casefold(), cell)
    if not names:
        raise InputError(path, f"the column '{column}' names nobody", "Fill it in.")
    return list(names.values())
