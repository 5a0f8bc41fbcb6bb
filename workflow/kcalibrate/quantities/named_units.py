"""The unit at the end of a column's name, as in `watch_kcal_min`."""

import re
from typing import NamedTuple

from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.units import KJ_PER_KCAL


class Unit(NamedTuple):
    text: str
    of: str  # the quantity into whose unit `factor` leads
    factor: float


_MORE = {
    "ee_kj_min": {"kJ/h": 1 / 60, "watts": QUANTITIES["ee_kj_min"].file_units["W"]},
    "ee_kj_min_kg": {"kJ/min/kg": 1, "J/min/kg": 1e-3, "kcal/min/kg": KJ_PER_KCAL},
    "vo2_ml_min": {},
    "vo2_ml_min_kg": {"METs": QUANTITIES["vo2_ml_min_kg"].file_units["MET"]},
}


def _words(text: str) -> str:
    words = re.sub(r"[\W_]+(per[\W_]+)?", "_", f"_{text.casefold()}_")
    return words.replace("_day_", "_d_").replace("_hr_", "_h_").replace("_kg_min_", "_min_kg_")


_UNITS = {
    _words(text): Unit(text, name, factor)
    for name, more in _MORE.items()
    for text, factor in {**QUANTITIES[name].file_units, **more}.items()
}


def unit_in(column: str) -> Unit | None:
    words = _words(column)
    endings = [ending for ending in _UNITS if words.endswith(ending)]
    return _UNITS[max(endings, key=len)] if endings else None
