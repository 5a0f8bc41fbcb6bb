"""What the rows of a cohort's sheets have in common: they name a participant, and none repeats."""

from collections.abc import Collection, Hashable, Mapping, Sequence

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.cohort.worksheets.traits import read_names, unlisted
from kcalibrate.tables.grid import Grid


def once(grid: Grid, rows: Mapping[int, Hashable], what: Sequence[str]) -> list[int]:
    """Refuse each row that repeats an earlier one, and return the others."""
    first: dict[Hashable, int] = {}
    for row, identity in rows.items():
        if first.setdefault(identity, row) != row:
            earlier = grid.place(first[identity]).removeprefix(f"{grid.header.path}, ")
            cause = f"duplicate {what[row]}, already on {earlier}"
            refuse(InputError(grid.place(row), cause, "Remove or correct one of the two rows."))
    return list(first.values())


def listed_people(grid: Grid, participants: Collection[str]) -> list[str]:
    names = read_names(grid, "participant", participants)
    for row, name in enumerate(names):
        if name and name not in participants:
            refuse(unlisted(name, participants, grid.place(row)))
    return names
