"""Simulated tables with one row a bout, as a validation of watches has them."""

import numpy as np
import pandas as pd

from tests.studies import study_of

EE = "cart_ee_kcal_min"
LEVELS = {"walk": 4.5, "cycle": 7.5, "run": 11}


def bouts(people=10, seed=0, levels=LEVELS):
    rng = np.random.default_rng(seed)
    keys = [[f"P{i:02}" for i in range(people)], list(levels)]
    table = pd.MultiIndex.from_product(keys).to_frame(False, ["participant", "activity"])
    size = np.repeat(rng.lognormal(0, 0.12, people), len(levels))
    table[EE] = table["activity"].map(levels) * size * rng.lognormal(0, 0.04, len(table))
    return table


def judge(folder, table, devices, **study):
    """Each of the `devices` is the criterion plus the errors given for it."""
    table = table.assign(**{f"{name}_ee_kcal_min": table[EE] + e for name, e in devices.items()})
    models = {name: {"column": f"{name}_ee_kcal_min"} for name in devices}
    return study_of(folder, table, **{"criterion": EE, "models": models} | study)
