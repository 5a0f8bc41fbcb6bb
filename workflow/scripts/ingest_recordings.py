from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import write_sessions
    from kcalibrate.quality.intake import Intake


def main(job: Job) -> None:
    intake = Intake(job.cohort_of_batch())
    write_sessions(job.output.signals, intake.sessions())
    intake.ingested().write(job.output.signals)


run(main, snakemake)  # type: ignore[name-defined]
