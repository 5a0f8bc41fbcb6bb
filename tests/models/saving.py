"""Fit in one study, apply in another."""

import numpy as np
import pandas as pd

from kcalibrate.report.saved_models import save_models
from kcalibrate.run.in_memory import run_study

EPOCH = ["participant", "activity", "start_s"]


def fitted(folder, cohort, **study):
    """The study's results, and a model for each file that it saved."""
    results = run_study({"cohort": str(cohort), "validation": "none"} | study)
    save_models(folder / "models", results)
    files = sorted((folder / "models").iterdir())
    return results, {path.stem: {"saved": str(path)} for path in files}


def on_disk(folder, table, name="first.csv"):
    table.to_csv(folder / name, index=False)
    return folder / name


def estimates(results, model):
    return results.predictions(model).set_index(EPOCH)["predicted"]


def eight_people(seed=0):
    rng, who = np.random.default_rng(seed), np.repeat(np.arange(8), 12)
    table = pd.DataFrame({"participant": [f"P{n}" for n in who], "mass_kg": 60 + 3 * who})
    table["activity"] = ["sit", "walk slow", "walk fast"] * 32
    table["start_s"], table["end_s"] = 30.0 * np.arange(96), 30.0 * np.arange(1, 97)
    table["site"], table["shoe"] = np.where(who % 2, "Köln", "Oslo"), 38 + who % 3
    table = table.assign(enmo_mg=rng.uniform(10, 400, 96), hr_bpm=rng.uniform(60, 160, 96))
    table["enmo_mg"] += 250 * (table["activity"] == "walk fast")
    return table.assign(
        y=table.eval("enmo_mg / 20 + hr_bpm / 15") + rng.normal(0, 1, 8)[who] + rng.normal(0, 1, 96)
    )
