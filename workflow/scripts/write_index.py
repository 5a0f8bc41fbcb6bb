import json
from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.catalogue.saved_file import unchanged
    from kcalibrate.report.render.html import write_page


def main(job: Job) -> None:
    # One study may have refitted a saved model that another applied.
    for path, sha256 in job.settings["saved"].items():
        unchanged(path, sha256)
    studies = [json.loads(Path(path, "entry.json").read_bytes()) for path in job.input.reports]
    write_page(
        job.results / "index.html", "index.html", title="kcalibrate results", studies=studies
    )


run(main, snakemake)  # type: ignore[name-defined]
