from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.dataset.tables import Dataset
    from kcalibrate.run.handover import hand_over
    from kcalibrate.run.stages.models import prepare_models


def main(job: Job) -> None:
    settings = job.settings["models"]
    prepared = prepare_models(Dataset.read(job.input.table), settings, job.step.place)
    hand_over(Path(job.output.prepared, "models.pickle"), prepared, settings.paper)
    hand_over(Path(job.output.prepared, "plan.pickle"), prepared.plan, settings.paper)


run(main, snakemake)  # type: ignore[name-defined]
