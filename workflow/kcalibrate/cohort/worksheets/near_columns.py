"""Columns that were probably meant as one of ours, and under their own name have no effect."""

import math
from collections.abc import Iterable
from contextlib import suppress

from kcalibrate.base.errors import InputError, Question
from kcalibrate.base.faults import gathering, refuse
from kcalibrate.base.names import key
from kcalibrate.base.synonyms import columns_like, is_slip, stands_for, words_of
from kcalibrate.cohort.worksheets.times import read_seconds
from kcalibrate.cohort.worksheets.traits import RESTING, WORDS
from kcalibrate.quantities.named_units import split_device
from kcalibrate.tables.cells import MISSING_NUMBER
from kcalibrate.tables.clock import zone
from kcalibrate.tables.grid import Grid

_OF_CLOCKS = ("timezone", "drift_s_per_h", "offset_s")
_OF_RECORDINGS = ("format", "start", *_OF_CLOCKS)
_OF_BODIES = ("sex", "age_y", "mass_kg", "height_cm", "sample")
_ELSE_DERIVED = ("rmr_kj_min", "shr_bpm", "rest_hr_bpm", "dlw_tee_mj_d", "body_fat_percent")
_OF_PEOPLE = (*_OF_BODIES, *_ELSE_DERIVED, "body_density_g_ml")
_OF_EPOCHS = ("session", "activity", "start_s", "end_s", *_OF_BODIES)
_EXCLUDING = {"exclude", "excluded", "exclusion", "include", "included", "dropout", "withdrawn"}
_OF_TIME = {"clock", "time", "sync", "s", "sec", "seconds"}
_DONE = {"applied", "corrected", "checked", "old", "original", "was", "note", "notes", "comment"}


def in_recordings(grid: Grid, timezone: str | None) -> list[str]:
    """Refuse a column that would move a recording in time, and return remarks on the others."""
    remarks = []
    for name in filter(None, grid.header.names):
        if key(name) in _OF_RECORDINGS or not (ours := _meant_in_recordings(name)):
            continue
        begins_alike = key(name).replace("time_z", "timez")[:5] == ours[:5]
        if not grid.has(ours) and (begins_alike or _moves_times(grid, name, ours, timezone)):
            place = f"{grid.header.path}, line {grid.header.line}"
            refuse(InputError(place, f"unknown column '{name}'", f"Did you mean '{ours}'?"))
        elif _is_filled(grid, name) and not _is_filled(grid, ours):
            remarks.append(f"The column '{name}' has no effect. Did you mean '{ours}'?")
    return remarks + _excluding(grid)


def in_participants(grid: Grid) -> list[str]:
    return _unrecognised(grid, _OF_PEOPLE) + _misplaced(grid) + _excluding(grid)


def in_bouts(grid: Grid) -> list[str]:
    return _misplaced(grid) + _excluding(grid)


def in_ready_table(grid: Grid, times: Iterable[str]) -> list[str]:
    """Return remarks on a ready table's columns. `times` are those that gave the start and the end."""
    has_times = any(map(grid.has, times))
    ours = [name for name in _OF_EPOCHS if not (has_times and name in ("start_s", "end_s"))]
    if grid.has("start_s") != grid.has("end_s"):
        ours += ["start_s", "end_s"]
    return _unrecognised(grid, ours) + _excluding(grid)


def _meant_in_recordings(name: str) -> str | None:
    words, beginning = set(words_of(name)), key(name).replace("time_z", "timez")[:5]
    for ours in _OF_RECORDINGS:
        if beginning == ours[:5] or stands_for(name, ours):
            return ours
    return next((ours for ours in _OF_CLOCKS if ours.split("_")[0] in words), None)


def _moves_times(grid: Grid, name: str, ours: str, timezone: str | None) -> bool:
    """Whether the column's cells, under our name, would change the results."""
    words = words_of(name)
    if _DONE.intersection(words):
        return False
    cells = {cell for cell in grid.text(name) if cell.lower() not in MISSING_NUMBER}
    if ours == "start":  # under a synonym it may merely note what the files' own clocks say
        return is_slip(key(name), ours) and any(":" in cell for cell in cells)
    with suppress(ValueError), gathering(None):
        if ours == "timezone":
            return len({zone(cell) for cell in (*cells, *filter(None, [timezone]))}) > 1
        if ours in _OF_CLOCKS and _is_of_clocks(name, ours):
            return any(value and not math.isnan(value) for value in read_seconds(grid, name))
    return False


def _is_of_clocks(name: str, ours: str) -> bool:
    """Whether a column is about clocks. A `shift` may be a worker's, and a `zero_offset` a sensor's."""
    words = words_of(name)
    if any(is_slip(word, ours.split("_")[0]) for word in words):
        return stands_for(name, ours) or not _OF_TIME.isdisjoint(words)
    return words[0] in _OF_TIME and len(words) > 1


def _unrecognised(grid: Grid, names: Iterable[str]) -> list[str]:
    remarks = []
    others = list(filter(None, grid.header.names))
    for ours in names:
        if _is_filled(grid, ours) or (ours == "sex" and grid.has("male")):
            continue
        if any(_is_filled(grid, name) for name in others if _is_in_another_unit(name, ours)):
            continue
        near = columns_like(ours, others)
        if ours in ("start_s", "end_s"):
            near += [name for name in others if key(name) == ours.removesuffix("_s")]
        if ours == "sample":
            near = [name for at, name in enumerate(grid.header.names) if _names_samples(grid, at)]
        if near := [name for name in near if name and _is_filled(grid, name)]:
            unit = "" if "_" not in ours else ", and give it in that unit"
            remarks.append(
                f"The column '{near[0]}' is taken only as a covariate. Did you mean '{ours}'? "
                f"If so, rename it{unit}; or name it under `columns`."
            )
    return remarks


def _is_in_another_unit(name: str, ours: str) -> bool:
    if ours in RESTING:
        return split_device(name) in [("", quantity) for quantity in RESTING]
    return (key(name), ours) == ("dlw_tee_kcal_d", "dlw_tee_mj_d")


def _names_samples(grid: Grid, at: int) -> bool:
    distinct = {cells[at] for _, cells in grid.rows}
    cells = set(map(key, distinct)) - {""} if len(distinct) < 10 else set()
    development, validation = map(set, WORDS["sample"].values())
    return bool(cells & development and cells & validation) and cells <= development | validation


def _misplaced(grid: Grid) -> list[str]:
    return [
        f"The column '{name}' moves no time here. Put it in the recordings sheet, as '{ours}'."
        for name in grid.header.names
        for ours in _OF_CLOCKS
        if ours.split("_")[0] in words_of(name)
        and stands_for(name, ours)
        and _is_filled(grid, name)
    ]


def _excluding(grid: Grid) -> list[str]:
    return [
        Question(
            f"The column '{name}' may mark rows to leave out, but by itself it leaves nothing out. "
            "Which are meant? Give each an `exclude` row in the decisions sheet, and then keep the rest."
        ).about(name)
        for name in grid.header.names
        if key(name) in _EXCLUDING and len(set(grid.text(name))) > 1
    ]


def _is_filled(grid: Grid, name: str) -> bool:
    places = [at for at, title in enumerate(grid.header.names) if key(title) == key(name)]
    return any(cells[at].lower() not in MISSING_NUMBER for at in places for _, cells in grid.rows)
