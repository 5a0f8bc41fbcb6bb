"""Predicted resting expenditure, in kJ/min.

The coefficients are second-hand: read in other software, not in the papers.
"""

from kcalibrate.quantities.units import KJ_PER_KCAL, ML_MIN_KG_PER_MET
from kcalibrate.quantities.weir import weir_kj_min

_KJ_MIN_PER_KCAL_DAY = KJ_PER_KCAL / 1440
# From each age upwards: kcal/day per kg and the constant, for men and for women.
_HENRY = {
    0: ((61.0, -33.7), (58.9, -23.1)),
    3: ((23.3, 514), (20.1, 507)),
    10: ((18.4, 581), (11.1, 761)),
    18: ((16.0, 545), (13.1, 558)),
    30: ((14.2, 593), (9.74, 694)),
    60: ((13.0, 567), (10.2, 572)),
    70: ((13.7, 481), (10.0, 577)),
}


def henry_kj_min(mass_kg: float, age_y: float, male: float) -> float:
    """Predict resting expenditure by Henry's (2005) equations on mass alone."""
    per_kg, constant = _HENRY[max(age for age in _HENRY if age <= age_y)][0 if male else 1]
    return (per_kg * mass_kg + constant) * _KJ_MIN_PER_KCAL_DAY


def mifflin_kj_min(mass_kg: float, height_cm: float, age_y: float, male: float) -> float:
    """Predict resting expenditure by Mifflin et al. (1990), who studied adults."""
    kcal_day = 9.99 * mass_kg + 6.25 * height_cm - 4.92 * age_y + 166 * male - 161
    return kcal_day * _KJ_MIN_PER_KCAL_DAY


def one_met_kj_min(mass_kg: float, rq: float) -> float:
    """Return 3.5 mL/min/kg through Weir's equation, so that a measured 1 MET leaves no AEE."""
    vo2_ml_min = ML_MIN_KG_PER_MET * mass_kg
    return weir_kj_min(vo2_ml_min, rq * vo2_ml_min)
