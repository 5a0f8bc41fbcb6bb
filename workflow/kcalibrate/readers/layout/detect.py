"""Which layouts fit a table."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.text import read_head, read_opening
from kcalibrate.readers.layout.description import Layout
from kcalibrate.readers.layout.shape import Shape
from kcalibrate.tables.grid import SameNameError, is_workbook, read_grid


def fitting_layouts(path: Path, layouts: Mapping[str, Layout], encoding: str | None) -> list[str]:
    """The layouts all of whose columns the file has."""
    head = read_head(path)
    text = None if is_workbook(head) else read_opening(path, encoding)
    fitting = []
    for name, layout in layouts.items():
        shape = Shape(layout, path, ".")
        with suppress(InputError):
            with suppress(SameNameError):
                if text is None:
                    read_grid(path, [place.label for place in layout.places()], finder=shape)
                else:
                    shape.in_text(shape.without_head(text))
            fitting.append(name)
    return fitting
