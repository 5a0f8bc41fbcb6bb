"""A table in which a person's name, age and mass stand only in their first row."""

from dataclasses import replace

from kcalibrate.cohort.worksheets.sheet import Sheet


def filled_down(sheet: Sheet, people: str) -> Sheet:
    """With the name come the cells of each column that no row without a name fills in."""
    people_at = sheet.header.index(people)
    nameless = [cells for _, cells in sheet.rows if not cells[people_at]]
    merged = [at for at, column in enumerate(zip(*nameless, strict=True)) if not any(column)]
    rows = sheet.rows[:1]
    for line, cells in sheet.rows[1:]:
        if not cells[people_at]:
            cells = [rows[-1][1][at] if at in merged else cell for at, cell in enumerate(cells)]
        rows.append((line, cells))
    return replace(sheet, rows=rows)
