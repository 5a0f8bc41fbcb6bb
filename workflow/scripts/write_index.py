import json
from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.report.pages import write_page


def main(job: Job) -> None:
    studies = [json.loads(Path(path).read_text(encoding="utf-8")) for path in job.input.entries]
    write_page(job.output.page, "index.html", title="kcalibrate results", studies=studies)


run(main, snakemake)  # type: ignore[name-defined]
