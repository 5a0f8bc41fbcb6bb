from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.features.tables import Features
    from kcalibrate.run.handover import take_over
    from kcalibrate.run.stages.days import days_of_batch


def main(job: Job) -> None:
    plan, folder = take_over(Path(job.input.prepared, "plan.pickle")), Path(job.output.days)
    packed = Features.read(job.input.features).packed_minutes
    days_of_batch(plan, packed, folder, job.settings["minutes_as"]).write(folder)


run(main, snakemake)  # type: ignore[name-defined]
