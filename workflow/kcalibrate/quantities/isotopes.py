"""Total energy expenditure from doubly labelled water.

The constants are second-hand: read in other software and its documentation, not in the papers.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quantities.units import KJ_PER_KCAL

STANDARD = {"d": 0.00015576, "o": 0.0020052}  # 2H/1H and 18O/16O of ocean water
WATER_KG_MOL = 0.018015
SAME_VISIT_H = 12  # samples this near the dose, or the last, count as one point in time
USUAL_SPACE_RATIO, USUAL_RATE_RATIO = (1.00, 1.07), (1.1, 1.7)
# Corrections of the oxygen and the hydrogen pool, and litres a mole.
_EQUATIONS = {"schoeller1988": (1.01, 1.04, 22.414), "speakman2021": (1.007, 1.043, 22.26)}

Rates = Literal["multi_point", "two_point"]
Spaces = Literal["intercept", "plateau"]


@dataclass(frozen=True)
class Tracer:
    """One isotope's dose and samples. Deltas are per mil against ocean water."""

    isotope: str
    dose_g: float
    dose_ppm: float
    baseline_permil: float
    hours: Floats  # since the dose
    permil: Floats
    dosed_h: float = 0  # since 1970, where the sheet gives dates
    other_ppm: float = 0  # of the other isotope, where one drink held both


class Pool(NamedTuple):
    rate_per_h: float
    space_mol: float


def pool(tracer: Tracer, rates: Rates, spaces: Spaces) -> Pool:
    """Return an isotope's rate of elimination and its dilution space.

    Two-point: the mean rate of every pair of a first and a last sample. Multi-point: the slope
    of the log of the enrichment above baseline.
    """
    standard, hours = STANDARD[tracer.isotope], tracer.hours
    excess = (tracer.permil - tracer.baseline_permil) / 1000 * standard
    if len(hours) < 2 or np.ptp(hours) <= 2 * SAME_VISIT_H:
        raise UnsupportedError("the samples after the dose span less than a day")
    if (excess <= 0).any():
        raise UnsupportedError("a sample is not enriched above baseline")
    logs = np.log(excess)
    first, last = hours <= hours.min() + SAME_VISIT_H, hours >= hours.max() - SAME_VISIT_H
    if rates == "two_point":
        rate = np.mean((logs[first, None] - logs[last]) / (hours[last] - hours[first, None]))
        at_zero = np.mean(logs[first] + rate * hours[first])
    else:
        slope, at_zero = np.polyfit(hours, logs, 1)
        rate = -slope
    plateau = hours <= SAME_VISIT_H
    if spaces == "plateau" and not plateau.any():
        raise UnsupportedError(f"no sample lies within {SAME_VISIT_H} hours of the dose")
    above = excess[plateau].mean() if spaces == "plateau" else np.exp(at_zero)
    level = (1 + tracer.baseline_permil / 1000) * standard + above
    dose_mol = tracer.dose_g / _grams_a_mole(tracer)
    return Pool(float(rate), float(dose_mol * (tracer.dose_ppm / 1e6 - level) / above))


def misfit_between_isotopes(hydrogen: Tracer, oxygen: Tracer) -> float:
    """Return the most that one sample parts the two isotopes, as a share of its enrichment.

    Drinking moves both off their lines alike. A sample that moves one alone was measured wrongly.
    """
    hours, of_d, of_o = np.intersect1d(hydrogen.hours, oxygen.hours, return_indices=True)
    if len(hours) < 4:
        return 0
    logs = np.log(hydrogen.permil[of_d] - hydrogen.baseline_permil)
    logs -= np.log(oxygen.permil[of_o] - oxygen.baseline_permil)
    design = np.vander(hours, 2)
    hat = design @ np.linalg.pinv(design)
    leverage = np.diag(hat)
    deleted = (logs - hat @ logs)[leverage < 0.9] / (1 - leverage[leverage < 0.9])
    return float(np.abs(deleted).max())


def misfit_of_line(tracer: Tracer) -> float:
    """Return the most that a sample is off the isotope's own line, as a share of its enrichment."""
    logs = np.log(tracer.permil - tracer.baseline_permil)
    residuals = logs - np.polyval(np.polyfit(tracer.hours, logs, 1), tracer.hours)
    return float(np.abs(np.expm1(residuals)).max())


def pool_factor(start_kg: Floats, end_kg: Floats) -> Floats:
    """Return the mean pool over that at the dose, if body water changes in proportion to mass."""
    return (1 + end_kg / start_kg) / 2


def _grams_a_mole(tracer: Tracer) -> float:
    """Return the molar mass of a dose, which both heavy isotopes raise."""
    ppm = (tracer.dose_ppm, tracer.other_ppm)
    deuterium, oxygen_18 = ppm if tracer.isotope == "d" else reversed(ppm)
    hydrogen = 1.00783 + 1.00627 * deuterium / 1e6 if deuterium else 1.00794
    return 2 * hydrogen + (15.99491 + 2.00425 * oxygen_18 / 1e6 if oxygen_18 else 15.9994)


def co2_l_d(hydrogen: Pool, oxygen: Pool, equation: str) -> float:
    """Return CO2 production by Schoeller 1988, or by Speakman 2021, who has other corrections."""
    for_o, for_d, litres = _EQUATIONS[equation]
    water_mol = (oxygen.space_mol / for_o + hydrogen.space_mol / for_d) / 2
    turnover_per_d = 24 * (for_o * oxygen.rate_per_h - for_d * hydrogen.rate_per_h)
    if turnover_per_d <= 0:
        raise UnsupportedError("oxygen-18 does not leave faster than deuterium")
    return litres * water_mol * turnover_per_d * (1 / 2.078 - 0.0246 * 1.05)


def tee_mj_d(co2_litres_a_day: float, rq: float) -> float:
    return co2_litres_a_day * (1.106 + 3.94 / rq) * KJ_PER_KCAL / 1000


def siri_fat_percent(density_g_ml: Floats) -> Floats:
    """Return body fat by Siri's (1956) equation."""
    return 495 / density_g_ml - 450
