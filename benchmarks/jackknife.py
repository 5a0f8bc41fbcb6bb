"""Brage's whole jackknife, on the simulated cohort of the paper's size."""

from benchmarks.timing import Line, median_seconds
from kcalibrate.config.stages import ModelSettings
from kcalibrate.papers.brage2007 import models
from kcalibrate.run.in_memory import run_study


def run() -> list[Line]:
    results = run_study({"paper": "brage2007", "cohort": "simulated"})
    settings = ModelSettings.of(results.study)
    seconds = median_seconds(lambda: models.run(results.dataset, None, settings), 3)
    work = f"Brage 2007: 27 models, {len(results.people)} folds"
    return [Line(work, f"{seconds:.1f} s", "", "(under 10 s)", seconds < 10)]
