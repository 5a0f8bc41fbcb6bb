"""Simulated doses and urine samples for a planted energy expenditure."""

from typing import Any

import numpy as np
import pandas as pd

SAMPLE_DAYS = (1, 2, 3, 7, 12, 13, 14)
_BASELINE_PERMIL = {"d": -70.0, "o": -8.0}
_NOISE_PERMIL = {"d": 0.5, "o": 0.08}  # means of three runs
_STANDARD = {"d": 155.76e-6, "o": 2005.2e-6}
# Grams for each kg of body mass, enrichment, grams a mole, and the pool over body water.
_DOSE = {"d": (0.05, 0.998, 20.024, 1.04), "o": (1.0, 0.10, 18.211, 1.01)}


def urine_samples(
    rng: np.random.Generator,
    name: str,
    dosed: pd.Timestamp,
    mass_kg: float,
    water_kg: float,
    tee_mj_d: float,
    noise: float = 1,
) -> list[dict[str, Any]]:
    """Rows of dlw.csv: Schoeller's equation run backwards, with the noise of a mass spectrometer."""
    water_mol = water_kg / 0.018015
    co2_mol_d = tee_mj_d / 4.184e-3 / (1.106 + 3.94 / 0.85) / 22.414
    rates = {"d": rng.uniform(0.07, 0.11)}
    rates["o"] = (co2_mol_d / (0.4554 * water_mol) + 1.04 * rates["d"]) / 1.01
    days = np.array(SAMPLE_DAYS) + rng.uniform(0, 0.1, len(SAMPLE_DAYS))
    times = [(dosed + pd.Timedelta(days=day)).round("min") for day in days]
    baseline: dict[str, Any] = {"participant": name, "kind": "baseline", "time": dosed}
    dose = baseline | {"kind": "dose"}
    samples = [baseline | {"kind": "sample", "time": time} for time in times]
    for isotope, (per_kg, share, grams_a_mole, pool) in _DOSE.items():
        grams = round(per_kg * mass_kg, 3)
        dose |= {f"dose_{isotope}_g": grams, f"dose_{isotope}_ppm": round(1e6 * share)}
        natural = (1 + _BASELINE_PERMIL[isotope] / 1000) * _STANDARD[isotope]
        mol = grams / grams_a_mole
        excess = mol * (share - natural) / (pool * water_mol + mol) / _STANDARD[isotope] * 1000
        permil = _BASELINE_PERMIL[isotope] + np.append(0, excess * np.exp(-rates[isotope] * days))
        permil += rng.normal(0, noise * _NOISE_PERMIL[isotope], len(permil))
        for row, value in zip([baseline, *samples], permil, strict=True):
            row[f"{isotope}_permil"] = round(value, 2)
    return [baseline, dose, *samples]
