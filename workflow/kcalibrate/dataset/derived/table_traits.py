"""What deriving a table's columns needs to know of each row: mass, length, and the person at rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.names import key
from kcalibrate.config.stages import TableSettings
from kcalibrate.features.context import Person
from kcalibrate.features.rest import PREDICTIONS, predicted_note, supplied_rest
from kcalibrate.features.sleep import SHR
from kcalibrate.quantities.conversion import MASS, REST
from kcalibrate.quantities.quantity import EPOCH_MIN
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import RestForSleep
from kcalibrate.record.steps import LowestHeartRate, RestTaken, RowLength
from kcalibrate.windows.epochs import window
from kcalibrate.windows.groups import among

REST_HR = "rest_hr_bpm"
# Each with the remedy where no row has it.
NEEDS = {
    MASS: "Add a column mass_kg.",
    "height_cm": "Add a column height_cm.",
    EPOCH_MIN: "Add the columns start_s and end_s, or duration_min; or set `windows.epoch_s`.",
    REST: "Add a column rmr_kj_min or rmr_kcal_d; or predict it from mass_kg, age_y and sex "
    "with `rest: {method: henry}`; or take the resting rows with `rest: {method: mean}`.",
    SHR: "Add a column shr_bpm, or take the resting rows with `sleep: {method: rest}`.",
    REST_HR: "Add a column rest_hr_bpm.",
}
_MINUTES_IN = {EPOCH_MIN: 1, "duration_min": 1, "epoch_s": 1 / 60, "duration_s": 1 / 60}
_OF_BODIES = [MASS, "height_cm", "age_y", "male"]
_SUPPLIED_AS = [REST, "rmr_kcal_d", "rmr_kcal_min", "rmr_mj_d"]

ByRow = tuple[pd.Series, pd.Series]  # values, and why each that is missing is so


@dataclass
class TableTraits:
    """The traits of a table's rows. Each is worked out when asked for, and noted when used."""

    table: pd.DataFrame
    settings: TableSettings
    measure: Callable[[str], pd.Series]  # a quantity, by the criterion's or the heart's device
    are_given: bool = False  # by the recordings, so that the table's columns are final
    used: list[str] = field(default_factory=list)
    methods: dict[str, pd.Series] = field(default_factory=dict)  # by trait: each row's
    _known: dict[str, ByRow] = field(default_factory=dict)
    _notes: dict[str, list[Fact]] = field(default_factory=dict)

    def values(self, name: str) -> pd.Series:
        return self._by_row(name)[0]

    def why(self, name: str) -> pd.Series:
        return self._by_row(name)[1]

    def use(self, name: str) -> pd.Series:
        if name not in self.used:
            self.used.append(name)
        return self.values(name)

    def notes(self) -> list[Fact]:
        return [note for name in self.used for note in self._notes.get(name, [])]

    def _by_row(self, name: str) -> ByRow:
        if name not in self._known:
            ways = {REST: self._rest, SHR: self._sleep, REST_HR: self._resting_heart_rate}
            ways = {EPOCH_MIN: self._length_min} | ({} if self.are_given else ways)
            self._known[name] = ways[name]() if name in ways else self._given(name)
        return self._known[name]

    def _column(self, name: str) -> pd.Series:
        """Return a trait's column. A value in only a person's first row holds for their others."""
        column = next((column for column in self.table if key(column) == name), name)
        values = pd.to_numeric(self.table.reindex(columns=[column])[column], errors="coerce")
        by_person = values.astype(float).groupby(self.table["participant"])
        return values.fillna(
            by_person.transform("first").where(by_person.transform("nunique") == 1)
        )

    def _given(self, name: str) -> ByRow:
        return _with_reason(self._column(name), f"there is no {name}")

    def _length_min(self) -> ByRow:
        minutes = (self.table["end_s"] - self.table["start_s"]).astype(float) / 60
        for column in (column for column in self.table if key(column) in _MINUTES_IN):
            given = pd.to_numeric(self.table[column], errors="coerce")
            minutes = minutes.fillna(given * _MINUTES_IN[key(column)])
        if minutes.isna().all() and (epoch_s := self.settings.table_epoch_s):
            minutes = minutes.fillna(epoch_s / 60)
            self._notes[EPOCH_MIN] = [RowLength(epoch_s)]
        return _with_reason(minutes.where(minutes > 0), "the epoch's length is unknown")

    def _first_that_works(
        self, name: str, what: str, methods: Sequence[str], by: Callable[[str], ByRow]
    ) -> ByRow:
        values, whys = pd.Series(np.nan, self.table.index), []
        self.methods[name] = pd.Series(None, self.table.index, dtype="str")
        for method in methods:
            try:
                by_method, why = by(method)
            except UnsupportedError as fault:
                by_method, why = _with_reason(values * np.nan, str(fault))
            self.methods[name][values.isna() & by_method.notna()] = method
            values = values.fillna(by_method)
            whys.append(why)
        lacking = pd.concat(whys, axis=1).reindex(values.index[values.isna()])
        reasons = [f"there is no {what} ({'; '.join(row)})" for row in lacking.to_numpy()]
        return values, pd.Series(reasons, lacking.index, dtype="str")

    def _rest(self) -> ByRow:
        bouts: dict[str, list[RestTaken]] = {}  # by method

        def by(method: str) -> ByRow:
            if method == "supplied":
                return self._of_each_person(_SUPPLIED_AS, supplied_rest)
            if method in PREDICTIONS:
                predict, rq = PREDICTIONS[method][1], self.settings.energy.rq
                return self._of_each_person(_OF_BODIES, lambda person: predict(person, rq))
            by_row, bouts[method] = self._at_rest("ee_kj_min", lowest=method == "lowest")
            return by_row

        by_row = self._first_that_works(REST, "resting expenditure", self.settings.rest.method, by)
        taken = self.methods[REST].unique()
        self._notes[REST] = [predicted_note(method) for method in PREDICTIONS if method in taken]
        for method, resting in bouts.items():
            people = set(self.table.loc[self.methods[REST] == method, "participant"])
            self._notes[REST] += [bout for bout in resting if bout.participant in people]
        return by_row

    def _of_each_person(self, names: list[str], value_of: Callable[[Person], float]) -> ByRow:
        """Compute a value from these traits, once for each set of them that occurs."""
        traits = pd.DataFrame({name: self._column(name) for name in names})
        values = pd.Series(np.nan, traits.index)
        reasons = pd.Series(None, traits.index, dtype="str")
        for _, alike in traits.groupby(names, dropna=False):
            try:
                values[alike.index] = value_of(Person(alike.iloc[0].to_dict(), sheet="the table"))
            except UnsupportedError as why:
                reasons[alike.index] = str(why)
        return values, reasons.dropna()

    def _sleep(self) -> ByRow:
        def by(method: str) -> ByRow:
            if method == "days":
                raise UnsupportedError("a table has no nights")
            return self._given(SHR) if method == "supplied" else self._at_rest("hr_bpm")[0]

        methods = self.settings.sleep.method if self.settings.sleep else ["supplied"]
        by_row = self._first_that_works(SHR, "sleeping heart rate", methods, by)
        if (self.methods[SHR] == "rest").any():
            self._notes[SHR] = [RestForSleep()]
        return by_row

    def _resting_heart_rate(self) -> ByRow:
        values = self._column(REST_HR)
        if values.isna().any():
            try:
                heart_rate = self.measure("hr_bpm").where(lambda bpm: bpm > 0)
            except UnsupportedError:
                return _with_reason(values, f"there is no {REST_HR}")
            lowest = heart_rate.groupby(self.table["participant"]).transform("min")
            people = self.table.loc[values.isna() & lowest.notna(), "participant"].unique()
            self._notes[REST_HR] = [LowestHeartRate(participant=name) for name in people]
            values = values.fillna(lowest)
        return _with_reason(values, f"there is no {REST_HR}")

    def _at_rest(self, quantity: str, *, lowest: bool = False) -> tuple[ByRow, list[RestTaken]]:
        """Return the mean of each person's resting rows, or their lowest stretch; and its bouts."""
        rest = self.settings.rest
        rows = self.table[["participant", "session", "activity", "start_s", "end_s"]].assign(
            value=self.measure(quantity), minutes=self.values(EPOCH_MIN)
        )
        rows = rows[among(rows, rest.activities) & (rows["value"] > 0)]
        by_person, taken = {}, []
        for person, resting in rows.groupby("participant"):
            bouts = {at: self._in_span(b) for at, b in resting.groupby(["session", "activity"])}
            if lowest:
                by_person[person], at = min(
                    (_lowest(b, rest.lowest_s), at) for at, b in bouts.items()
                )
                bouts = {at: bouts[at]}
            else:
                by_person[person] = _mean(pd.concat(bouts.values()))
            taken += [RestTaken(participant=person, session=s, activity=a) for s, a in bouts]
        values = self.table["participant"].map(by_person).astype(float)
        why = f"no row is of the activities {listing(rest.activities)}"
        return _with_reason(values, why), taken

    def _in_span(self, bout: pd.DataFrame) -> pd.DataFrame:
        """Return a bout's rows within the span of `rest`; all of them, where none is within it."""
        try:
            start_s, end_s = window(self.settings.rest, bout["start_s"].min(), bout["end_s"].max())
        except UnsupportedError:
            return bout
        within = bout[(bout["start_s"] > start_s - 1e-3) & (bout["end_s"] < end_s + 1e-3)]
        return within if len(within) else bout


def _with_reason(values: pd.Series, reason: str) -> ByRow:
    return values, pd.Series(reason, values.index[values.isna()], dtype="str")


def _mean(rows: pd.DataFrame) -> float:
    weights = rows["minutes"] if rows["minutes"].notna().all() else None
    return float(np.average(rows["value"], weights=weights))


def _lowest(bout: pd.DataFrame, length_s: float) -> float:
    """Return the lowest mean of consecutive rows that last `length_s`; else the mean of all."""
    bout = bout.sort_values("start_s", kind="stable")
    if bout["minutes"].isna().any():
        return _mean(bout)
    minutes = np.append(0, bout["minutes"].cumsum())
    sums = np.append(0, (bout["minutes"] * bout["value"]).cumsum())
    ends = np.searchsorted(minutes, minutes + length_s / 60 - 1e-6)
    firsts = np.flatnonzero(ends < len(minutes))
    means = (sums[ends[firsts]] - sums[firsts]) / (minutes[ends[firsts]] - minutes[firsts])
    return float(means.min()) if len(means) else _mean(bout)
