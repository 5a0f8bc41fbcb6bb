from pathlib import Path

from kcalibrate.cohort.session import read_sessions
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.features.extract import extract_features
from kcalibrate.job import Job, run
from kcalibrate.papers.hooks import hook
from kcalibrate.store import read_tables, write_tables


def main(job: Job) -> None:
    settings = FeatureSettings.model_validate_json(job.params.settings)
    tables = extract_features(
        read_cohort(Path(job.params.cohort)),
        read_sessions(job.input.signals),
        read_tables(job.input.windows),
        settings,
        hook(settings.own.paper if settings.own else None, "measures", "measure"),
    )
    write_tables(job.output.features, tables)


run(main, snakemake)  # type: ignore[name-defined]
