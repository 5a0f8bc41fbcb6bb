"""Checks of what the sheets of a cohort folder hold, beside its recordings."""

from collections.abc import Collection, Iterator

import pandas as pd

from kcalibrate.cohort.records import Cohort
from kcalibrate.config.stages import TableSettings
from kcalibrate.features.tables import Features
from kcalibrate.quality.people.names import near_names
from kcalibrate.quality.signals.series import calorimeters
from kcalibrate.quality.tables.cells import blank_codes, implausible
from kcalibrate.quality.tables.repeats import repeated_values
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.exclusions import Exclusion, NoBouts
from kcalibrate.record.flags import Flag
from kcalibrate.record.of_data import OfBouts
from kcalibrate.words.names import capitalised


def of_bout_traits(
    cohort: Cohort, epochs: pd.DataFrame, named: Collection[str], settings: TableSettings
) -> tuple[dict[str, pd.Series], list[Flag]]:
    """Empty the codes in the bouts sheet's own columns. Return the reasons by column, and flags."""
    traits = [name for name in cohort.bouts[0].traits if name in epochs] if cohort.bouts else []
    reasons, flags = blank_codes(epochs, epochs[traits].select_dtypes("number"))
    estimates = [model.column for model in settings.models.values()]  # which have their own checks
    return reasons, flags + _of_columns(
        epochs, [n for n in traits if n in named and n not in estimates]
    )


def of_breathing(epochs: pd.DataFrame, named: Collection[str]) -> Iterator[Flag]:
    for name in dict.fromkeys(named):
        if name in epochs and (quantity := quantity_of(name)) and quantity.measures == "breathing":
            yield from repeated_values(epochs.round({name: 6}), name)


def of_unlisted_bouts(features: Features) -> list[Flag]:
    """Flag what taking bouts from markers or a protocol has shown, so that `check` says it too."""
    flags = [
        Flag("file", f"{capitalised(str(lost))}.").of(lost.participant, lost.session)
        for lost in features.record.of(Exclusion)
        if isinstance(lost.reason, NoBouts)
    ]
    return flags + [Flag("file", str(notice)) for notice in features.record.distinct(OfBouts)]


def of_people(people: pd.DataFrame, named: Collection[str]) -> list[Flag]:
    """Flag the participants' columns that models use, but for those with checks of their own."""
    return _of_columns(
        people, [n for n in people.columns[1:] if n in named and n not in QUANTITIES]
    )


def _of_columns(table: pd.DataFrame, names: list[str]) -> list[Flag]:
    flags: list[Flag] = []
    for name in names:
        is_numeric = pd.api.types.is_numeric_dtype(table[name])
        flags += implausible(table, name, None) if is_numeric else near_names(table, name)
    return flags


def criterion_devices(
    supply: pd.DataFrame, energy_devices: pd.DataFrame, settings: TableSettings
) -> set[str]:
    """Return the devices that supply the criterion; without one, those that seem calorimeters."""
    if devices := set(supply.loc[supply["feature"].isin(settings.criteria), "device"]):
        return devices
    return set(calorimeters(set(energy_devices["device"])))
