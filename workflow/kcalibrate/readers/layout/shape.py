"""Where in its file a layout's table stands: the worksheet, the header, and columns by position."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key
from kcalibrate.readers.layout.description import Layout
from kcalibrate.tables.cells import Mark, is_number, is_word
from kcalibrate.tables.header import (
    FIRST_ROWS,
    Header,
    SameNameError,
    fitting_headers,
    header_by_names,
    header_by_values,
    likely_delimiter,
    may_be_one_column,
    only_header,
)
from kcalibrate.tables.pages import Page, read_pages, worksheet_named


def layout_header(pages: Sequence[Page], layout: Layout, mark: Mark | None) -> Header:
    """Return the header of the layout's table. It finds a column under its `Place.label`."""
    if layout.sheet and not pages[0].is_text:
        pages = [worksheet_named(pages, layout.sheet, pages[0].path)]
    names = [place.label for place in layout.places() if not place.position]

    def find(page: Page) -> Header:
        page = replace(page, skip_rows=layout.skip_rows)
        header = _by_names(page, names) if names else _by_positions(page, layout, mark)
        return _with_positions(header, layout)

    return only_header(fitting_headers(pages, find))


def fitting_layouts(path: Path, layouts: Mapping[str, Layout], encoding: str | None) -> list[str]:
    """Return the names of the layouts all of whose columns the file has."""
    try:
        pages = read_pages(path, encoding) if layouts else []
    except InputError:  # such as a vendor's zip file, which begins as a workbook does
        return []
    fitting = []
    for name, layout in layouts.items():
        with suppress(InputError):
            with suppress(SameNameError):  # reading tells such columns apart
                layout_header(pages, layout, ".")
            fitting.append(name)
    return fitting


def _by_names(page: Page, names: Sequence[str]) -> Header:
    """Return the header with these names. Spaces are tried last: names and times may hold them."""
    try:
        return header_by_names(page, names)
    except InputError:
        if page.is_text:
            with suppress(InputError):
                return header_by_names(page, names, [" "])
        raise


def _by_positions(page: Page, layout: Layout, mark: Mark | None) -> Header:
    numeric = [place.position - 1 for place in layout.numeric_places() if place.position]
    reads_one_column = all(place.position == 1 for place in layout.places())
    delimiter = likely_delimiter(page, mark if reads_one_column else ".", numeric)
    if reads_one_column and delimiter == "," and not mark and may_be_one_column(page, ","):
        cause = "each row could be two numbers, or one with a decimal comma"
        raise InputError(page.path, cause, "Set `decimal_mark: '.'` or `','` in cohort.yaml.")
    clock = [layout.time.position - 1] if layout.time and layout.time.position else []
    header = header_by_values(page, delimiter, list({*numeric, *clock}), layout.missing)
    if not layout.header:
        return _above_the_first_row(header, numeric, layout.missing)
    if not any(header.names):
        raise InputError(
            header.place(header.line + 1),
            "no row of names stands above these numbers",
            "If the file has none, set `header: false`; pass over a head with `skip_rows`.",
        )
    return header


def _above_the_first_row(found: Header, numeric: Sequence[int], missing: Sequence[str]) -> Header:
    """Return a header without names, for a page whose first row must hold data."""
    rows = [row for row in found.page.first_rows(found.delimiter, FIRST_ROWS) if any(row[1])]
    line, first = rows[0]
    cells = [first[at] for at in numeric if at < len(first) and first[at] not in missing]
    if any(map(is_word, cells)) and not any(map(is_number, cells)):
        raise InputError(
            found.place(line),
            "the layout says `header: false`, but this row holds no data",
            "Pass over the lines above the data with `skip_rows`.",
        )
    return replace(found, names=[""] * max(len(row) for _, row in rows), line=line - 1)


def _with_positions(header: Header, layout: Layout) -> Header:
    placed = {}
    where = header.place(header.line if layout.header else header.line + 1)
    for place in layout.places():
        if not place.position:
            continue
        if place.position > len(header.names):
            cause = f"there is no column at position {place.position}, only {len(header.names)}"
            raise InputError(where, cause, "Count from 1 on the left.")
        name = header.names[place.position - 1]
        if place.column and layout.header and key(name) != key(place.column):
            cause = f"the column at position {place.position} is not called '{place.column}'"
            raise InputError(where, cause, "Count from 1 on the left, or correct the name.")
        placed[place.label] = place.position - 1
    return replace(header, placed=placed)
