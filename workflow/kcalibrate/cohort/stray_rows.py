"""Rows of a typed table that are no person's, or that do not say whose they are."""

from dataclasses import replace

from kcalibrate.base.names import key
from kcalibrate.cohort.sheet import Sheet
from kcalibrate.config.tables import Table


def with_owners(sheet: Sheet, table: Table) -> Sheet:
    column = table.their_name("participant")
    if not sheet.has(column):
        return sheet
    if table.fill_down:
        sheet = _filled_down(sheet, sheet.header.index(column))
    strays = set(map(key, table.leave_out))
    return sheet.only(
        [row for row, name in enumerate(sheet.text(column)) if key(name) not in strays]
    )


def _filled_down(sheet: Sheet, people_at: int) -> Sheet:
    """With the name come the cells of each column that no such row fills in, as mass and age."""
    nameless = [cells for _, cells in sheet.rows if not cells[people_at]]
    merged = [at for at, column in enumerate(zip(*nameless, strict=True)) if not any(column)]
    rows = sheet.rows[:1]
    for line, cells in sheet.rows[1:]:
        if not cells[people_at]:
            cells = [rows[-1][1][at] if at in merged else cell for at, cell in enumerate(cells)]
        rows.append((line, cells))
    return replace(sheet, rows=rows)
