"""The memory of the workflow's jobs for a day and for a week at 100 Hz."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import long_files, one_day
from benchmarks.timing import Line
from benchmarks.workflow_run import Cost, snakemake


def run() -> Iterator[Line]:
    for kind in ("csv", "gt3x"):
        (day, _), (week, kept_gb) = _cost(kind, 1), _cost(kind, 7)
        day_mb, week_mb = max(day.job_mb.values()), max(week.job_mb.values())
        rules = ("ingest_recordings", "compute_features")
        work_s = sum(week.work_s[rule] for rule in rules)
        yield Line(
            f"A week from {kind}, largest job",
            f"{week_mb} MB; {work_s:.0f} s to features, {kept_gb:.2f} GB kept",
            f"a day: {day_mb} MB",
            f"{week_mb / day_mb:.2f} times",
            "1.5, and 1 GB",
            week_mb < min(1000, 1.5 * day_mb),
        )


def _cost(kind: str, days: int) -> tuple[Cost, float]:
    with tempfile.TemporaryDirectory(prefix=f"{kind}{days}-") as name:
        folder = Path(name)
        long_files.cohort(folder / "cohort", kind, days)
        config = {"studies": {"s": one_day.STUDY | {"cohort": "cohort"}}}
        # Naming a stage gives a day, which is a small study, the same jobs as a week.
        cost = snakemake(folder, config, "--forcerun", "compute_features")
        assert (folder / "results/s/features.csv").read_text().count("\n") == 2880 * days + 1
        return cost, sum(path.stat().st_size for path in folder.glob("results/_work/**/*")) / 1e9
