from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.download import download_cohort


def main(job: Job) -> None:
    download_cohort(job.results, **job.settings)


run(main, snakemake)  # type: ignore[name-defined]
