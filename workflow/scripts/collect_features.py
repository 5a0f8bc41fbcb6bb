from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.store import read_tables, write_results, write_tables
    from kcalibrate.cohort.sheets import read_cohort
    from kcalibrate.config.stages import TableSettings
    from kcalibrate.dataset.candidates import from_ready_table, from_recordings
    from kcalibrate.dataset.table import feature_table


def main(job: Job) -> None:
    settings = TableSettings.model_validate_json(job.params.settings)
    path = Path(job.params.cohort)
    if path.is_file():
        candidates = from_ready_table(path, settings)
    else:
        candidates = from_recordings(read_cohort(path), read_tables(*job.input.batches), settings)
    tables = feature_table(candidates, settings, job.params.place)
    write_tables(job.output.table, tables)
    write_results(job.output, tables)


run(main, snakemake)  # type: ignore[name-defined]
