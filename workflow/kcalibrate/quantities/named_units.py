"""What a column's name says of its energy or oxygen: by the registry, or by the unit at its end."""

import re
from typing import NamedTuple

from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.conversion import CONVERTIBLE, Scale, scale_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.units import KJ_PER_KCAL


class Named(NamedTuple):
    unit: str
    scale: Scale
    is_ours: bool  # the name of a quantity, and not only of a unit
    says_kind: bool  # whether it is active or total energy


# Each unit with its factor into that of the quantity.
_MORE = {
    "ee_kj": {"kJ": 1, "kcal": KJ_PER_KCAL, "kcals": KJ_PER_KCAL, "calories": KJ_PER_KCAL},
    "ee_kj_min": {"kJ/h": 1 / 60, "watts": QUANTITIES["ee_kj_min"].file_units["W"]},
    "ee_kj_min_kg": {"kJ/min/kg": 1, "J/min/kg": 1e-3, "kcal/min/kg": KJ_PER_KCAL},
    "vo2_ml_min": {},
    "vo2_ml_min_kg": {"METs": QUANTITIES["vo2_ml_min_kg"].file_units["MET"]},
}
_ACTIVE, _TOTAL = {"aee", "paee", "active", "net"}, {"ee", "tee", "total", "gross"}
_ANY_RQ = 0.85


def _words(text: str) -> str:
    words = re.sub(r"[\W_]+(per[\W_]+)?", "_", f"_{text.casefold()}_")
    return words.replace("_day_", "_d_").replace("_hr_", "_h_").replace("_kg_min_", "_min_kg_")


_UNITS = {
    _words(text): (text, name, factor)
    for name, more in _MORE.items()
    for text, factor in {**QUANTITIES[name].file_units, **more}.items()
}


def named_in(column: str, rq: float = _ANY_RQ) -> Named | None:
    words = _words(column)
    if (name := base_name(words.strip("_"))) in CONVERTIBLE:
        return Named(QUANTITIES[name].unit, scale_of(name, rq), True, True)
    endings = [ending for ending in _UNITS if words.endswith(ending)]
    if not endings:
        return None
    unit, name, factor = _UNITS[max(endings, key=len)]
    scale, parts = scale_of(name, rq), set(words.split("_"))
    is_net = bool(parts & _ACTIVE) and not scale.is_oxygen
    says_kind = scale.is_oxygen or is_net or bool(parts & _TOTAL)
    return Named(unit, scale._replace(over=scale.over * factor, is_net=is_net), False, says_kind)


def paired(estimate: str, criterion: str, rq: float = _ANY_RQ) -> tuple[Named, Named] | None:
    """Energy whose name says neither active nor total is taken for the other's kind."""
    given, wanted = named_in(estimate, rq), named_in(criterion, rq)
    if not given or not wanted:
        return None
    if not given.says_kind:
        given = given._replace(scale=given.scale._replace(is_net=wanted.scale.is_net))
    elif not wanted.says_kind:
        wanted = wanted._replace(scale=wanted.scale._replace(is_net=given.scale.is_net))
    return given, wanted


def is_in_kcal(column: str) -> bool:
    named = named_in(column)
    return named is not None and "cal" in named.unit


def is_total(column: str) -> bool:
    named = named_in(column)
    return named is not None and named.scale.is_total
