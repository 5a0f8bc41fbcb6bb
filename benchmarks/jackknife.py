"""Brage's whole jackknife, on the simulated cohort of the paper's size and on ten times that."""

from dataclasses import replace

import pandas as pd

from benchmarks.timing import Line, in_turns, median_seconds
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.papers.brage2007.analysis import models
from kcalibrate.run.in_memory import run_study


def run() -> list[Line]:
    results = run_study({"paper": "brage2007", "cohort": "simulated"})
    settings, usual, people = ModelSettings.of(results.study), results.dataset, len(results.people)
    large = replace(
        usual, features=_ten_times(usual.features), participants=_ten_times(usual.participants)
    )

    def seconds(dataset: Dataset) -> float:
        return median_seconds(lambda: models.run(dataset, None, settings), 1)

    rounds = in_turns(lambda: seconds(large), lambda: seconds(usual), 3)
    times = f"{rounds.ours:.1f} s", f"{people} people: {rounds.peer:.1f} s"
    work = f"Brage 2007: 27 models, {10 * people} folds"
    return [
        Line(
            work,
            *times,
            rounds.times(),
            "15, and 10 s for the fewer",
            rounds.ratio <= 15 and rounds.peer < 10,
        )
    ]


def _ten_times(table: pd.DataFrame) -> pd.DataFrame:
    copies = (table.assign(participant=table["participant"] + f"-{i}") for i in range(10))
    return pd.concat(copies, ignore_index=True)
