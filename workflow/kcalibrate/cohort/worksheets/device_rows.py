"""A table with a row for each device, made into one with columns for each."""

from collections.abc import Sequence
from dataclasses import replace

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.config.tables import Table

_LABELS = ("participant", "session", "activity", "start", "start_s")

Bouts = list[dict[str, int]]  # each with its rows, by device
Columns = list[tuple[str, Sequence[str]]]


def side_by_side(sheet: Sheet, table: Table) -> Sheet:
    name = table.by_device or ""
    at = sheet.header.index(name)
    labels = [sheet.text(table.their_name(label)) for label in _LABELS]
    bouts, faulty = rows_by_bout(labels, sheet.text(name))
    for row in faulty:
        cause = (
            "the device is not named, or an earlier row has it with the same person and activity"
        )
        remedy = "Correct the row; or name the column that tells them apart, as `session`."
        refuse(InputError(sheet.locate(name)(row), cause, remedy))
    others = [column for column in sheet.columns() if column[0] != sheet.header.names[at]]
    merged = sheet.only([min(rows.values()) for rows in bouts]).with_columns(spread(others, bouts))
    titles = {
        key(f"{device}_{title}"): f"{title}, of {device}"
        for device in {device for rows in bouts for device in rows}
        for title, _ in others
    }
    return replace(merged, origins=[origin._replace(titles=titles) for origin in merged.origins])


def rows_by_bout(
    labels: Sequence[Sequence[str]], devices: Sequence[str]
) -> tuple[Bouts, list[int]]:
    """Return each bout's rows by device, and the rows that have no device or repeat one."""
    bouts: dict[tuple[str, ...], dict[str, int]] = {}
    spellings: dict[str, str] = {}
    faulty = []
    for row, (device, *cells) in enumerate(zip(devices, *labels, strict=True)):
        device = spellings.setdefault(device.casefold(), device)
        bout = tuple(map(str.casefold, cells))
        if not device or bouts.setdefault(bout, {}).setdefault(device, row) != row:
            faulty.append(row)
    return list(bouts.values()), faulty


def spread(columns: Columns, bouts: Bouts) -> Columns:
    """Return a column for each device. One in which a bout's devices never differ, as age, stays one."""
    devices = list(dict.fromkeys(device for rows in bouts for device in rows))
    made: Columns = []
    for title, cells in columns:
        values = [[cells[row] for row in rows.values() if cells[row]] for rows in bouts]
        if all(len(set(map(str.casefold, filled))) < 2 for filled in values):
            made.append((title, [filled[0] if filled else "" for filled in values]))
            continue
        for device in devices:
            theirs = [cells[rows[device]] if device in rows else "" for rows in bouts]
            made.append((f"{device}_{title}", theirs))
    return made
