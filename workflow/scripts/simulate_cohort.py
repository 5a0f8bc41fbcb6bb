from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.papers.hooks import simulate


def main(job: Job) -> None:
    simulate(Path(job.output.cohort), **job.params.simulation)


run(main, snakemake)  # type: ignore[name-defined]
