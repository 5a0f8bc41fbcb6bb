from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import write_sessions
    from kcalibrate.run.batches import cohort_of_batch
    from kcalibrate.run.stages.ingest import ingest_recordings


def main(job: Job) -> None:
    cohort = cohort_of_batch(job.params.sheets, job.params.cohort, job.params.participants)
    folder = job.output.signals
    ingested, _ = ingest_recordings(cohort, lambda sessions: write_sessions(folder, sessions))
    ingested.write(folder)


run(main, snakemake)  # type: ignore[name-defined]
