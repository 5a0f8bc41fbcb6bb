"""Columns that a study needs and a table lacks, derived from those that it has."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.names import key
from kcalibrate.base.synonyms import is_slip
from kcalibrate.dataset.candidates import Lack
from kcalibrate.dataset.derived import table_kinetics
from kcalibrate.dataset.derived.table_traits import NEEDS, TableTraits
from kcalibrate.quantities.columns import quantity_of, split_lag, split_rate, split_tau
from kcalibrate.quantities.conversion import MASS, REST
from kcalibrate.quantities.named_units import is_gross, is_in_kcal, spelt_in, split_device
from kcalibrate.quantities.quantity import EPOCH_MIN
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.routes import (
    ASSUMED_QUOTIENT,
    BY_KCAL,
    ONLY_FORWARDS,
    QUOTIENT,
    Route,
    by_weir,
    routes_to,
)
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import LookedUp
from kcalibrate.record.steps import AssumedQuotient, Derived, for_saved_model
from kcalibrate.tables.cells import is_number
from kcalibrate.tables.quoting import quoted
from kcalibrate.windows.epochs import KEYS

BMI = "bmi_kg_m2"
_NO_DEVICES = {"rest", "resting", "max", "maximal", "peak", "min", "sleep", "sleeping", "baseline"}
_NO_DEVICES |= {"pred", "predicted", "estimated", "target", "compendium", "net", "delta", "sd"}
_QUOTIENTS, _POSSIBLE_QUOTIENT = ("rer", "rq"), (0.5, 1.6)
_USUAL_SOURCES = ("aee_kcal_min", "ee_kcal_min", "ee_kj_min", "vo2_ml_min", "vo2_ml_min_kg", "met")
_FEWEST_ALIKE, _MOST_NAMED = 3, 8


class Origin(NamedTuple):
    column: str
    device: str
    route: Route


@dataclass
class Deriver:
    """Adds derived columns to `table`, and never changes a column that it has."""

    table: pd.DataFrame
    traits: TableTraits
    criteria: Collection[str]
    estimates: Collection[str]
    sources: Collection[str]  # the columns from which others may follow
    finds_device: bool = True  # a bare name may stand for the only device's
    reasons: dict[str, pd.Series] = field(default_factory=dict)  # by column: why a cell is empty
    lacks: dict[str, Lack] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)  # the column behind each derived one
    parents: dict[str, list[str]] = field(default_factory=dict)  # and all that it follows from
    _ways: dict[Derived, list[str]] = field(default_factory=dict)  # the columns that took each
    _notes: list[Fact] = field(default_factory=list)

    def add(self, name: str) -> None:
        """Add the column, or record what it lacks. A name that is no quantity's is passed over."""
        bare, lag = split_lag(name)
        if name in self.table or self.table.empty:
            return
        if not lag and (at_any_rate := split_rate(name)[0]) != name and self.finds_device:
            self.add(at_any_rate)
            if at_any_rate in self.table:
                self.table[name], self.parents[name] = self.table[at_any_rate], [at_any_rate]
        elif lag:
            self.add(bare)
            if bare in self.table and self.table["start_s"].notna().any() and self.finds_device:
                self.table[name], self.parents[name] = _lagged(self.table, bare, lag), [bare]
            elif bare in self.lacks:
                self.lacks[name] = self.lacks[bare]
        elif split_tau(name)[1]:
            self._add_kinetics(name)
        elif name in (BMI, EPOCH_MIN) or split_device(name):
            try:
                self.table[name] = self._derived(name)
            except LackError as lack:
                self.lacks[name] = Lack(*lack.args)

    def _add_kinetics(self, name: str) -> None:
        bare, tau_s = split_tau(name)
        if not (tau_s and self.finds_device):
            return
        self.add(bare)
        spelt = [bare, *(column for column in self.sources if key(column) == key(bare))]
        if column := next((column for column in spelt if column in self.table), None):
            try:
                self.table[name] = table_kinetics.through_a_lag(self.table, column, tau_s)
                self.parents[name] = [column]
            except UnsupportedError as why:
                self.lacks[name] = Lack(str(why), table_kinetics.REMEDY)
        elif bare in self.lacks:
            self.lacks[name] = self.lacks[bare]

    def take_over(self, other: "Deriver", names: list[str], prefix: str) -> None:
        """Take these columns, and the notes, from a deriver that had a saved model's settings."""
        self.parents = other.parents | self.parents
        for name in names:
            if name in other.table:
                self.table[prefix + name] = other.table[name]
                self.origins[prefix + name] = other.origins.get(name, name)
            if name in other.reasons:
                self.reasons[prefix + name] = other.reasons[name]
            if name in other.lacks:
                self.lacks[prefix + name] = other.lacks[name]
        self._notes += for_saved_model(other.notes() + other.traits.notes(), prefix)

    def measured(self, quantity: str, device_of: str) -> pd.Series:
        """Return a quantity that needs no rest, from the device of the column `device_of` if it can."""
        device = _device_of(self.origins.get(device_of, device_of))
        for name in dict.fromkeys([f"{device}_{quantity}".lstrip("_"), quantity]):
            try:
                origin = self._origin(name, ONLY_FORWARDS | {REST, "shr_bpm", "rest_hr_bpm"})
            except LackError:
                continue
            return self._follow(origin, is_estimate=False)[0]
        raise UnsupportedError(f"the table gives no {quantity}")

    def notes(self) -> list[Fact]:
        return self._notes + [
            replace(way, columns=tuple(names)) for way, names in self._ways.items()
        ]

    def _record(
        self, name: str, source: str, clauses: list[str], *, adds_rest: bool = False
    ) -> None:
        way = Derived((), source, tuple(dict.fromkeys(clauses)), adds_rest)
        self._ways.setdefault(way, []).append(name)

    def _derived(self, name: str) -> pd.Series:
        if name == EPOCH_MIN:
            return self._trait(name)
        if name == BMI:
            bmi = self._trait(MASS) / (self._trait("height_cm") / 100) ** 2
            self._record(name, MASS, ["over the square of height"])
            return bmi
        if key(name) in NEEDS:
            return self._trait(key(name))
        device, quantity, factor = spelt_in(name) or ("", name, 1)
        if not device and quantity.startswith("rmr_"):
            (route,) = [route for route in routes_to(quantity) if route.source == REST]
            self.parents[name] = [REST]
            return self._along(route, self._trait(REST), "")[0] / factor
        origin = self._origin_or_energy(name)
        values, self.reasons[name], clauses = self._follow(
            origin, is_estimate=self._is_estimate(name, origin)
        )
        self.origins[name], self.parents[name] = origin.column, [origin.column, *origin.route.needs]
        if name in self.criteria and self._is_looked_up(origin.column):
            self._notes.append(LookedUp(origin.column))
        is_by_weir = {QUOTIENT, ASSUMED_QUOTIENT} & set(origin.route.needs)
        if is_in_kcal(name) == is_in_kcal(origin.column) or is_by_weir:
            clauses = [clause for clause in clauses if clause != BY_KCAL]
        elif BY_KCAL not in clauses:
            clauses.insert(0, BY_KCAL)
        adds_rest = REST in origin.route.needs and is_gross(name)
        self._record(name, origin.column, clauses, adds_rest=adds_rest)
        return values / factor

    def _is_estimate(self, name: str, origin: Origin) -> bool:
        """Whether a column is a device's estimate, whose 0 is a value. A calorimeter's 0 is none."""
        if name in self.criteria:
            return False
        of_criteria = {_device_of(self.origins.get(name, name)) for name in self.criteria}
        return name in self.estimates or origin.device not in of_criteria

    def _trait(self, name: str) -> pd.Series:
        if self.traits.values(name).isna().all():
            raise LackError(self.traits.why(name).mode()[0], NEEDS[name])
        return self.traits.use(name)

    def _origin_or_energy(self, name: str) -> Origin:
        """Find a column's origin. A criterion in METs or oxygen follows from energy as a last resort."""
        try:
            return self._origin(name, ONLY_FORWARDS)
        except LackError:
            if name not in self.criteria:
                raise
            return self._origin(name, frozenset())

    def _origin(self, name: str, without: frozenset[str]) -> Origin:
        """Return the source column and the best route whose needs are met."""
        device, quantity = split_device(name) or ("", name)
        leading = {route.source for route in routes_to(quantity, without)}
        columns = self._columns_of(self._device_for(name, device, quantity, leading), name)
        measured = {q: column for q, column in columns.items() if not self._is_looked_up(column)}
        if name in self.criteria and leading & set(measured):
            columns = measured
        while True:
            route = next((r for r in routes_to(quantity, without) if r.source in columns), None)
            if route is None:
                self._refuse_text(device, quantity)
                raise _no_source(name, device, quantity, self.sources)
            column = columns[route.source]
            unmet = [n for n in route.needs if n in NEEDS and self.traits.values(n).isna().all()]
            if not unmet:
                return Origin(column, _device_of(column), route)
            without |= {unmet[0]}
            if not any(other.source in columns for other in routes_to(quantity, without)):
                why = self.traits.why(unmet[0]).mode()[0]
                raise LackError(f"it would follow from {column}, but {why}", NEEDS[unmet[0]], True)

    def _refuse_text(self, device: str, quantity: str) -> None:
        """Raise if a column would be a source but for a cell that is no number."""
        leading = {(device, route.source) for route in routes_to(quantity)}
        for column in (column for column in self.sources if split_device(column) in leading):
            cells = self.table.set_index("participant")[column].dropna().astype(str)
            if len(words := cells[~cells.map(is_number).astype(bool)]):
                cause = (
                    f"it would follow from {column}, but there {quoted(words.iloc[0])} of "
                    f"participant {words.index[0]} is not a number"
                )
                raise LackError(cause, "Correct or empty the cell.", True)

    def _columns_of(self, device: str, name: str) -> dict[str, str]:
        """Return a device's source columns by quantity. A criterion never follows from an estimate."""
        columns: dict[str, str] = {}
        for column in sorted(self.sources, key=lambda column: not quantity_of(key(column))):
            parts = split_device(column)
            if not parts or parts[0] != device or not _is_numeric(self.table[column]):
                continue
            if name in self.criteria and column in self.estimates:
                continue
            columns.setdefault(parts[1], column)
        return columns

    def _is_looked_up(self, column: str) -> bool:
        """Whether everyone has the same METs in each activity, as from the Compendium."""
        if not key(column).endswith(("met", "mets")):
            return False
        rows = self.table.dropna(subset=column)
        by_activity = rows.groupby("activity")[["participant", column]].nunique()
        are_many = len(by_activity) > 1 and by_activity["participant"].max() >= _FEWEST_ALIKE
        return bool(are_many and by_activity[column].max() == 1)

    def _device_for(self, name: str, device: str, quantity: str, leading: set[str]) -> str:
        """Return a name's device: none if bare columns lead to it, else the only device whose do."""
        is_of_body = quantity in QUANTITIES and QUANTITIES[quantity].measures == "body"
        if device or is_of_body or not self.finds_device:
            return device
        bare = self._columns_of("", name)
        if any(not self._is_looked_up(bare[source]) for source in leading & set(bare)):
            return ""
        rivals = self.criteria if name in self.estimates else self.estimates
        of_rivals = {parts[0] for parts in map(split_device, rivals) if parts}
        devices = {
            parts[0]
            for column in self.sources
            if (parts := split_device(column)) and parts[1] in leading
            if _NO_DEVICES.isdisjoint(parts[0].split("_")) and self._varies(column)
        }
        devices -= {"", *(of_rivals if quantity != "hr_bpm" else ())}
        if len(devices) > 1:
            choices = " or ".join(f"{other}_{quantity}" for other in sorted(devices))
            raise LackError("several devices could supply it", f"Write {choices}.")
        return next(iter(devices), "")

    def _varies(self, column: str) -> bool:
        """Whether a column varies within a person, and so is no trait. With a row each, any does."""
        by_person = self.table.groupby("participant")[column]
        return bool(by_person.size().max() == 1 or by_person.nunique().max() > 1)

    def _follow(
        self, origin: Origin, *, is_estimate: bool
    ) -> tuple[pd.Series, pd.Series, list[str]]:
        """Follow a route. Return the values, why any is missing, and the clauses that say how."""
        values = self._in_our_unit(origin.column)
        why = pd.Series(f"{origin.column} is empty", values.index, dtype="str")[values.isna()]
        why.update(self.reasons.get(origin.column, pd.Series(dtype="str")))
        if not is_estimate and QUANTITIES[origin.route.source].is_always_positive:
            off = pd.Series(f"{origin.column} is not above zero", values.index[values <= 0])
            values, why = values.mask(values <= 0), why.combine_first(off.astype("str"))
        for need in (need for need in origin.route.needs if need in NEEDS):
            why = why.combine_first(self.traits.why(need))
        values, clauses = self._along(origin.route, values, origin.device)
        return values, why, clauses

    def _in_our_unit(self, column: str) -> pd.Series:
        spelt = spelt_in(column)
        return self.table[column].astype(float) * (spelt.factor if spelt else 1)

    def _along(self, route: Route, values: pd.Series, device: str) -> tuple[pd.Series, list[str]]:
        clauses: list[str] = []
        rq = self.traits.settings.energy.rq

        def trait(name: str) -> pd.Series | float:
            if name == ASSUMED_QUOTIENT:
                clauses.append(by_weir(rq))
                return rq
            if name != QUOTIENT:
                return self.traits.use(name)
            measured = self._measured_quotient(device, values).where(values.notna())
            is_assumed = measured.isna() & values.notna()
            if measured.notna().any() and is_assumed.any():
                clauses.append(f"{by_weir(None)} (where there was none, at a quotient of {rq:g})")
                people = self.table.loc[is_assumed, "participant"].unique()
                self._notes += [AssumedQuotient(rq, participant=name) for name in people]
            else:
                clauses.append(by_weir(rq if is_assumed.any() else None))
            return measured.fillna(rq)

        for step in route.steps:
            values = step.apply(values, trait)
            clauses += step.clauses
        return values, clauses

    def _measured_quotient(self, device: str, vo2_ml_min: pd.Series) -> pd.Series:
        """Return the respiratory quotient from the device's VCO2, or from its column of RER."""
        columns = self._columns_of(device, "")
        for route in (route for route in routes_to("vco2_ml_min") if route.source in columns):
            vco2 = self._along(route, self._in_our_unit(columns[route.source]), device)[0]
            return vco2.where(vco2 > 0) / vo2_ml_min
        names = [f"{device}_{name}".lstrip("_") for name in _QUOTIENTS]
        for column in (column for column in self.sources if key(column) in names):
            quotient = pd.to_numeric(self.table[column], errors="coerce")
            return quotient.where(quotient.between(*_POSSIBLE_QUOTIENT))
        return pd.Series(np.nan, self.table.index)


class LackError(Exception):
    """A column cannot be derived. The arguments are the fields of a `Lack`."""


def _device_of(column: str) -> str:
    spelt = spelt_in(column)
    return spelt.device if spelt else ""


def _is_numeric(column: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(column) and column.notna().any())


def _no_source(name: str, device: str, quantity: str, columns: Collection[str]) -> LackError:
    """Return the error for a column without a source. It suggests none of another quantity."""
    leading = [route.source for route in routes_to(quantity)]
    cause = f"the cohort has no {name}"
    if len(leading) < 2:
        return LackError(cause, "")
    known = {column: split_device(column) for column in columns}
    if unused := [column for column, parts in known.items() if parts and parts[1] in leading]:
        cause += f" ({listing(unused, 4)} cannot stand for it, being empty, an estimate or another device's)"
    slips = [c for c, parts in known.items() if not parts and is_slip(key(c), key(name))]
    ranked = sorted(leading[1:], key=lambda other: other not in _USUAL_SOURCES)[:_MOST_NAMED]
    sources = listing(f"{device}_{other}".lstrip("_") for other in ranked)
    return LackError(
        cause,
        f"Add that column, or one from which it follows: {sources}. If the table has one under "
        f"another name{f', such as {slips[0]}' if slips else ''}, say so under "
        "`ready_table: {columns: ...}`.",
    )


def _lagged(table: pd.DataFrame, name: str, lag: int) -> pd.Series:
    """Return for each row the value of the row that lies `lag` of its own lengths earlier."""
    rows = table[KEYS].assign(value=table[name]).dropna(subset=KEYS[3:])
    at = [*KEYS[:2], *KEYS[3:]]
    by_time = rows.round(dict.fromkeys(KEYS[3:], 3)).groupby(at)["value"].first()
    back_s = lag * (rows["end_s"] - rows["start_s"])
    earlier = rows.assign(**{edge: (rows[edge] - back_s).round(3) for edge in KEYS[3:]})
    return earlier[at].join(by_time, on=at)["value"].reindex(table.index)
