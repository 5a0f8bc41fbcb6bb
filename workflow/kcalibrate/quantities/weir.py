"""Energy expenditure from gas exchange."""

from typing import TypeVar

from kcalibrate.base.arrays import Floats
from kcalibrate.quantities.units import KCAL_PER_L_CO2, KCAL_PER_L_O2, KJ_PER_KCAL

Rate = TypeVar("Rate", float, Floats)


def weir_kj_min(vo2_ml_min: Rate, vco2_ml_min: Rate) -> Rate:
    """Weir 1949, without the protein term: kcal = 3.941 L O2 + 1.106 L CO2."""
    return (KCAL_PER_L_O2 * vo2_ml_min + KCAL_PER_L_CO2 * vco2_ml_min) / 1000 * KJ_PER_KCAL
