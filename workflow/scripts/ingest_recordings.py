from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.session import write_sessions
    from kcalibrate.cohort.sheets import read_cohort
    from kcalibrate.run.stages.ingest import ingest_recordings


def main(job: Job) -> None:
    cohort = read_cohort(Path(job.params.cohort)).only(job.params.participants)
    folder = job.output.signals
    ingested, _ = ingest_recordings(cohort, lambda sessions: write_sessions(folder, sessions))
    ingested.write(folder)


run(main, snakemake)  # type: ignore[name-defined]
