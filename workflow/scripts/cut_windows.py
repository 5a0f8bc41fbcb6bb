from pathlib import Path

from kcalibrate.cohort.session import read_sessions
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.config.stages import WindowSettings
from kcalibrate.job import Job, run
from kcalibrate.store import write_tables
from kcalibrate.windows.epochs import cut_epochs


def main(job: Job) -> None:
    cohort = read_cohort(Path(job.params.cohort)).only(job.params.participants)
    settings = WindowSettings.model_validate_json(job.params.settings)
    write_tables(job.output.windows, cut_epochs(cohort, read_sessions(job.input.signals), settings))


run(main, snakemake)  # type: ignore[name-defined]
