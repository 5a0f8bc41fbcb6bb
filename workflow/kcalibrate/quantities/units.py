"""Channels, and the units in which a file may give them. Values are converted once, on reading."""

import re
from typing import NamedTuple

KJ_PER_KCAL = 4.184
KCAL_PER_L_O2, KCAL_PER_L_CO2 = 3.941, 1.106  # Weir 1949, without the protein term
ML_MIN_KG_PER_MET = 3.5
STANDARD_GRAVITY_M_S2 = 9.80665
KJ_MIN_PER_W = 0.06


class Conversion(NamedTuple):
    """The signal that a channel becomes, and the factor into that signal's unit."""

    signal: str
    factor: float


def _into(signal: str, factors: dict[str, float]) -> dict[str, Conversion]:
    return {unit: Conversion(signal, factor) for unit, factor in factors.items()}


def _gas(name: str) -> dict[str, Conversion]:
    return _into(f"{name}_ml_min", {"mL/min": 1, "L/min": 1000, "mL/s": 60}) | _into(
        f"{name}_ml_min_kg", {"mL/min/kg": 1, "mL/kg/min": 1}
    )


_ACCELERATION = {"g": 1, "mg": 1e-3, "m/s2": 1 / STANDARD_GRAVITY_M_S2}
_POWER = {
    "kJ/min": 1,
    "W": KJ_MIN_PER_W,
    "kcal/min": KJ_PER_KCAL,
    "kcal/h": KJ_PER_KCAL / 60,
    "kcal/day": KJ_PER_KCAL / 1440,
    "kJ/day": 1 / 1440,
    "MJ/day": 1000 / 1440,
}

# The unit "" marks a channel whose unit goes without saying.
CHANNELS: dict[str, dict[str, Conversion]] = {
    **{
        name: _into(f"{name}_g", _ACCELERATION)
        for name in ("acc_x", "acc_y", "acc_z", "acc_dynamic")
    },
    "counts": _into("counts", {"": 1, "counts": 1}),
    "hr": _into("hr_bpm", {"": 1, "bpm": 1, "1/min": 1, "beats/min": 1}),
    "ibi": _into("ibi_ms", {"ms": 1, "s": 1000}),
    "ecg": _into("ecg_mv", {"mV": 1, "uV": 1e-3, "V": 1000}),
    "vo2": _gas("vo2") | _into("vo2_ml_min_kg", {"MET": ML_MIN_KG_PER_MET}),
    "vco2": _gas("vco2"),
    "ee": _into("ee_kj_min", _POWER) | _into("ee_kj_min_kg", {"W/kg": KJ_MIN_PER_W}),
    "breathing_rate": _into(
        "breathing_rate_per_min", {"": 1, "1/min": 1, "bpm": 1, "breaths/min": 1, "Hz": 60}
    ),
    "ventilation": _into("ventilation_l_min", {"L/min": 1, "mL/min": 1e-3}),
}

SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}


def conversion(channel: str, unit: str) -> Conversion | None:
    """How to read a channel given in this unit; None if the unit is unknown for it.

    A channel that we do not know is carried along as it is.
    """
    if channel not in CHANNELS:
        return Conversion(channel, 1)
    return {_spelling(known): how for known, how in CHANNELS[channel].items()}.get(_spelling(unit))


def _spelling(unit: str) -> str:
    plain = unit.lower().replace("²", "2").replace("\u00b5", "u").replace("\u03bc", "u")
    return re.sub(r"[\s^]", "", plain)
