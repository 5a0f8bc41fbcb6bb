from pathlib import Path

from kcalibrate.job import Job, run
from kcalibrate.papers.registry import protocol_file
from kcalibrate.simulate.folder import write_cohort
from kcalibrate.simulate.protocol import read_protocol


def main(job: Job) -> None:
    wanted = job.params.simulation
    protocol = read_protocol(protocol_file(wanted["paper"]))
    write_cohort(Path(job.output.cohort), protocol, wanted["count"], wanted["seed"])


run(main, snakemake)  # type: ignore[name-defined]
