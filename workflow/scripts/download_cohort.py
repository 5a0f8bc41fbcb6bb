from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.config.download import Download
    from kcalibrate.run.stages.download import download_cohort


def main(job: Job) -> None:
    download = Download.model_validate_json(job.params.source["download"])
    download_cohort(job.results, job.params.source["file"], download)


run(main, snakemake)  # type: ignore[name-defined]
