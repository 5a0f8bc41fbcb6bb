"""What the worksheets of a workbook stand for, and their columns as one table."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key
from kcalibrate.cohort.worksheets.device_rows import rows_by_bout, spread
from kcalibrate.draft.account import Account
from kcalibrate.draft.glance import Column, Glance, named
from kcalibrate.draft.people import summary_rows, trait_columns
from kcalibrate.draft.tables.measures import holds_a_measure
from kcalibrate.draft.tables.wide import as_wide
from kcalibrate.draft.words import ACTIVITIES, VISIT, names_a_device, words_in
from kcalibrate.draft.yaml_text import Commented

DEVICE = "device"


def holds_results(glance: Glance) -> bool:
    traits = trait_columns(glance.columns).values()
    columns = [column for column in glance.columns if column not in traits]
    wide = as_wide(glance, columns)
    is_a_devices = _names_devices([glance.sheet]) and any(c.is_numeric for c in columns[1:])
    return glance.has_header and (
        is_a_devices or any(map(holds_a_measure, wide.columns if wide else columns))
    )


def _names_devices(names: Collection[str]) -> bool:
    return 2 * sum(names_a_device(words_in(name)) for name in names) > len(names)


def device_column(sheets: Sequence[Glance], columns: Sequence[Column]) -> Column | None:
    """Return the column that names each row's device. It has no position if the worksheets do so."""
    if len(sheets) > 1 and _names_devices([sheet.sheet for sheet in sheets]):
        return Column(DEVICE, 0, [sheet.sheet for sheet in sheets for _ in sheet.columns[0].cells])
    column = named(
        columns, DEVICE, "method", "monitor", "instrument", "wearable", "gerät", "source"
    )
    return column if column and _names_devices(set(column.filled)) else None


def side_by_side(
    columns: Sequence[Column], devices: Column, labels: Sequence[Column]
) -> list[Column] | None:
    """Return a column for each device, or None unless the rows of several devices belong together."""
    bouts, faulty = rows_by_bout([label.cells for label in labels], devices.cells)
    if 2 * len(faulty) > len(bouts) or all(len(rows) == 1 for rows in bouts):
        return None
    others = spread([(c.title, c.cells) for c in columns if c is not devices and c.title], bouts)
    return [Column(title, at, list(cells)) for at, (title, cells) in enumerate(others, start=1)]


def alike_sheets(glances: Sequence[Glance], used: Glance | None, account: Account) -> list[Glance]:
    """Return the largest set of worksheets that share most of their columns."""
    tables = [glance for glance in glances if glance.has_header and glance is not used]
    tables = list(filter(holds_results, tables)) or tables
    if not tables:
        cause = "no table with a row of names above its numbers was found"
        raise InputError(glances[0].path, cause, "Give each column a name.")

    def alike(glance: Glance) -> list[Glance]:
        return [g for g in tables if len(glance.keys & g.keys) > 0.75 * len(glance.keys | g.keys)]

    sheets = max(
        map(alike, tables), key=lambda gs: sum(len(g.columns) * len(g.columns[0].cells) for g in gs)
    )
    if count := sum(glance is not used and glance not in sheets for glance in glances):
        account.leave(f"Worksheets with other columns, {count} in all.")
    return sheets


def stacked(sheets: Sequence[Glance]) -> list[Column]:
    """Return the first sheet's columns, with the cells of all."""

    def cells(column: Column, sheet: Glance) -> list[str]:
        alike = [other for other in sheet.columns if key(other.title) == key(column.title)]
        nearest = min(alike, key=lambda other: abs(other.position - column.position), default=None)
        return nearest.cells if nearest else [""] * len(sheet.columns[0].cells)

    return [
        replace(column, cells=[cell for sheet in sheets for cell in cells(column, sheet)])
        for column in sheets[0].columns
    ]


def told_apart(
    sheets: Sequence[Glance], people: Column | None, filled: set[str], account: Account
) -> Commented:
    """Return the key `sheets`, which says what each worksheet stands for."""
    names = [sheet.sheet for sheet in sheets]
    if people is None:
        role = "participant"
    elif not _share_people(sheets, people):
        role = "worksheet"
    elif all(map(VISIT.fullmatch, names)) or "activity" in filled:
        role = "session"
    else:
        is_active = any(ACTIVITIES.search(key(name)) for name in names)
        role = "activity" if is_active or "session" in filled else "session"
    if role in filled or role == "worksheet":
        text = account.assume(f"The {len(names)} worksheets are stacked.")
        return Commented({name: {"worksheet": name} for name in names}, text)
    text = f"Each of the {len(names)} worksheets is one {role}."
    if people:
        text += " A name that recurs in them is one person."
    return Commented({name: {role: name} for name in names}, account.assume(text))


def _share_people(sheets: Sequence[Glance], people: Column) -> bool:
    names = [
        set(column.filled) - set(summary_rows(column))
        for sheet in sheets
        for column in sheet.columns
        if key(column.title) == key(people.title)
    ]
    return sum(map(len, names)) > len(set().union(*names))
