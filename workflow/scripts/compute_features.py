from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import read_sessions
    from kcalibrate.run.handover import take_over
    from kcalibrate.run.stages.features import compute_features
    from kcalibrate.run.stages.windows import with_sessions


def main(job: Job) -> None:
    cuts = take_over(Path(job.input.windows, "cuts.pickle"))
    people = with_sessions(cuts, read_sessions(job.input.signals))
    settings, paper = job.settings["features"], job.settings["paper"]
    compute_features(job.cohort_of_batch(), people, settings, paper).write(job.output.features)


run(main, snakemake)  # type: ignore[name-defined]
