"""How a column's name reads in a table or on an axis. Names carry their units."""

import re
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str

    def __str__(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


QUANTITIES = {
    "vo2_ml_min": Quantity("VO₂", "mL/min"),
    "vo2_ml_min_kg": Quantity("VO₂", "mL/min/kg"),
    "vco2_ml_min": Quantity("VCO₂", "mL/min"),
    "met": Quantity("Intensity", "MET"),
    "ee_kj_min": Quantity("Energy expenditure", "kJ/min"),
    "ee_w": Quantity("Energy expenditure", "W"),
    "aee_kj_min": Quantity("AEE", "kJ/min"),
    "aee_j_min_kg": Quantity("AEE", "J/min/kg"),
    "rmr_kj_min": Quantity("Resting expenditure", "kJ/min"),
    "tee_mj_d": Quantity("TEE", "MJ/day"),
    "paee_kj_kg_d": Quantity("PAEE", "kJ/kg/day"),
    "hr_bpm": Quantity("Heart rate", "beats/min"),
    "hras_bpm": Quantity("Heart rate above sleep", "beats/min"),
    "hr_above_rest_bpm": Quantity("Heart rate above rest", "beats/min"),
    "shr_bpm": Quantity("Sleeping heart rate", "beats/min"),
    "rmssd_ms": Quantity("RMSSD", "ms"),
    "lf_ms2": Quantity("LF power", "ms²"),
    "hf_ms2": Quantity("HF power", "ms²"),
    "breathing_rate_per_min": Quantity("Breathing rate", "breaths/min"),
    "ventilation_l_min": Quantity("Ventilation", "L/min"),
    "odba_mg_s": Quantity("ODBA", "mg·s"),
    "tav_mg": Quantity("TAV", "mg"),
    "vedba_mg": Quantity("VeDBA", "mg"),
    "bfen_g": Quantity("Filtered acceleration", "g"),
    "enmo_mg": Quantity("ENMO", "mg"),
    "mad_mg": Quantity("MAD", "mg"),
    "acc_m_s2": Quantity("Trunk acceleration", "m/s²"),
    "counts_per_min": Quantity("Activity counts", "counts/min"),
    "vector_counts_per_min": Quantity("Vector counts", "counts/min"),
    "acc_dynamic_g": Quantity("Dynamic acceleration", "g"),
    "age_y": Quantity("Age", "y"),
    "mass_kg": Quantity("Mass", "kg"),
    "height_cm": Quantity("Height", "cm"),
    "bmi_kg_m2": Quantity("BMI", "kg/m²"),
}


# Features that are taken from the samples as they are, and so can be asked for at a sample rate.
RAW_SUMMARIES = ("odba_mg_s", "tav_mg", "vedba_mg", "enmo_mg", "mad_mg")


def at_rate(name: str, rate_hz: float) -> str:
    """The name of an acceleration feature taken at a set sample rate: `tav_mg_at_25p6hz`."""
    return f"{name}_at_{rate_hz:g}hz".replace(".", "p")


def split_rate(name: str) -> tuple[str, float | None]:
    """Undo `at_rate`."""
    found = re.fullmatch(r"(.+)_at_([1-9][0-9]*(?:p[0-9]+)?)hz", name)
    return (found[1], float(found[2].replace("p", "."))) if found else (name, None)


def split_lag(name: str) -> tuple[str, int]:
    """`enmo_mg_lag2` is ENMO two epochs earlier."""
    found = re.fullmatch(r"(.+)_lag([1-9][0-9]?)", name)
    return (found[1], int(found[2])) if found else (name, 0)


def base_name(name: str) -> str | None:
    """The known quantity in `<device>_<quantity>`, if there is one."""
    name = split_rate(split_lag(name)[0])[0]
    known = [base for base in QUANTITIES if name == base or name.endswith(f"_{base}")]
    return max(known, key=len, default=None)


def quantity(name: str) -> Quantity:
    """Label and unit of a column. A name that we do not know stands for itself."""
    base = base_name(name)
    return QUANTITIES[base] if base else Quantity(name, "")
