import json
from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.store import read_tables
    from kcalibrate.config.schema import Study
    from kcalibrate.papers.contribution import contribution
    from kcalibrate.report.results import Results
    from kcalibrate.report.write import write_report


def main(job: Job) -> None:
    stages = (job.input.table, job.input.fits, job.input.statistics)
    tables = {name: table for stage in stages for name, table in read_tables(stage).items()}
    results = Results(job.wildcards.study, Study.model_validate_json(job.params.study), tables)
    folder = Path(job.output.page).parent
    entry = write_report(folder, results, *contribution(results), job.params.library)
    Path(job.output.entry).write_text(json.dumps(entry), encoding="utf-8")


run(main, snakemake)  # type: ignore[name-defined]
