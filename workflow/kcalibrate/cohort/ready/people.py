"""A sheet of participants beside a ready table."""

from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.names import key
from kcalibrate.cohort.patterns.file_tree import existing_file
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.roster import recognised, without_personal_names
from kcalibrate.cohort.sheets.rows import once
from kcalibrate.cohort.worksheets.reading import TableFile
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.cohort.worksheets.traits import read_names, read_traits
from kcalibrate.config.schema import ReadyTable

_PLACE = "the study, at ready_table.participants"


def files_of(table: Path, settings: ReadyTable) -> list[Path]:
    """Return the table, and last the file that describes its people, if that is another."""
    named = settings.participants.path if settings.participants else None
    return [table, existing_file(table.parent, named, f"{_PLACE}.path")] if named else [table]


def traits_by_row(table: Sheet, settings: ReadyTable, remarks: list[str]) -> list[Traits]:
    """Return what the sheet of participants says of the person in each row of the table."""
    if not settings.participants:
        return [{} for _ in table.rows]
    path = files_of(table.header.path, settings)[-1]
    file = TableFile(
        path, settings.participants, _PLACE, settings.encoding, settings.decimal_mark, remarks
    )
    sheet = file.read(["participant"])
    listed = read_names(sheet, "participant")
    once(sheet, dict(enumerate(listed)), ["participant"] * len(listed))
    traits = dict(zip(listed, read_traits(sheet, ["participant"], remarks), strict=True))
    names = table.text("participant")
    matched = recognised(names, listed, "in the table", remarks)
    if not matched:
        cause = "none of the table's participants is in this sheet"
        raise InputError(sheet.header.place(sheet.header.line), cause, "Name them alike in both.")
    if unknown := [name for name in dict.fromkeys(names) if name not in matched]:
        remarks.append(f"The sheet of participants lacks {without_personal_names(unknown, names)}.")
    in_table = set(map(key, table.header.names))
    if both := [name for name in sheet.header.names if key(name) in in_table - {"participant"}]:
        remarks.append(f"Both sheets have {', '.join(both)}. The table's values are used.")
    if "sex" in in_table:
        in_table.add("male")
    rows = (traits.get(matched.get(name, ""), {}) for name in names)
    return [{n: value for n, value in row.items() if key(n) not in in_table} for row in rows]
