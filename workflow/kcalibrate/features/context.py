"""What a feature is computed from, and how one is declared."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from kcalibrate.arrays import Floats
from kcalibrate.cohort.records import Traits
from kcalibrate.cohort.session import Device
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.errors import UnsupportedError
from kcalibrate.findings import Note
from kcalibrate.readers.signal import Signal
from kcalibrate.windows.averaging import Measure, average


@dataclass(frozen=True)
class Context:
    """One device's signals, one person, and the epochs of one window."""

    device: Device
    person: Traits
    start_s: Floats
    end_s: Floats
    window_s: tuple[float, float]
    settings: FeatureSettings
    is_one_activity: bool
    notes: list[Note]
    rate_hz: float | None = None  # asked for in the feature's name
    resampled: dict[float, Signal] = field(default_factory=dict)

    def mean(self, signal: str | Signal) -> Measure:
        signal = self.device[signal] if isinstance(signal, str) else signal
        return average(signal, self.start_s, self.end_s)

    def trait(self, name: str) -> float:
        value = self.person.get(name)
        if not isinstance(value, float) or math.isnan(value):
            raise UnsupportedError(f"the participants sheet gives no {name}")
        return value


@dataclass(frozen=True)
class Feature:
    signals: tuple[str, ...]  # a device with any of these can supply it
    compute: Callable[[Context], Measure]
    needs: str  # those signals, in the words of a layout
