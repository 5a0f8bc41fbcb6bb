from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.download import retrieve, write_sheets
    from kcalibrate.config.download import Download


def main(job: Job) -> None:
    file = Path(job.params.source["file"]).expanduser()
    download = Download.model_validate_json(job.params.source["download"])
    retrieve(file, download)
    write_sheets(Path(job.output.cohort), file, download)


run(main, snakemake)  # type: ignore[name-defined]
