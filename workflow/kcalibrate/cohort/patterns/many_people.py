"""Who is in a file of many people."""

from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import gathering
from kcalibrate.config.description import Description
from kcalibrate.readers.layout.shape import Shape
from kcalibrate.tables.grid import read_grid

_LARGE_BYTES = 2**24


def names_in(path: Path, layout: str, about: Description) -> list[str]:
    """In the order of their first rows, and in one spelling each."""
    shape = Shape(about.layouts[layout], path, about.decimal_mark)
    column = shape.layout.people.label if shape.layout.people else ""
    with gathering(None):
        if path.stat().st_size < _LARGE_BYTES:
            cells = read_grid(path, [column], about.encoding, finder=shape).text(column)
        else:
            from kcalibrate.readers.recording import TableReader  # slow to import, quick to read

            reader = TableReader(path, shape.layout, None, None, about.encoding, about.decimal_mark)
            cells = reader.participants()
    names: dict[str, str] = {}
    for cell in filter(None, dict.fromkeys(cells)):
        names.setdefault(cell.casefold(), cell)
    if not names:
        raise InputError(path, f"the column '{column}' names nobody", "Fill it in.")
    return list(names.values())
