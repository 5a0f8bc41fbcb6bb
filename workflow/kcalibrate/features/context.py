"""What a feature is computed from, and how one is declared."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.synonyms import columns_like
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.sessions.session import Device
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.quantities.quantity import EPOCH_MIN, Derivation
from kcalibrate.record.facts import Fact
from kcalibrate.signals.averaging import Measure, average
from kcalibrate.signals.signal import ACCELERATION, Signal


@dataclass(frozen=True)
class Person:
    traits: Traits
    derived: Traits = field(default_factory=dict)  # those not taken from the sheet as they were
    lacks: dict[str, str] = field(default_factory=dict)  # why a trait could not be derived
    sheet: str = "the participants sheet"

    def trait(self, name: str) -> float:
        value = self.traits.get(name)
        if not isinstance(value, float) or math.isnan(value):
            near = [] if name in self.traits else columns_like(name, self.traits)
            hint = f", but has '{near[0]}', which may need that name and unit" if near else ""
            why = f"{self.sheet} gives no {'sex' if name == 'male' else name}{hint}"
            raise UnsupportedError(self.lacks.get(name, why))
        return value


@dataclass(frozen=True)
class Context:
    """One device's signals, one person, and the epochs of one window."""

    device: Device
    person: Person
    start_s: Floats
    end_s: Floats
    window_s: tuple[float, float]
    settings: FeatureSettings
    is_one_activity: bool
    notes: list[Fact]
    rate_hz: float | None  # asked for in the feature's name
    cache: dict[Hashable, Signal]  # shared by the device's windows
    is_estimate: bool = False
    bout_s: tuple[float, float] | None = None  # the bout that holds the window

    def mean(self, signal: str | Signal) -> Measure:
        signal = self.device[signal] if isinstance(signal, str) else signal
        return average(signal, self.start_s, self.end_s)

    def trait(self, name: str) -> float | Floats:
        """Return a trait of the person, or the epochs' lengths in minutes for `EPOCH_MIN`."""
        return (self.end_s - self.start_s) / 60 if name == EPOCH_MIN else self.person.trait(name)

    def once(self, key: Hashable, make: Callable[[], Signal]) -> Signal:
        """A signal derived from the device's, made only the first time."""
        if key not in self.cache:
            self.cache[key] = make()
        return self.cache[key]


@dataclass(frozen=True)
class Feature:
    signals: tuple[str, ...]  # a device with any of these can supply it
    compute: Callable[[Context], Measure]
    needs: str  # those signals, in the words of a layout


def from_raw_acceleration(compute: Callable[[Context], Measure]) -> Feature:
    return Feature((ACCELERATION,), compute, "three-axis acceleration")


def derived(base: Feature, derivation: Derivation) -> Feature:
    """A feature whose values follow from another's."""

    def compute(context: Context) -> Measure:
        measure = base.compute(context)
        return measure._replace(values=derivation.apply(measure.values, context.trait))

    return replace(base, compute=compute)
