"""Between the measures of intensity: oxygen uptake, and total and activity energy, in any unit."""

from typing import Any, NamedTuple

from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.units import KCAL_PER_L_CO2, KCAL_PER_L_O2, KJ_PER_KCAL

INTENSITIES = tuple(
    name
    for name, quantity in QUANTITIES.items()
    if quantity.in_names
    and quantity.measures in ("oxygen", "total energy", "activity energy")
    and not quantity.is_total
)


class _Scale(NamedTuple):
    """A value times `over / times`, and times mass if it is per kilogram, is in kJ/min."""

    over: float
    times: float
    per_kg: bool
    is_net: bool  # of resting expenditure


def _scale(name: str, rq: float) -> _Scale:
    quantity = QUANTITIES[name]
    how = quantity.derivation
    if how and not how.minus:
        over, times, per_kg, is_net = _scale(how.source, rq)
        return _Scale(over * how.over, times * how.times, per_kg or how.per_kg, is_net)
    kj_per_ml = (KCAL_PER_L_O2 + KCAL_PER_L_CO2 * rq) * KJ_PER_KCAL / 1000  # Weir 1949
    into_kj = kj_per_ml if quantity.measures == "oxygen" else 1
    return _Scale(into_kj, 1, False, quantity.measures == "activity energy")


def conversion(source: str, target: str, rq: float) -> str:
    """Arithmetic on `value`. It names mass and resting expenditure only where it needs them."""
    given, wanted = _scale(source, rq), _scale(target, rq)
    factor_in, factor_out = given.over / given.times, wanted.over / wanted.times
    times_mass = " * mass_kg" if given.per_kg else ""
    over_mass = " / mass_kg" if wanted.per_kg else ""
    if given.is_net == wanted.is_net:
        mass = "" if given.per_kg == wanted.per_kg else times_mass + over_mass
        return f"value * {factor_in / factor_out:.15g}{mass}"
    whole = f"value * {factor_in:.15g}{times_mass} {'+' if given.is_net else '-'} rmr_kj_min"
    return f"({whole}) / {factor_out:.15g}{over_mass}"


def total_kj_min(values: Any, source: str, mass_kg: Any, rmr_kj_min: Any, rq: float) -> Any:
    """Any measure of intensity as total energy expenditure; for numbers, arrays or columns."""
    over, times, per_kg, is_net = _scale(source, rq)
    factor = (over * mass_kg if per_kg else over) / times
    return values * factor + (rmr_kj_min if is_net else 0)
