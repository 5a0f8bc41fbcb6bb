from pathlib import Path
from typing import Any

from kcalibrate.run.delivery import withdraw_outdated
from kcalibrate.run.job_log import logged


def main(job: Any) -> None:
    with logged(Path(job.log[0])):
        withdraw_outdated(job.params.results, job.params.spared)


main(snakemake)  # type: ignore[name-defined]
