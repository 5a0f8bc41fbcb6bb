from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.store import write_tables
    from kcalibrate.cohort.session import write_sessions
    from kcalibrate.cohort.sheets import read_cohort
    from kcalibrate.quality.intake import Intake


def main(job: Job) -> None:
    intake = Intake(read_cohort(Path(job.params.cohort)).only(job.params.participants))
    write_sessions(job.output.signals, intake.sessions())
    write_tables(job.output.signals, intake.tables())


run(main, snakemake)  # type: ignore[name-defined]
