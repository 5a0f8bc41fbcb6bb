"""The checks of a ready table."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.names import key
from kcalibrate.quality.people.bouts import BOUT, WIDE, Series, contradicted, tolerance_of
from kcalibrate.quality.people.intensity import as_uptake_per_kg, for_a_usual_body
from kcalibrate.quality.people.names import near_names, near_participants
from kcalibrate.quality.people.traits import numeric_traits, people_flags
from kcalibrate.quality.signals.plausibility import doubtful_unit
from kcalibrate.quality.tables.cells import implausible, row_flags
from kcalibrate.quality.tables.order import slipped, sorted_alone
from kcalibrate.quality.tables.repeats import is_a_measure, repeated_values
from kcalibrate.quality.tables.twins import twins
from kcalibrate.quantities.columns import base_name, quantity_of
from kcalibrate.quantities.conversion import INTENSITIES
from kcalibrate.record.flags import Flag

_LABELS = BOUT[:3]
_MOST_CHANGE = {"male": 0, "height_cm": 0.1, "mass_kg": 0.25, "age_y": 0.3}  # within a person
_FEWEST_EQUAL, _AMONG_MANY = 3, 30


class Roles(NamedTuple):
    """What a study does with the columns of its table."""

    criteria: list[str]
    estimates: list[str]
    others: list[str]


def review_table(table: pd.DataFrame, roles: Roles) -> Iterator[Flag]:
    """Yield all flags of a ready table, whose index is each row's line in its file."""
    numbers = table.drop(columns=BOUT).select_dtypes("number")
    used = [name for name in dict.fromkeys(itertools.chain(*roles)) if name in numbers]
    by_person = table.reindex(columns=list(numeric_traits(table[:0]))).apply(
        pd.to_numeric, errors="coerce"
    )
    traits = numeric_traits(by_person.groupby(table["participant"]).median().reset_index())
    hearts = [name for name in numbers if base_name(name) == "hr_bpm"]
    lowest_bpm = numbers[hearts].max(axis=1).groupby(table["participant"]).quantile(0.1)
    yield from people_flags(traits, lowest_bpm)
    yield from _changing_traits(by_person.assign(participant=table["participant"]))
    yield from near_participants(list(traits.index))
    categories = [n for n in roles.others if n in table and n not in numbers and n not in BOUT]
    for name in ("activity", "session", *categories):
        yield from near_names(table, name)
    is_unsure = {}
    for name in numbers:
        if name in roles.estimates:  # whose scale is judged against the criterion's
            is_unsure[name] = pd.Series(False, table.index)
            continue
        unit_flags = list(_unit_flags(table, name))
        is_unsure[name] = table["participant"].isin([flag.participant for flag in unit_flags])
        yield from unit_flags
    sure = table.assign(**{name: table[name].mask(is_unsure[name]) for name in numbers})
    for name in (name for name in used if name not in roles.estimates):
        yield from implausible(sure, name, traits if name in roles.criteria else None)
    varying = [n for n in numbers if table.groupby("participant")[n].nunique().max() > 1]
    yield from _repeated_rows(table, varying or list(numbers))
    for name in used:
        if name in varying and is_a_measure(name, is_named_so=name not in roles.others):
            flags = [*repeated_values(table, name), *sorted_alone(table, name)]
            yield from (
                it.doubted_if(name in roles.estimates and it.check == "frozen") for it in flags
            )
    for criterion, name in itertools.product(roles.criteria[:1], roles.estimates + roles.others):
        if name in varying and criterion in numbers and not sorted_alone(table, name):
            yield from slipped(table, name, criterion)
    for criterion, estimate in itertools.product(roles.criteria, roles.estimates):
        if {criterion, estimate} <= set(numbers):
            yield from _pasted_criterion(table, criterion, estimate)
    measured = [n for n in used if n in varying and n not in roles.estimates]
    yield from contradicted(
        [_series(sure, name, name in roles.criteria, traits) for name in measured]
    )


def _unit_flags(table: pd.DataFrame, name: str) -> Iterator[Flag]:
    if base_name(name):
        for person, values in table[name].dropna().groupby(table["participant"]):
            yield from (flag.of(str(person)) for flag in doubtful_unit(name, values.to_numpy()))


def _changing_traits(rows: pd.DataFrame) -> Iterator[Flag]:
    for name, most in _MOST_CHANGE.items():
        ends = rows.groupby("participant")[name].agg(["min", "max"])
        allowed = np.maximum(most * ends["min"], 3 if most else 0)
        for person, (low, high) in ends[ends["max"] - ends["min"] > allowed].iterrows():
            what = "Sex differs" if name == "male" else f"{name} goes from {low:g} to {high:g}"
            text = f"{what} between this person's rows. Is it a slip, or are they two people?"
            yield Flag("body", text).about(name).of(str(person))


def _repeated_rows(table: pd.DataFrame, names: Sequence[str]) -> Iterator[Flag]:
    """Rows with the same labels and time, or with numbers that chance would not repeat."""
    timed = table[table["start_s"].notna()]
    again = timed[timed.duplicated(BOUT)]
    text = "an earlier row has the same person, activity and time, so that epoch counts twice."
    yield from row_flags(again, "copy", text)
    rest = table.drop(index=again.index)
    sets = twins(rest[list(names)], rest["activity"]) if names else []
    twin_of: dict[int, int] = {}  # for each line to flag, another line with the same numbers
    for first, *later in sets:
        twin_of |= dict.fromkeys(later, first)
        if not (rest.loc[later, "participant"] == rest.at[first, "participant"]).all():
            twin_of[first] = later[0]

    def saying(rows: pd.DataFrame) -> str:
        others = rest.loc[list(dict.fromkeys(twin_of[line] for line in rows.index))]
        whose = listing(others["participant"].unique(), 4)
        return f"the same numbers as in line {listing(others.index, 6)} ({whose}). Pasted twice?"

    sizes = rest.groupby(_LABELS).size()
    for flag in row_flags(rest.loc[sorted(twin_of)], "copy", saying):
        # Among many epochs, a few may match by chance, since their columns go together.
        of_bout = sizes[flag.participant, flag.session, flag.activity]
        yield flag.doubted_if(of_bout > _AMONG_MANY * len(flag.lines))


def _pasted_criterion(table: pd.DataFrame, criterion: str, estimate: str) -> Iterator[Flag]:
    """Flag people whose estimate equals the criterion. If all do, the model is set aside."""
    pairs = table.dropna(subset=[criterion, estimate])
    is_equal = pairs[criterion] == pairs[estimate]
    people = is_equal.groupby(pairs["participant"]).agg(["all", "size"])
    copied = people.index[people["all"] & (people["size"] >= _FEWEST_EQUAL)]
    if is_equal[~pairs["participant"].isin(copied)].mean() < 0.1:
        for person in copied:
            text = f"{estimate} equals the criterion in every row. Was the wrong column pasted?"
            yield Flag("copy", text).about(estimate).of(person)


def _series(table: pd.DataFrame, name: str, is_criterion: bool, traits: pd.DataFrame) -> Series:
    """Return a column's mean in each bout. Rows without an activity cannot be compared."""
    rows, quantity = table[table["activity"] != ""], quantity_of(key(name))
    values, is_per_kg = rows[name], False
    if quantity and quantity.name in INTENSITIES and quantity.is_always_positive:
        per_kg = as_uptake_per_kg(values, quantity.name, traits.loc[rows["participant"]])
        is_per_kg = per_kg.notna().any()
        values = per_kg if is_per_kg else values
    bouts = rows.assign(value=values).groupby(_LABELS, sort=False)
    by_bout = bouts.agg(start_s=("start_s", "min"), end_s=("end_s", "max"), value=("value", "mean"))
    tolerance = tolerance_of(quantity)
    if quantity is None and is_criterion:
        tolerance = WIDE._replace(bout=2)
    by_bout = by_bout.reset_index()
    return Series(
        "", name, name, tolerance, for_a_usual_body(by_bout, traits) if is_per_kg else by_bout
    )
