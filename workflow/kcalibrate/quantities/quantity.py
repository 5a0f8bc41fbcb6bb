"""What the registry says of a quantity."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from kcalibrate.quantities.units import Unit, factor, parse_unit

Measures = Literal[
    "oxygen",
    "carbon dioxide",
    "total energy",
    "activity energy",
    "resting energy",
    "daily energy",
    "heart",
    "breathing",
    "acceleration",
    "counts",
    "body",
]
Bounds = tuple[float, float]
ANY_VALUE = (-math.inf, math.inf)
EPOCH_MIN = "epoch_min"  # the length of an epoch, which is asked for as a trait is


class Derivation(NamedTuple):
    """`times * (source - minus) / over`, and then per kilogram, or summed over the epoch.

    `minus` is a trait of the person.
    """

    source: str
    minus: str | None = None
    times: float = 1
    over: float = 1
    per_kg: bool = False
    is_total: bool = False  # of a source that is given by the minute

    def apply(self, source: Any, trait: Callable[[str], Any]) -> Any:
        """Derive the quantity from numbers, arrays or columns. `trait` is asked only as needed."""
        net = source - trait(self.minus) if self.minus else source
        scaled = self.times * net / self.over
        scaled = scaled * trait(EPOCH_MIN) if self.is_total else scaled
        return scaled / trait("mass_kg") if self.per_kg else scaled

    def undo(self, derived: Any, trait: Callable[[str], Any]) -> Any:
        """Return the source from which `apply` gives these values."""
        scaled = derived * trait("mass_kg") if self.per_kg else derived
        scaled = scaled / trait(EPOCH_MIN) if self.is_total else scaled
        net = scaled * self.over / self.times
        return net + trait(self.minus) if self.minus else net


class UsualMedian(NamedTuple):
    """The band of a recording's median, and the units that would put it below and above."""

    low: float
    high: float
    if_below: str
    if_above: str


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: str
    measures: Measures
    derivation: Derivation | None = None

    # Where it is read.
    channel: str | None = None  # in a layout
    usual_units: tuple[str, ...] = ()  # offered in messages; any other of the dimension is read too
    is_trait: bool = False  # a sheet's column of this name must hold possible numbers
    in_names: bool = True  # whether users' columns are taken for it, as `watch_hr_bpm` is

    # What a body can give.
    possible: Bounds = ANY_VALUE  # a sheet's value beyond these is refused
    mistaken_units: Mapping[Bounds, str] = field(default_factory=dict)  # remedies for such values
    plausible: Bounds = ANY_VALUE  # values beyond these are flagged
    usual_median: UsualMedian | None = None
    zero_is_no_reading: bool = False  # in a single sample
    gaps_are_flagged: bool = False
    frozen_after_s: float | None = None  # a living body does not hold one value for longer

    # How it behaves in an epoch.
    of_raw_samples: bool = False  # so it can be asked for at a sample rate
    grows_with_epoch: bool = False
    grows_with_rate: bool = False
    class_cuts: tuple[float, ...] = ()  # at 1.5, 3 and 6 MET

    @property
    def parsed_unit(self) -> Unit | None:
        """The quantity's unit, or None for a ratio. The g of an acceleration is gravity."""
        like = parse_unit("m/s2") if self.measures == "acceleration" else None
        text = self.unit or ("counts" if self.measures == "counts" else "")
        return parse_unit(text, like) or parse_unit(text)

    def factor_from(self, unit: str) -> float | None:
        """Return the factor from that unit into ours; None if it does not fit."""
        return factor(unit, ours) if (ours := self.parsed_unit) else None

    @property
    def file_units(self) -> dict[str, float]:
        """The usual units, each with its factor into ours."""
        return {unit: size for unit in self.usual_units if (size := self.factor_from(unit))}

    @property
    def is_total(self) -> bool:
        """Whether it is an amount of energy over the epoch, and not a rate."""
        return self.derivation is not None and self.derivation.is_total

    @property
    def may_rest_at_one_value(self) -> bool:
        """Whether it may hold one value for long, as a still sensor or a watch at rest does."""
        return self.measures in ("acceleration", "counts", "total energy", "activity energy")

    @property
    def is_never_negative(self) -> bool:
        if self.derivation:
            return self.is_always_positive
        if self.unit == "°":
            return False
        return self.measures not in ("activity energy", "daily energy") and self.in_names

    @property
    def is_always_positive(self) -> bool:
        """Whether a mean of zero or less shows a calorimeter that was off."""
        return self.measures in ("oxygen", "total energy")
