"""One participant's recordings, and what is derived from them for the person as a whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.features.context import Context, Person
from kcalibrate.features.lookup import Supply, candidates, for_the_ranking, how_to_choose, suppliers
from kcalibrate.features.totals import is_energy, is_only_a_share
from kcalibrate.quantities.channels import signals_of
from kcalibrate.quantities.columns import split_saved
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.exclusions import NotAboveZero, OnlyATotal, TooLittleData
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_data import CalorimeterChosen, DeviceChosen
from kcalibrate.signals.averaging import Measure

_FROM_ENERGY = ("activity energy", "daily energy")


@dataclass(frozen=True)
class Recorded:
    """Gives any feature of a participant over any epochs."""

    person: Person
    sessions: dict[str, Session]
    bouts: pd.DataFrame  # all on a recording, analysed or not, unless the user excluded them
    settings: FeatureSettings
    activities_are_marked: bool
    timezone: str | None
    notes: list[Fact]
    as_saved: dict[str, "Recorded"] = field(default_factory=dict)  # by their features' prefix
    _caches: dict[tuple[str, str], dict[Any, Any]] = field(default_factory=dict)

    def supplier(self, session: str, name: str) -> Supply | None:
        prefix, bare = split_saved(name)
        if prefix in self.as_saved:
            return self.as_saved[prefix].bound_supplier(
                session, bare, dict(self.settings.as_saved[prefix])
            )
        sources = candidates(name, self.sessions[session], self.settings)
        if len(sources) < len(suppliers(name, self.sessions[session].devices)):
            self.notes.append(CalorimeterChosen())
        if len(sources) > 1 and name in self.settings.for_ranking:
            chosen = for_the_ranking(name, sources, self.settings)
            if not chosen.is_ambiguous:
                self.notes.append(DeviceChosen(chosen.device))
            return chosen
        if len(sources) > 1:
            raise InputError(
                f"participant {self.sessions[session].participant}, session {session}",
                f"several devices could supply {name}",
                how_to_choose(name, self.sessions[session].devices, self.settings),
            )
        return sources[0] if sources else None

    def bound_supplier(self, session: str, name: str, keys: dict[str, Any]) -> Supply | None:
        """Return a supply that keeps these settings and this person's traits in any context."""
        if not (source := self.supplier(session, name)):
            return None
        feature, cache = source.feature, self._caches.setdefault((session, source.device), {})

        def compute(context: Context) -> Measure:
            settings = context.settings.model_copy(update=keys)
            return feature.compute(
                replace(
                    context, settings=settings, person=self.person, cache=cache, notes=self.notes
                )
            )

        return source._replace(feature=replace(feature, compute=compute))

    def preferred_supplier(self, session: str, name: str, device_of: str) -> Supply | None:
        """Return a feature's supplier: of several devices, the one that `device_of` names."""
        devices = self.sessions[session].devices
        named = [s for s in suppliers(name, devices) if device_of.startswith(f"{s.device}_")]
        return max(named, key=lambda s: len(s.device)) if named else self.supplier(session, name)

    def is_estimate(self, session: str, name: str, source: Supply) -> bool:
        """Whether a feature is a model's estimate, or from an energy device not the criterion's."""
        settings, device = self.settings, self.sessions[session].devices[source.device]
        if name in settings.criteria:
            return False
        if name in settings.estimates:
            return True
        if not any(signal in device for signal in (*signals_of("ee"), "aee_kj_min")):
            return False
        measuring = {
            s.device
            for criterion in settings.criteria
            for s in candidates(criterion, self.sessions[session], settings)
        }
        return bool(measuring) and source.device not in measuring

    def context(
        self,
        session: str,
        source: Supply,
        start_s: Floats,
        end_s: Floats,
        window_s: tuple[float, float] | None = None,
    ) -> Context:
        return Context(
            self.sessions[session].devices[source.device],
            self.person,
            start_s,
            end_s,
            window_s or (start_s[0], end_s[-1]),
            self.settings,
            self.activities_are_marked,
            self.notes,
            source.rate_hz,
            self._caches.setdefault((session, source.device), {}),
        )

    def measure(
        self,
        source: Supply,
        context: Context,
        min_coverage: float | None = None,
        *,
        is_estimate: bool = False,
    ) -> tuple[Floats, np.ndarray]:
        """Return each epoch's value, or NaN and why. A calorimeter's 0 is NaN; a watch's is 0."""
        reasons = np.full(len(context.start_s), "", dtype=object)
        try:
            values, coverage = source.feature.compute(replace(context, is_estimate=is_estimate))
        except UnsupportedError as why:
            return np.full(len(reasons), np.nan), reasons + str(why)
        needed = min_coverage or self.settings.min_coverage
        is_off = np.zeros(len(values), bool)
        if not is_estimate:
            is_off = values <= _value_at_zero_reading(source.base, context)
        is_short = coverage < needed - 1e-9
        reasons[is_off] = NotAboveZero()
        for i in np.flatnonzero(is_short):
            reasons[i] = TooLittleData.of(coverage[i], needed)
        if is_estimate and is_energy(source.base):
            is_share = is_only_a_share(context)
            reasons[is_share], is_off = OnlyATotal(), is_off | is_share
        return np.where(is_off | is_short, np.nan, values), reasons

    def derive(self, traits: Traits) -> None:
        self.person.traits.update(traits)
        self.person.derived.update(traits)

    def derive_by_first(
        self, name: str, what: str, key: str, methods: Sequence[str], by: Callable[[str], float]
    ) -> None:
        """Take the first of the study's methods that works for this person, and record which."""
        column, reasons = f"{name.split('_')[0]}_method", []
        for method in methods:
            try:
                self.derive({name: by(method), column: method})
                return
            except UnsupportedError as why:
                reasons.append(str(why))
        self.person.lacks[name] = f"no {what} ({'; '.join(reasons)}; see `{key}.method`)"
        self.derive({name: np.nan, column: None})

    def over(
        self, session: str, name: str, start_s: float, end_s: float, device_of: str = ""
    ) -> float:
        """One feature over one span; NaN if it cannot be had."""
        source = self.preferred_supplier(session, name, device_of)
        if source is None or end_s <= start_s:
            return np.nan
        context = self.context(session, source, np.array([start_s]), np.array([end_s]))
        return float(self.measure(source, context)[0][0])


def _value_at_zero_reading(name: str, context: Context) -> float | Floats:
    """What a calorimeter that reads zero would give as this feature."""
    quantity = QUANTITIES.get(name)
    if quantity and quantity.is_always_positive:
        return 0
    if name == "aee_kj_min" and name in context.device:  # which is 0 at rest
        return -np.inf
    if quantity and quantity.derivation and quantity.measures in _FROM_ENERGY:
        source = _value_at_zero_reading(quantity.derivation.source, context)
        return np.asarray(quantity.derivation.apply(source, context.trait))
    return -np.inf
