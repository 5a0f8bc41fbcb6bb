"""The rows of the participants sheet."""

from collections import Counter
from collections.abc import Collection, Sequence

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import key
from kcalibrate.cohort.corrections import correct_cells, of_traits, without_replaced_cells
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.sheets.rows import once
from kcalibrate.cohort.worksheets import near_columns
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.cohort.worksheets.traits import read_names, read_traits
from kcalibrate.config.tables import SheetFile
from kcalibrate.record.decisions import Decision
from kcalibrate.tables.cells import MISSING_NUMBER
from kcalibrate.tables.quoting import quoted


def listed_participants(
    sheet: Sheet, settings: SheetFile, remarks: list[str], decisions: Sequence[Decision]
) -> dict[str, Traits]:
    counts = Counter(map(str.casefold, sheet.text("participant")))
    if settings.describes_a_file and 2 * sum(count > 1 for count in counts.values()) > len(counts):
        sheet = _one_row_each(sheet, set(map(key, settings.columns)), remarks)
    names = read_names(sheet, "participant")
    what = [f"participant {quoted(name, otherwise='')}".strip() for name in names]
    rows = once(sheet, {row: name for row, name in enumerate(names) if name}, what)
    corrections = of_traits(decisions, names)
    traits = read_traits(without_replaced_cells(sheet, corrections), ["participant"], remarks)
    correct_cells(traits, corrections)
    remarks += near_columns.in_participants(sheet)
    return {names[row]: traits[row] for row in rows}


def _one_row_each(sheet: Sheet, named: Collection[str], remarks: list[str]) -> Sheet:
    """Return a row for each person who has many, with the columns that have one value for each."""
    people = [name.casefold() for name in sheet.text("participant")]
    firsts: dict[str, int] = {}
    for row, person in enumerate(people):
        firsts.setdefault(person, row)
    columns, varying = [], []
    for name, cells in sheet.columns():
        values: dict[str, str] = {}
        odd = None
        for row, (person, cell) in enumerate(zip(people, cells, strict=True)):
            is_given = cell.lower() not in MISSING_NUMBER
            if is_given and values.setdefault(person, cell).casefold() != cell.casefold():
                odd = row
                break
        if odd is None:
            columns.append((name, [values.get(p, cells[row]) for p, row in firsts.items()]))
        elif key(name) in named:
            cause = "the value differs from that in the participant's earlier rows"
            remedy = "Give each person one value, or name a sheet that has one row for each."
            refuse(InputError(sheet.locate(name)(odd), cause, remedy))
        else:
            varying.append(name)
    if varying:
        remarks.append(
            "Participants have several rows here, so only the columns with one value for each "
            f"describe them. These do not: {listing(varying, 8)}."
        )
    return sheet.only(list(firsts.values())).with_columns(columns)
