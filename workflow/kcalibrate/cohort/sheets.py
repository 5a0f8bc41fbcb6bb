"""Reading and checking a cohort folder. No recording is opened."""

import math
from collections.abc import Hashable, Sequence
from datetime import datetime
from pathlib import Path

from kcalibrate.cohort.description import Description
from kcalibrate.cohort.records import Bout, Cohort, Source, Traits
from kcalibrate.cohort.traits import read_names, read_traits
from kcalibrate.config.strict import validate
from kcalibrate.errors import InputError, suggest
from kcalibrate.names import key
from kcalibrate.readers.cells import MISSING_TEXT, is_number, read_numbers
from kcalibrate.readers.clock import Clock, read_clocks
from kcalibrate.readers.grid import Grid, read_grid
from kcalibrate.readers.yaml_file import read_yaml

_COLUMNS = {
    "participants": ("participant",),
    "recordings": ("participant", "session", "device", "path"),
    "bouts": ("participant", "session", "activity", "start", "end"),
}
_OPTIONAL_IN_RECORDINGS = ("format", "start", "offset_s")


def read_cohort(folder: Path) -> Cohort:
    described = _file(folder, "cohort", (".yaml", ".yml"))
    description = validate(Description, read_yaml(described) if described else {}, described)
    grids = {}
    for name, required in _COLUMNS.items():
        if path := _file(folder, name, (".csv", ".xlsx")):
            grids[name] = read_grid(path, required, description.encoding)
            if not grids[name].rows:
                raise InputError(path, "the sheet has no rows", "Fill it in.")
        elif name != "bouts":
            remedy = f"Add it, with the columns {', '.join(required)}."
            raise InputError(folder / f"{name}.csv", "the file is missing", remedy)
    participants = _participants(grids["participants"])
    sources = _sources(grids["recordings"], participants, description)
    bouts = _bouts(grids["bouts"], participants, sources, description) if "bouts" in grids else None
    return Cohort(
        description,
        participants,
        sources,
        bouts,
        [grid.header.path for grid in grids.values()]
        + [path for path in (described, _file(folder, "dlw", (".csv", ".xlsx"))) if path],
        [grid.header.path for grid in grids.values() if grid.encoding_assumed],
    )


def _file(folder: Path, stem: str, suffixes: Sequence[str]) -> Path | None:
    names = [stem + suffix for suffix in suffixes]
    found = sorted(path for path in folder.iterdir() if path.name.lower() in names)
    if len(found) > 1:
        raise InputError(folder, f"both {found[0].name} and {found[1].name} exist", "Keep one.")
    return found[0] if found else None


def _refuse_repeats(grid: Grid, rows: Sequence[Hashable], what: Sequence[str]) -> None:
    first: dict[Hashable, int] = {}
    for row, identity in enumerate(rows):
        if first.setdefault(identity, row) != row:
            cause = f"duplicate {what[row]}, already on line {grid.rows[first[identity]][0]}"
            raise InputError(grid.place(row), cause, "Remove or correct one of the two rows.")


def _participants(grid: Grid) -> dict[str, Traits]:
    names = read_names(grid, "participant")
    _refuse_repeats(grid, names, [f"participant '{name}'" for name in names])
    return dict(zip(names, read_traits(grid, _COLUMNS["participants"]), strict=True))


def _listed(grid: Grid, participants: dict[str, Traits]) -> list[str]:
    names = read_names(grid, "participant", participants)
    for row, name in enumerate(names):
        if name not in participants:
            cause = f"participant '{name}' is not in the participants sheet"
            remedy = f"Add them there, or correct the name. {suggest(name, participants)}"
            raise InputError(grid.place(row), cause, remedy)
    return names


def _sources(grid: Grid, participants: dict[str, Traits], about: Description) -> list[Source]:
    for name in grid.header.names:  # `offset` for `offset_s` must not be passed over
        meant = [known for known in _OPTIONAL_IN_RECORDINGS if key(name)[:5] == known[:5]]
        if meant and not grid.has(meant[0]):
            place = f"{grid.header.path}, line {grid.header.line}"
            raise InputError(place, f"unknown column '{name}'", f"Did you mean '{meant[0]}'?")
    people, sessions = _listed(grid, participants), read_names(grid, "session")
    devices = [key(device) or "device" for device in read_names(grid, "device")]
    starts, offsets = _times(grid, ["start"], about)[0], grid.numbers("offset_s")
    paths, formats = grid.text("path", verbatim=True), grid.text("format")
    sources = []
    for row, start in enumerate(starts):
        if isinstance(start, float):
            remedy = "Give a clock time here; seconds go under offset_s."
            raise InputError(grid.locate("start")(row), f"found {start:g}", remedy)
        path = grid.header.path.parent / paths[row].replace("\\", "/")
        if not path.is_file():
            remedy = f"Correct the path, which starts at {grid.header.path.parent}."
            raise InputError(grid.place(row), f"the file '{paths[row]}' is missing", remedy)
        sources.append(
            Source(
                people[row],
                sessions[row],
                devices[row],
                path,
                _format(formats[row], about, grid.place(row)),
                start,
                0.0 if math.isnan(offsets[row]) else offsets[row],
                grid.place(row),
            )
        )
    _refuse_repeats(
        grid,
        [(s.participant, s.session, s.path, s.format) for s in sources],
        [f"recording '{path}'" for path in paths],
    )
    return sources


def _format(name: str, about: Description, place: str) -> str:
    """The layout's name; empty if it is to be detected."""
    if not about.layouts:
        remedy = "Describe the file's columns under `layouts` in cohort.yaml."
        raise InputError(place, "no layout says how to read this file", remedy)
    if name in about.layouts:
        return name
    if name.lower() in MISSING_TEXT:
        return ""
    for layout in about.layouts:
        if key(layout) == key(name):
            return layout
    raise InputError(place, f"unknown format '{name}'", suggest(name, about.layouts))


def _bouts(
    grid: Grid, participants: dict[str, Traits], sources: list[Source], about: Description
) -> list[Bout]:
    people, activities = _listed(grid, participants), read_names(grid, "activity")
    known = dict.fromkeys(source.session for source in sources)
    sessions = read_names(grid, "session", known)
    starts, ends = _times(grid, ["start", "end"], about)
    traits = read_traits(grid, _COLUMNS["bouts"])
    bouts = []
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        place = grid.place(row)
        if sessions[row] not in known:
            cause = f"no recording has the session '{sessions[row]}'"
            raise InputError(place, cause, suggest(sessions[row], known))
        if start is None or end is None:
            raise InputError(place, "start or end is empty", "Fill it in, or delete the row.")
        if any(isinstance(start, form) != isinstance(end, form) for form in (float, datetime)):
            raise InputError(place, "start and end differ in form", "Write both alike.")
        if isinstance(start, float) and isinstance(end, float) and 0 < end - start < 1:
            remedy = "If these are a spreadsheet's day numbers, format the cells as times."
            raise InputError(place, "the bout lasts less than a second", remedy)
        bouts.append(
            Bout(people[row], sessions[row], activities[row], start, end, traits[row], place)
        )
    _refuse_repeats(
        grid,
        [(b.participant, b.session, b.activity, b.start) for b in bouts],
        [f"bout '{activity}'" for activity in activities],
    )
    return bouts


def _times(grid: Grid, names: list[str], about: Description) -> list[list[Clock | float | None]]:
    """Columns of seconds or clock times. They are read together: any may settle the date order."""
    cells = [cell for name in names for cell in grid.text(name)]
    size = len(grid.rows)

    def locate(i: int) -> str:
        return grid.locate(names[i // size])(i % size)

    numeric = [cell if is_number(cell) else "" for cell in cells]
    seconds = read_numbers(numeric, locate, grid.decimal_mark)
    times: list[Clock | float | None] = [None if math.isnan(s) else s for s in seconds]
    clocked = [i for i, c in enumerate(cells) if not numeric[i] and c.lower() not in MISSING_TEXT]
    clocks = read_clocks(
        [cells[i] for i in clocked], lambda i: locate(clocked[i]), about.date_order
    )
    for i, clock in zip(clocked, clocks, strict=True):
        times[i] = clock
    return [times[i : i + size] for i in range(0, len(times), size)]
