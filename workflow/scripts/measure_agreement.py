from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.agreement.summary import agreement_tables
    from kcalibrate.base.store import read_tables, write_results, write_tables
    from kcalibrate.config.schema import Agreement


def main(job: Job) -> None:
    fits = read_tables(job.input.fits)
    tables = agreement_tables(fits, Agreement.model_validate_json(job.params.settings))
    write_tables(job.output.statistics, tables)
    write_results(job.output, fits | tables)


run(main, snakemake)  # type: ignore[name-defined]
