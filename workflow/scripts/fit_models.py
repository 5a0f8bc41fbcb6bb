from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.config.stages import ModelSettings
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.run.result_files import write_results
    from kcalibrate.run.stages.models import fit_models


def main(job: Job) -> None:
    settings = ModelSettings.model_validate_json(job.params.settings)
    fitted, daily = fit_models(Dataset.read(job.input.table), settings, job.params.place)
    fitted.write(job.output.fits)
    daily.write(job.output.daily)
    write_results(job.result_files, fitted, daily, simulated=fitted.about.simulated)


run(main, snakemake)  # type: ignore[name-defined]
