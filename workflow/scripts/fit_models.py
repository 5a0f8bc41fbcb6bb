import tempfile
from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.daily.estimates import unused_columns
    from kcalibrate.daily.tables import BatchDays
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.run.handover import take_over
    from kcalibrate.run.minute_files import MINUTES_CSV, gather_minutes
    from kcalibrate.run.result_files import write_results
    from kcalibrate.run.stages.days import days_of_batch
    from kcalibrate.run.stages.models import Prepared, conclude_models, prepare_models


def main(job: Job) -> None:
    dataset = Dataset.read(job.input.table)
    if job.input.days:
        prepared = take_over(Path(job.input.prepared[0], "models.pickle"))
        folders = list(map(Path, job.input.days))
        conclude(job, prepared, dataset, BatchDays.stacked(map(BatchDays.read, folders)), folders)
        return
    prepared = prepare_models(dataset, job.settings["models"], job.step.place)
    with tempfile.TemporaryDirectory(dir=job.output.fits) as name:
        days = days_of_batch(
            prepared.plan, dataset.packed_minutes, Path(name), job.settings["minutes_as"]
        )
        conclude(job, prepared, dataset, days, [Path(name)])


def conclude(
    job: Job, prepared: Prepared, dataset: Dataset, days: BatchDays, folders: list[Path]
) -> None:
    fitted, daily = conclude_models(prepared, dataset, days)
    fitted.write(job.output.fits)
    daily.write(job.output.daily)
    files = job.result_files
    if dataset.minute_outline.people:
        gather_minutes(folders, job.results, unused_columns(prepared.plan, daily.free_living))
        files = [path for path in files if path.name != MINUTES_CSV]
    write_results(files, fitted, daily, simulated=dataset.about.simulated)


run(main, snakemake)  # type: ignore[name-defined]
