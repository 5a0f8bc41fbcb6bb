"""Which quantity a column holds.

Its name is `[saved<n>_][<device>_]<quantity>[_at_<rate>hz][_tau<seconds>s][_lag<n>]`.
"""

import re
from functools import cache
from typing import NamedTuple

from kcalibrate.quantities.quantity import Quantity
from kcalibrate.quantities.registry import QUANTITIES

ENERGY_SENSOR, HEART_SENSOR, MOVEMENT_SENSOR = "energy", "heart", "movement"
_SENSORS = {
    **dict.fromkeys(("oxygen", "carbon dioxide", "total energy", "activity energy"), ENERGY_SENSOR),
    **dict.fromkeys(("acceleration", "counts"), MOVEMENT_SENSOR),
    "heart": HEART_SENSOR,
    "breathing": "breathing",
}


class Heading(NamedTuple):
    """How a column reads in a table or on an axis."""

    label: str
    unit: str

    def __str__(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


def at_rate(name: str, rate_hz: float) -> str:
    """Name an acceleration feature that is taken at a set sample rate: `tav_mg_at_25p6hz`."""
    prompt = undelayed(name)
    rate = f"_at_{rate_hz:g}hz".replace(".", "p")
    return split_rate(prompt)[0] + rate + name.removeprefix(prompt)


def split_rate(name: str) -> tuple[str, float | None]:
    """Split `tav_mg_at_25p6hz` into `tav_mg` and 25.6. A name without a rate gives None."""
    parts = re.fullmatch(r"(.+)_at_([1-9][0-9]*(?:p[0-9]+)?)hz", name)
    return (parts[1], float(parts[2].replace("p", "."))) if parts else (name, None)


def split_lag(name: str) -> tuple[str, int]:
    """Split `enmo_mg_lag2`, which is ENMO two epochs earlier, into `enmo_mg` and 2."""
    parts = re.fullmatch(r"(.+)_lag([1-9][0-9]?)", name)
    return (parts[1], int(parts[2])) if parts else (name, 0)


def split_tau(name: str) -> tuple[str, float | None]:
    """Split `enmo_mg_tau30s`, which is ENMO through a first-order lag, into `enmo_mg` and 30."""
    parts = re.fullmatch(r"(.+)_tau([0-9]{1,6}(?:p[0-9]{1,6})?)s", name)
    tau_s = float(parts[2].replace("p", ".")) if parts else 0
    return (parts[1], tau_s) if parts and tau_s else (name, None)


def saved_prefix(number: int) -> str:
    return f"saved{number}_"


def split_saved(name: str) -> tuple[str, str]:
    """Split `saved1_enmo_mg`, ENMO by the first saved model's settings, into prefix and name."""
    parts = re.fullmatch(r"(saved[1-9][0-9]*_)(.+)", name)
    return (parts[1], parts[2]) if parts else ("", name)


def undelayed(column: str) -> str:
    """Return a column's name without `_lag<n>` and `_tau<seconds>s`."""
    return split_tau(split_lag(column)[0])[0]


@cache
def base_name(column: str) -> str | None:
    """Return the name of the column's quantity, if the registry knows it."""
    bare = f"_{split_rate(undelayed(column))[0]}"
    known = [name for name, q in QUANTITIES.items() if q.in_names and bare.endswith(f"_{name}")]
    return max(known, key=len, default=None)


def quantity_of(column: str) -> Quantity | None:
    return QUANTITIES.get(base_name(column) or "")


def grows_with_epoch(column: str) -> bool:
    quantity = quantity_of(column)
    return quantity is not None and quantity.grows_with_epoch


def traits_behind(column: str) -> set[str]:
    """Return the traits of a person that are subtracted on the way to this column."""
    quantity = quantity_of(column)
    if not quantity or not (how := quantity.derivation):
        return set()
    return traits_behind(how.source) | ({how.minus} if how.minus else set())


def measurement_behind(column: str) -> str | None:
    """Name what was measured to give a column. One device's columns of one name are not independent."""
    quantity = quantity_of(column)
    if quantity is None:
        return None
    if quantity.measures == "daily energy":
        return quantity.measures
    if quantity.derivation:
        return measurement_behind(quantity.derivation.source)
    if quantity.measures in ("oxygen", "carbon dioxide", "total energy"):
        return "gas exchange"
    return quantity.name


def sensor_of(column: str) -> str:
    """Name the part of a device that gives a column or a signal. What spoils one spoils them all.

    A trait, or a name that we do not know, stands for itself.
    """
    quantity = QUANTITIES.get(column) or quantity_of(column)
    if not quantity or quantity.is_trait:
        return column
    return _SENSORS.get(quantity.measures, column)


def device_in(column: str) -> str:
    """Return the device in a column's name: what stands before the quantity."""
    bare = split_rate(undelayed(split_saved(column)[1]))[0]
    return bare.removesuffix(base_name(column) or "").rstrip("_")


def heading_of(column: str) -> Heading:
    """Return a column's label and unit. A name that we do not know is its own label."""
    quantity = quantity_of(column)
    if not quantity:
        return Heading(column, "")
    tau_s = split_tau(split_lag(column)[0])[1]
    return Heading(quantity.label + (f", τ = {tau_s:g} s" if tau_s else ""), quantity.unit)
