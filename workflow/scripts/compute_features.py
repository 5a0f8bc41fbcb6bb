from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import read_sessions
    from kcalibrate.config.stages import FeatureSettings, PaperSettings, WindowSettings
    from kcalibrate.run.batches import cohort_of_batch
    from kcalibrate.run.stages.features import compute_features


def main(job: Job) -> None:
    features = compute_features(
        cohort_of_batch(job.params.sheets, job.params.cohort, job.params.participants),
        read_sessions(job.input.signals),
        WindowSettings.model_validate_json(job.params.windows),
        FeatureSettings.model_validate_json(job.params.settings),
        PaperSettings.model_validate_json(job.params.paper) if job.params.paper else None,
    )
    features.write(job.output.features)


run(main, snakemake)  # type: ignore[name-defined]
