"""Reading and checking a cohort folder. No recording is opened."""

import math
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import datetime
from pathlib import Path, PureWindowsPath

from kcalibrate.base import limits
from kcalibrate.base.errors import InputError, listing, suggest
from kcalibrate.base.faults import going_on, refuse
from kcalibrate.base.names import key
from kcalibrate.base.settings import validate
from kcalibrate.base.yaml_file import read_yaml
from kcalibrate.cohort import near_columns
from kcalibrate.cohort.cut_sheets import cut_remarks
from kcalibrate.cohort.records import Bout, Cohort, Source, Traits
from kcalibrate.cohort.sheet_files import DESCRIPTION, find_sheet, misnamed, missing_sheet
from kcalibrate.cohort.times import read_seconds, read_times
from kcalibrate.cohort.traits import read_names, read_traits, unlisted
from kcalibrate.config.description import Description
from kcalibrate.readers.cells import MISSING_TEXT
from kcalibrate.readers.clock import Clock, zone
from kcalibrate.readers.grid import Grid, read_grid
from kcalibrate.readers.quoting import quoted
from kcalibrate.readers.vendors.registry import FORMATS

_COLUMNS = {
    "participants": ("participant",),
    "recordings": ("participant", "session", "device", "path"),
    "bouts": ("participant", "session", "activity", "start", "end"),
}
_MOST_DRIFT_S_PER_H = 360


def read_cohort(folder: Path) -> Cohort:
    """While faults are gathered, the cohort lacks the rows and layouts that have one."""
    described, dlw = find_sheet(folder, DESCRIPTION), find_sheet(folder, "dlw")
    description, unusable = _description(described)
    grids = _grids(folder, description)
    remarks = _on_files(folder, grids, dlw, description)
    said = {name: cut_remarks(grid) for name, grid in grids.items()}
    participants: dict[str, Traits] = {}
    if grid := grids.get("participants"):
        participants = _participants(grid, said["participants"])
    else:
        participants = {name: {} for sheet in grids.values() for name in sheet.text("participant")}
    sources, bouts = [], None
    if grid := grids.get("recordings"):
        said["recordings"] += near_columns.in_recordings(grid, description.timezone)
        sources = _sources(grid, participants, description, unusable)
    if grid := grids.get("bouts"):
        sessions = grids.get("recordings", grid).text("session")
        bouts = _bouts(grid, participants, sessions, description, said["bouts"])
    return Cohort(
        description,
        participants,
        sources,
        bouts,
        [grid.header.path for grid in grids.values()] + [path for path in (described, dlw) if path],
        [grid.header.path for grid in grids.values() if grid.encoding_assumed],
        remarks + [(grids[name].header.path.name, text) for name in said for text in said[name]],
    )


def _grids(folder: Path, about: Description) -> dict[str, Grid]:
    grids = {}
    for name, required in _COLUMNS.items():
        with going_on():
            if path := find_sheet(folder, name):
                grid = read_grid(path, required, about.encoding, about.decimal_mark, by_hand=True)
                if not grid.rows:
                    raise InputError(path, "the sheet has no rows", "Fill it in.")
                grids[name] = grid
            elif name != "bouts":
                raise missing_sheet(folder, name, required)
    return grids


def _on_files(
    folder: Path, grids: Mapping[str, Grid], dlw: Path | None, about: Description
) -> list[tuple[str, str]]:
    """Remarks on the optional files. The dlw sheet's other faults show when it is analysed."""
    paths = grids["recordings"].text("path", verbatim=True) if "recordings" in grids else []
    recordings = {PureWindowsPath(path).name.lower() for path in paths}
    remarks = []
    for stem in (DESCRIPTION, "bouts", "dlw"):
        with going_on():
            if not find_sheet(folder, stem):
                remarks += misnamed(folder, stem, recordings)
    if dlw:
        with going_on():
            grid = read_grid(dlw, ["participant", "kind"], about.encoding, by_hand=True)
            remarks += [(dlw.name, text) for text in cut_remarks(grid)]
    return remarks


def _description(path: Path | None) -> tuple[Description, Callable[[str], bool]]:
    """And whether a format is one that a fault in the file has left undefined."""
    with going_on():
        given = read_yaml(path) if path else {}
        about = validate(Description, given, path)
        if _ask_for_units(about, path):
            return about, lambda _: True
        layouts = given.get("layouts")
        named = layouts if isinstance(layouts, dict) else {}
        lost = {key(str(name)) for name in named} - set(map(key, about.layouts))
        return about, lambda name: key(name) in lost or bool(lost and not name)
    return Description(), lambda name: key(name) not in FORMATS


def _ask_for_units(about: Description, path: Path | None) -> bool:
    """Whether any is marked as not known yet. No file is read until all are given."""
    questions = [(name, *unit) for name, it in about.layouts.items() for unit in it.open_units()]
    for name, keys, column, choices in questions:
        cause = f"the unit of the column '{column.column or column.label}' is not known yet"
        remedy = f"Replace the ? by one of: {listing(choices)}." if choices else "Remove `unit`."
        refuse(InputError(f"{path}, at layouts.{name}.{keys}", cause, remedy))
    return bool(questions)


def _once(grid: Grid, rows: Mapping[int, Hashable], what: Sequence[str]) -> list[int]:
    """The rows, of which none may repeat another."""
    first: dict[Hashable, int] = {}
    for row, identity in rows.items():
        if first.setdefault(identity, row) != row:
            cause = f"duplicate {what[row]}, already on line {grid.rows[first[identity]][0]}"
            refuse(InputError(grid.place(row), cause, "Remove or correct one of the two rows."))
    return list(first.values())


def _participants(grid: Grid, remarks: list[str]) -> dict[str, Traits]:
    names = read_names(grid, "participant")
    what = [f"participant {quoted(name, otherwise='')}".strip() for name in names]
    rows = _once(grid, {row: name for row, name in enumerate(names) if name}, what)
    traits = read_traits(grid, _COLUMNS["participants"], remarks)
    remarks += near_columns.in_participants(grid)
    return {names[row]: traits[row] for row in rows}


def _listed(grid: Grid, participants: dict[str, Traits]) -> list[str]:
    names = read_names(grid, "participant", participants)
    for row, name in enumerate(names):
        if name and name not in participants:
            refuse(unlisted(name, participants, grid.place(row)))
    return names


def _sources(
    grid: Grid,
    participants: dict[str, Traits],
    about: Description,
    is_unusable: Callable[[str], bool],
) -> list[Source]:
    people, sessions = _listed(grid, participants), read_names(grid, "session")
    devices = [key(device) or "device" for device in read_names(grid, "device")]
    if (reference := about.clocks.reference) and key(reference) not in devices:
        cause = f"no recording has the device '{reference}', which is the clocks' reference"
        refuse(InputError(grid.header.path, cause, suggest(reference, dict.fromkeys(devices))))
    (starts,), faulty = read_times(grid, ["start"], about.date_order)
    offsets, drifts = read_seconds(grid, "offset_s"), grid.numbers("drift_s_per_h")
    paths, formats = grid.text("path", verbatim=True), grid.text("format")
    zones = ["" if name.lower() in MISSING_TEXT else name for name in grid.text("timezone")]
    sources = {}
    for row, start in enumerate(starts):
        with going_on():
            if isinstance(start, float):
                remedy = "Give a clock time here; seconds go under offset_s."
                raise InputError(grid.locate("start")(row), f"found {start:g}", remedy)
            path = _existing_file(grid, row, paths[row])
            _check_clock(grid, row, zones[row], offsets[row], drifts[row])
            if people[row] in participants and row not in faulty and not is_unusable(formats[row]):
                sources[row] = Source(
                    people[row],
                    sessions[row],
                    devices[row],
                    path,
                    _format(formats[row], about, grid.place(row)),
                    start,
                    0.0 if math.isnan(offsets[row]) else offsets[row],
                    grid.place(row),
                    zones[row],
                    0.0 if math.isnan(drifts[row]) else drifts[row],
                )
    identities = {row: (s.participant, s.session, s.path, s.format) for row, s in sources.items()}
    rows = _once(grid, identities, [f"recording '{path}'" for path in paths])
    return [sources[row] for row in rows]


def _existing_file(grid: Grid, row: int, cell: str) -> Path:
    path = grid.header.path.parent / cell.replace("\\", "/")
    if not os.path.isfile(path):  # noqa: PTH113, since Path's raises on too long a name
        remedy = f"Correct the path, which starts at {grid.header.path.parent}."
        raise InputError(grid.place(row), f"the file '{cell}' is missing", remedy)
    return path


def _check_clock(grid: Grid, row: int, timezone: str, offset_s: float, drift: float) -> None:
    try:
        zone(timezone or "UTC")
    except ValueError as fault:
        cause, remedy = f"unknown zone {quoted(timezone, otherwise='')}", str(fault).split("|")[-1]
        raise InputError(grid.locate("timezone")(row), cause.strip(), remedy) from None
    if abs(offset_s) > 1e10:
        cause = f"{offset_s:g} s is centuries"
        raise InputError(grid.locate("offset_s")(row), cause, "Give the offset in seconds.")
    if abs(drift) > _MOST_DRIFT_S_PER_H:
        cause = f"no clock drifts by {drift:g} s an hour"
        raise InputError(grid.locate("drift_s_per_h")(row), cause, "Divide by the hours recorded.")


def _format(name: str, about: Description, place: str) -> str:
    """The name of a layout or of a vendor's format; empty if it is to be detected."""
    if name in about.layouts:
        return name
    if name.lower() in MISSING_TEXT:
        return ""
    for known in (*about.layouts, *FORMATS):
        if key(known) == key(name):
            return known
    formats = [*about.layouts, *FORMATS]
    cause = f"unknown format {quoted(name, formats, 'in this row')}"
    raise InputError(place, cause, suggest(name, formats))


def _bouts(
    grid: Grid,
    participants: dict[str, Traits],
    recorded: Sequence[str],
    about: Description,
    remarks: list[str],
) -> list[Bout]:
    people, activities = _listed(grid, participants), read_names(grid, "activity")
    known = set({name.casefold(): name for name in reversed(recorded)}.values())
    sessions = read_names(grid, "session", known)
    (starts, ends), faulty = read_times(grid, ["start", "end"], about.date_order)
    traits = read_traits(grid, _COLUMNS["bouts"], remarks)
    remarks += near_columns.in_bouts(grid)
    bouts = {}
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if row in faulty or people[row] not in participants or not sessions[row]:
            continue
        with going_on():
            place = grid.place(row)
            if sessions[row] not in known:
                cause = (
                    f"no recording has the session {quoted(sessions[row], known, 'of this row')}"
                )
                raise InputError(place, cause, suggest(sessions[row], sorted(known)))
            if start is None or end is None:
                raise InputError(place, "start or end is empty", "Fill it in, or delete the row.")
            _check_span(start, end, place)
            bouts[row] = Bout(
                people[row], sessions[row], activities[row], start, end, traits[row], place
            )
    identities = {row: (b.participant, b.session, b.activity, b.start) for row, b in bouts.items()}
    rows = _once(grid, identities, [f"bout '{activity}'" for activity in activities])
    return [bouts[row] for row in rows]


def _check_span(start: Clock | float, end: Clock | float, place: str) -> None:
    if any(isinstance(start, form) != isinstance(end, form) for form in (float, datetime)):
        raise InputError(place, "start and end differ in form", "Write both alike.")
    length_s = 0.0
    if isinstance(start, datetime) and isinstance(end, datetime):
        length_s = (end.replace(tzinfo=None) - start.replace(tzinfo=None)).total_seconds()
    if isinstance(start, float) and isinstance(end, float):
        length_s = end - start
        if end <= start:
            raise InputError(place, "the bout does not end after it starts", "Correct its times.")
        if end - start < 1:
            remedy = "If these are a spreadsheet's day numbers, format the cells as times."
            raise InputError(place, "the bout lasts less than a second", remedy)
    if length_s > limits.SPAN_S:
        lasting = limits.span_text(length_s)
        cause = f"the bout lasts {lasting}, over the limit of {limits.SPAN_DAYS} days"
        raise InputError(place, cause, "Correct its times.")
