from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.run.stages.simulate import simulate_cohort


def main(job: Job) -> None:
    simulate_cohort(job.results, **job.settings)


run(main, snakemake)  # type: ignore[name-defined]
