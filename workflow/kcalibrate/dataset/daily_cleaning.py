"""Taking artefacts and dead sensors out of free-living minutes, and saying so."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.findings import Note, NoteKind
from kcalibrate.config.schema import FreeLiving
from kcalibrate.dataset import faulty_minutes
from kcalibrate.quantities.columns import base_name, device_in, quantity_of
from kcalibrate.windows.days import LIES_STILL

ARTEFACT, DEAD_ACCELEROMETER, DEAD_STRAP, ASLEEP = MARKS = (
    "hr_artefact",
    "dead_accelerometer",
    "dead_strap",
    "asleep",
)
_HEART, _MOVEMENT = ("heart",), ("acceleration", "counts")
_RATES = ("hr_bpm", "hras_bpm", "hr_above_rest_bpm")
BRIDGED_MIN = 10
_LEFT_OUT = "Models that need it have no estimate there, and lose the days that it spoils."
_NOTES: dict[str, tuple[NoteKind, str, str]] = {
    ARTEFACT: ("assumption", "Artefacts in daily heart rate", "They were removed in {}."),
    DEAD_ACCELEROMETER: (
        "caution",
        "Dead accelerometer",
        f"It was dead, stuck or off the body in {{}}. {_LEFT_OUT}",
    ),
    DEAD_STRAP: (
        "caution",
        "No daily heart rate",
        f"The strap was dead, stuck or off the body in {{}}. {_LEFT_OUT}",
    ),
}


def is_moving(minutes: pd.DataFrame, rules: FreeLiving) -> pd.Series:
    moving = pd.Series(False, minutes.index)
    for name in rules.still.keys() & set(minutes):
        moving |= minutes[name] > rules.still[name]
    return moving & (minutes[LIES_STILL] != 1) if LIES_STILL in minutes else moving


def cleaned(minutes: pd.DataFrame, rules: FreeLiving, offers: Collection[str]) -> pd.DataFrame:
    """With the `MARKS`. `offers` holds every feature under the name of each device that has it."""
    minutes = minutes.assign(**dict.fromkeys(MARKS, False))
    records = [
        _cleaned_record(record.copy(), rules, offers)
        for _, record in minutes.groupby(["participant", "session"], sort=False)
    ]
    return pd.concat(records).sort_index() if records else minutes


def _cleaned_record(
    record: pd.DataFrame, rules: FreeLiving, offers: Collection[str]
) -> pd.DataFrame:
    nothing = pd.Series(np.nan, record.index)
    sensors = [name for name in rules.still if name in record and record[name].notna().any()]
    sensor = sensors[0] if sensors else ""
    if rules.dead_sensors:
        _empty_dead_sensors(record, rules, sensors, offers)
    movement = record.get(sensor, nothing)
    for name in _heart_rates(record) if rules.clean_heart_rate else ():
        wrong = faulty_minutes.heart_artefacts(record[name], movement)
        _remove_artefacts(record, wrong, _of_its_device(name, _HEART, record, offers))
    if rules.sleep_as_nonwear:
        still = movement.notna() & ~is_moving(record, rules)
        hr = record.get(rules.heart, nothing)
        record[ASLEEP] = faulty_minutes.asleep(hr, still, record["clock_s"].astype(float))
    return record


def _empty_dead_sensors(
    record: pd.DataFrame, rules: FreeLiving, sensors: list[str], offers: Collection[str]
) -> None:
    def empty(mark: str, dead: pd.Series, name: str, measures: Collection[str]) -> None:
        if dead.any():
            record.loc[dead, _of_its_device(name, measures, record, offers)] = np.nan
            record[mark] |= dead

    for name in _heart_rates(record):
        empty(DEAD_STRAP, faulty_minutes.frozen(record[name], 0), name, _HEART)
    hr = record.get(rules.heart, pd.Series(np.nan, record.index))
    for name in sensors:
        moving = is_moving(record.filter([name, LIES_STILL]), rules)
        dead = faulty_minutes.dead_accelerometer(moving, record[name], hr)
        dead |= faulty_minutes.frozen(record[name], rules.still[name])
        empty(DEAD_ACCELEROMETER, dead, name, _MOVEMENT)
    if rules.heart in record:
        record[DEAD_STRAP] |= faulty_minutes.dead_strap(hr, is_moving(record, rules))


def _heart_rates(record: pd.DataFrame) -> list[str]:
    return [name for name in record if base_name(name) == "hr_bpm" and name.endswith("hr_bpm")]


def _remove_artefacts(record: pd.DataFrame, wrong: pd.Series, columns: list[str]) -> None:
    """A short burst is bridged by a straight line; its minutes would else count as rest."""
    if not wrong.any():
        return
    record[ARTEFACT] |= wrong
    for name in columns:
        values = record[name].mask(wrong)
        gap_min = values.groupby(faulty_minutes.run_number(values.isna())).transform("size")
        is_bridged = wrong & (gap_min <= BRIDGED_MIN) & (base_name(name) in _RATES)
        record[name] = values.mask(is_bridged, values.interpolate(limit_area="inside"))


def _of_its_device(
    name: str, measures: Collection[str], record: pd.DataFrame, offers: Collection[str]
) -> list[str]:
    """The columns that come from the same sensor as this one."""

    def devices(column: str) -> set[str]:
        if device := device_in(column):
            return {device}
        return {"", *(device_in(o) for o in offers if base_name(o) == base_name(column))}

    kin = [
        column
        for column in record.columns.drop(name)
        if (quantity := quantity_of(column))
        and quantity.measures in measures
        and not quantity.is_trait
    ]
    return [name, *(column for column in kin if devices(column) & devices(name))]


def cleaning_notes(days: pd.DataFrame) -> list[Note]:
    notes = []
    for mark, (kind, part, text) in _NOTES.items():
        minutes = days.groupby("participant", sort=False)[f"{mark}_min"].sum()
        if whose := [f"{name} ({n:,} min)" for name, n in minutes.items() if n]:
            notes.append(Note(kind, part, f"{text.format(listing(whose, 12))} See days.csv."))
    return notes
