from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.store import read_tables, write_results, write_tables
    from kcalibrate.config.stages import ModelSettings
    from kcalibrate.models.study import run_models
    from kcalibrate.papers.hooks import hook


def main(job: Job) -> None:
    settings = ModelSettings.model_validate_json(job.params.settings)
    own = hook(settings.paper, "models", "run")
    tables = run_models(read_tables(job.input.table), settings, job.params.place, own)
    write_tables(job.output.fits, tables)
    write_results(job.output, tables)


run(main, snakemake)  # type: ignore[name-defined]
