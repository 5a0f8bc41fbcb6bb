from pathlib import Path

from kcalibrate.run.job import Job, importing, run

with importing():
    from kcalibrate.cohort.sessions.session import read_sessions
    from kcalibrate.run.handover import hand_over
    from kcalibrate.run.stages.windows import cut_windows


def main(job: Job) -> None:
    cohort, sessions = job.cohort_of_batch(), read_sessions(job.input.signals)
    people = cut_windows(cohort, sessions, job.settings["windows"], job.step.decisions)
    cuts = [cut for _, cut in people]
    hand_over(Path(job.output.windows, "cuts.pickle"), cuts)


run(main, snakemake)  # type: ignore[name-defined]
