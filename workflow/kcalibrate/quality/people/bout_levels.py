"""The checks of each signal's levels within the bouts, a few sessions at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.storage.chunks import pieces
from kcalibrate.base.storage.packed import unpack_as_one
from kcalibrate.base.storage.store import stack
from kcalibrate.quality.intake import Ingested
from kcalibrate.quality.people.bouts import BOUT, Series, contradicted, tolerance_of
from kcalibrate.quality.people.intensity import (
    as_uptake_per_kg,
    for_a_usual_body,
    implausible_steps,
)
from kcalibrate.quality.signals.levels import WHO, in_bouts
from kcalibrate.quality.signals.sensors import about
from kcalibrate.quality.signals.series import ENERGY, UPTAKE
from kcalibrate.quantities.columns import MOVEMENT_SENSOR, sensor_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.flags import Flag

SESSIONS_AT_ONCE = 50
_SETTLING_S = 120  # a bout's level is that after this, or of its second half
_HARDLY_MOVING = 0.1  # of the liveliest activity
_GASES = (*UPTAKE, *ENERGY)


def level_flags(
    ingested: Ingested,
    bouts: pd.DataFrame,
    traits: pd.DataFrame,
    criterion_devices: Collection[str],
) -> tuple[list[Flag], set[tuple[str, str]]]:
    """Return the flags, and each device with the activities in which it usually hardly moves."""
    flags: list[Flag] = []
    means: dict[tuple[str, str], list[pd.DataFrame]] = defaultdict(list)
    for steps in _levels_to_check(ingested, criterion_devices):
        for (device, name), rows in in_bouts(steps, bouts).groupby(["device", "signal"]):
            rows = rows.assign(per_kg=np.nan)
            if name in _GASES:
                people = traits.loc[rows["participant"]]
                rows["per_kg"] = as_uptake_per_kg(rows["value"], name, people)
                per_kg = rows.assign(value=rows["per_kg"]).dropna(subset="value")
                flags += about(name, implausible_steps(per_kg, QUANTITIES[name].label))
            means[device, name].append(_settled_means(rows))
    gases = sorted((key for key in means if key[1] in _GASES), reverse=True)
    series = [
        _series(*key, stack(means[key]).sort_values(BOUT, ignore_index=True), traits)
        for key in (*gases, *sorted(means.keys() - gases))
    ]
    return [*flags, *contradicted(series)], {it for one in series for it in _still_activities(one)}


def _still_activities(series: Series) -> Iterator[tuple[str, str]]:
    if sensor_of(series.name) == MOVEMENT_SENSOR:
        usual = series.bouts.groupby("activity")["value"].median()
        for activity in usual.index[usual <= _HARDLY_MOVING * usual.max()]:
            yield series.device, activity


def _levels_to_check(
    ingested: Ingested, criterion_devices: Collection[str]
) -> Iterator[pd.DataFrame]:
    """Yield the levels, but not of devices that estimate energy: their errors are the result."""
    estimating = set(ingested.energy_devices["device"]) - set(criterion_devices)
    unsure = ingested.quality.query("check == 'units'")[WHO].drop_duplicates()
    for sessions in pieces(len(ingested.packed_levels), SESSIONS_AT_ONCE):
        steps = unpack_as_one(ingested.packed_levels.iloc[sessions])
        yield steps[~steps["device"].isin(estimating)].merge(unsure, how="left_anti", on=WHO)


def _settled_means(steps: pd.DataFrame) -> pd.DataFrame:
    first_s, last_s = steps["bout_start_s"], steps["bout_end_s"]
    settled = steps[steps["end_s"] > first_s + np.minimum(_SETTLING_S, (last_s - first_s) / 2)]
    bouts = settled.assign(start_s=settled["bout_start_s"], end_s=settled["bout_end_s"])
    return bouts.groupby(BOUT)[["value", "per_kg"]].mean().reset_index()


def _series(device: str, name: str, means: pd.DataFrame, traits: pd.DataFrame) -> Series:
    """Return a signal's bouts. Gas exchange is per kilogram, if anyone's mass is known."""
    label, bouts = QUANTITIES[name].label, means.drop(columns="per_kg")
    if means["per_kg"].notna().any():
        label += " per kilogram"
        bouts = for_a_usual_body(bouts.assign(value=means["per_kg"]), traits)
    return Series(device, name, label, tolerance_of(QUANTITIES[name]), bouts)
