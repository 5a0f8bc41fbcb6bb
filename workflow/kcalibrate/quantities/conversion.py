"""Arithmetic that turns an equation's output into the criterion's unit."""

from kcalibrate.quantities.units import (
    KCAL_PER_L_CO2,
    KCAL_PER_L_O2,
    KJ_MIN_PER_W,
    KJ_PER_KCAL,
    ML_MIN_KG_PER_MET,
)

# Each unit as a factor, a power of body mass, and what it measures.
_UNITS = {
    "vo2_ml_min": (1.0, 0, "oxygen"),
    "vo2_ml_min_kg": (1.0, 1, "oxygen"),
    "met": (ML_MIN_KG_PER_MET, 1, "oxygen"),
    "ee_kj_min": (1.0, 0, "total"),
    "ee_w": (KJ_MIN_PER_W, 0, "total"),
    "aee_kj_min": (1.0, 0, "activity"),
    "aee_j_min_kg": (0.001, 1, "activity"),
}
UNITS = tuple(_UNITS)


def conversion(source: str, target: str, rq: float) -> str:
    """In terms of `value`. It names mass and resting expenditure only where it needs them."""
    (into, mass_in, given), (out_of, mass_out, wanted) = _UNITS[source], _UNITS[target]
    kj_per_ml = (KCAL_PER_L_O2 + KCAL_PER_L_CO2 * rq) * KJ_PER_KCAL / 1000
    factor_in = into * (kj_per_ml if given == "oxygen" else 1)
    factor_out = out_of * (kj_per_ml if wanted == "oxygen" else 1)
    if (given == "activity") == (wanted == "activity"):
        mass = {1: " * mass_kg", 0: "", -1: " / mass_kg"}[mass_in - mass_out]
        return f"value * {factor_in / factor_out:.15g}{mass}"
    rest = "+" if given == "activity" else "-"
    whole = f"value * {factor_in:.15g}{' * mass_kg' * mass_in} {rest} rmr_kj_min"
    return f"({whole}) / {factor_out:.15g}{' / mass_kg' * mass_out}"
