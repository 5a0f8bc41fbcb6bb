from pathlib import Path

from kcalibrate.cohort.checksums import checksum_table
from kcalibrate.cohort.ingest import ingest
from kcalibrate.cohort.session import write_sessions
from kcalibrate.cohort.sheets import read_cohort
from kcalibrate.findings import Exclusion, exclusion_table
from kcalibrate.job import Job, run
from kcalibrate.store import write_tables


def main(job: Job) -> None:
    cohort = read_cohort(Path(job.params.cohort)).only(job.params.participants)
    lost: list[Exclusion] = []
    write_sessions(job.output.signals, ingest(cohort, lost.append))
    checksums = checksum_table(source.path for source in cohort.sources)
    write_tables(job.output.signals, {"exclusions": exclusion_table(lost), "checksums": checksums})


run(main, snakemake)  # type: ignore[name-defined]
