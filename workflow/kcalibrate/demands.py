"""The memory and time that a job asks a cluster for. Each attempt doubles the one before.

The rates are those of docs/speed.md, with room for slower nodes.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

Demand = Callable[..., int]


def for_signals(minutes_per_gb: float) -> dict[str, Demand]:
    """A job that goes through recordings, one at a time."""

    def mem_mb(wildcards: object, input: Iterable[str], attempt: int) -> int:
        # Streamed formats need less; the others some ten times their file.
        return round(1200 + min(10 * max(_sizes_mb(input), default=0), 4000)) * 2 ** (attempt - 1)

    def runtime(wildcards: object, input: Iterable[str], attempt: int) -> int:
        return round(10 + minutes_per_gb * sum(_sizes_mb(input)) / 1000) * 2 ** (attempt - 1)

    return {"mem_mb": mem_mb, "runtime": runtime}


def for_tables(minutes_per_mb: float) -> dict[str, Demand]:
    """A job that holds the tables of a whole cohort, which are packed on disk."""

    def mem_mb(wildcards: object, input: Iterable[str], attempt: int) -> int:
        return round(1500 + 30 * sum(_sizes_mb(input, "*"))) * 2 ** (attempt - 1)

    def runtime(wildcards: object, input: Iterable[str], attempt: int) -> int:
        return round(15 + minutes_per_mb * sum(_sizes_mb(input, "*"))) * 2 ** (attempt - 1)

    return {"mem_mb": mem_mb, "runtime": runtime}


def _sizes_mb(paths: Iterable[str], pattern: str = "**/*") -> Iterator[float]:
    """Of these files, and of those in these folders."""
    for path in map(Path, paths):
        files = path.glob(pattern) if path.is_dir() else [path]
        yield from (file.stat().st_size / 1e6 for file in files if file.is_file())
