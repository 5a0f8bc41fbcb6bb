"""A simulated study in the lab, of days and on a table, and what kcalibrate makes of a mishap."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.api import InputError, analyse
from kcalibrate.papers.folders import code_of, protocol_of
from kcalibrate.simulate.folder import write_cohort

LAB = {
    "criterion": "vo2_ml_min_kg",
    "windows": {"last_s": 120, "epoch_s": 30},
    "models": {"both": {"formula": "mad_mg + hr_bpm"}},
}
DAYS = {"paper": "johansson2006"}
TABLE = {
    "criterion": "ee_kj_min",
    "models": {"watch": {"column": "watch"}, "fitted": {"formula": "enmo_mg + hr_bpm + mass_kg"}},
}
METS = {"sitting": 1.2, "slow walking": 2.8, "brisk walking": 4.4, "jogging": 7.2, "running": 10}


def simulate(folder, paper, count, seed):
    """With the lab's accelerometer at a rate that is quick to write and to read."""
    protocol = protocol_of(paper)
    if paper is None:
        protocol = protocol.model_copy(update={"rate_hz": 10})
    (code_of(paper).simulate or write_cohort)(folder, protocol, count, seed)
    return folder


def typed_table(seed, people=14):
    """A row for each person and activity, rounded as people type it."""
    rng = np.random.default_rng(seed)
    rows = []
    for number in range(1, people + 1):
        height_cm, bmi = round(rng.normal(172, 9)), rng.lognormal(np.log(24), 0.13)
        mass_kg = round(bmi * (height_cm / 100) ** 2, 1)
        body = {"sex": "MF"[number % 2], "age_y": rng.integers(19, 60), "height_cm": height_cm}
        economy, watch, movement, fitness = rng.lognormal(0, [0.09, 0.15, 0.18, 0.15])
        rest_bpm = rng.normal(66, 8)
        for activity, met in METS.items():
            ee = met * 0.0705 * mass_kg * economy * rng.lognormal(0, 0.07)
            enmo = (3 + 75 * (met - 1.2)) * movement * rng.lognormal(0, 0.12)
            rows.append(
                {"participant": f"P{number:02}", "activity": activity, "mass_kg": mass_kg}
                | body
                | {
                    "ee_kj_min": round(ee, 2),
                    "watch": round(ee * watch * rng.lognormal(0, 0.18), 1),
                }
                | {
                    "hr_bpm": round(
                        min(198, rest_bpm + 10.5 * (met - 1) * fitness + rng.normal(0, 4))
                    )
                }
                | {"enmo_mg": round(enmo, 1)}
            )
    return pd.DataFrame(rows)


class Answer(NamedTuple):
    refusal: str
    tables: dict[str, pd.DataFrame] | None

    @property
    def quality(self):
        return self.tables["quality"]

    @property
    def alarms(self):
        return self.quality[self.quality["severity"] != "remark"]

    @property
    def overall(self):
        return self.tables["agreement"].query("subset == 'all'").set_index("model")

    @property
    def result(self):
        """Each person's daily totals, or else each model's RMSE."""
        if len(days := self.tables["free_living"]):
            return days.set_index(["model", "participant"])["tee_mj_d"]
        return self.overall["rmse"]


def answer(cohort, study):
    try:
        return Answer("", analyse(study | {"cohort": str(cohort)}))
    except InputError as fault:
        return Answer(str(fault), None)
