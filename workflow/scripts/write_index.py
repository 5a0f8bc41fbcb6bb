import json
from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.catalogue.saved_file import unchanged
    from kcalibrate.report.render.html import write_page


def main(job: Job) -> None:
    for path, sha256 in job.params.saved:  # one study may have refitted what another applied
        unchanged(path, sha256)
    studies = [json.loads(Path(path, "entry.json").read_bytes()) for path in job.input.reports]
    write_page(
        job.results / "index.html", "index.html", title="kcalibrate results", studies=studies
    )


run(main, snakemake)  # type: ignore[name-defined]
