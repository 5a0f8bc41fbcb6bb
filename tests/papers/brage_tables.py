"""A made-up table of Brage's tests, for cases that the simulator does not plant."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.days.minutes import MinuteOutline
from kcalibrate.papers.brage2007.analysis import models
from kcalibrate.run.plan import resolve_studies

PAI = "aee_j_min_kg"
# Epochs, and PAI and acceleration at the start and the end.
_TESTS = {
    "step test": (32, (170, 410), (0.6, 1.5)),
    "walk test": (12, (150, 150), (0.9, 0.9)),
    "level walking": (24, (150, 220), (0.9, 1.8)),
    "graded walking": (24, (220, 500), (1.8, 2.1)),
    "level running": (18, (560, 780), (6.5, 8)),
}


def made_up(count, seed=0):
    """Epochs and people."""
    rng, epochs, people = np.random.default_rng(seed), [], []
    for number in range(count):
        name, slope, vigour = f"P{number}", rng.uniform(4.5, 8), rng.lognormal(0, 0.12)
        economy, start_s = rng.lognormal(0, 0.06), 0
        for activity, (size, pai, acc) in _TESTS.items():
            elapsed_s, pai = 15.0 * np.arange(size), economy * np.linspace(*pai, size)
            test = {"activity": activity, "activity_group": activity.replace(" ", "_")}
            test |= {"start_s": start_s + elapsed_s, "end_s": start_s + elapsed_s + 15}
            test |= {"elapsed_s": elapsed_s, PAI: pai + rng.normal(0, 12, size)}
            test["acc_m_s2"] = vigour * np.linspace(*acc, size) * rng.lognormal(0, 0.02, size)
            test["hras_bpm"] = 8 + pai / slope + rng.normal(0, 1.5, size)
            epochs.append(pd.DataFrame({"participant": name, "session": "lab"} | test))
            start_s += 600
        people.append(
            {"participant": name, "male": float(number % 2), "shr_bpm": rng.uniform(45, 62)}
            | {"step_duration_min": (480 + rng.uniform(-1, 1)) / 60}
            | {"step_recovery_hras_bpm": rng.uniform(20, 45), "walk_rmssd_ms": rng.uniform(12, 40)}
        )
    return pd.concat(epochs, ignore_index=True), pd.DataFrame(people)


def settings_with(**options):
    study = {"paper": "brage2007", "cohort": "simulated", "options": options}
    return ModelSettings.of(resolve_studies({"studies": {"s": study}}).studies["s"])


def levels(epochs, people, **options):
    dataset = SimpleNamespace(
        features=epochs.reset_index(drop=True), participants=people, minute_outline=MinuteOutline()
    )
    return models.run(dataset, None, settings_with(**options))


def rmse(pairs):
    return np.sqrt(np.mean((pairs["predicted"] - pairs["measured"]) ** 2))
