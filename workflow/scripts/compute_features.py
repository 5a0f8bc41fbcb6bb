from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.base.store import write_tables
    from kcalibrate.cohort.session import read_sessions
    from kcalibrate.cohort.sheets import read_cohort
    from kcalibrate.config.stages import FeatureSettings, WindowSettings
    from kcalibrate.features.batch import batch_tables
    from kcalibrate.papers.hooks import hook


def main(job: Job) -> None:
    settings = FeatureSettings.model_validate_json(job.params.settings)
    tables = batch_tables(
        read_cohort(Path(job.params.cohort)).only(job.params.participants),
        read_sessions(job.input.signals),
        WindowSettings.model_validate_json(job.params.windows),
        settings,
        hook(settings.own.paper if settings.own else None, "measures", "measure"),
    )
    write_tables(job.output.features, tables)


run(main, snakemake)  # type: ignore[name-defined]
