from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import write_sessions
    from kcalibrate.run.stages.ingest import ingest_recordings


def main(job: Job) -> None:
    cohort, folder = job.cohort_of_batch(), job.output.signals
    ingested, _ = ingest_recordings(cohort, lambda sessions: write_sessions(folder, sessions))
    ingested.write(folder)


run(main, snakemake)  # type: ignore[name-defined]
