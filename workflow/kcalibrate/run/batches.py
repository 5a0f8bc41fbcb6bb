"""Dividing a cohort's participants into batches."""

import hashlib
import math
from collections.abc import Iterable

# Dividing a small cohort would cost more in starting jobs than it saves.
_SMALL_PEOPLE, _SMALL_BYTES = 100, 200e6
_SMALL_TABLE_BYTES = 20e6
_FEWEST_BATCHES, _MOST_PEOPLE, _MOST_BYTES = 4, 500, 10e9


def batch_count(people: int, size_bytes: int = 0) -> int:
    """Return a power of two, so that a growing cohort is divided afresh only when it doubles."""
    if people < _SMALL_PEOPLE and size_bytes < _SMALL_BYTES:
        return 1
    needed = max(_FEWEST_BATCHES, people / _MOST_PEOPLE, min(people, size_bytes / _MOST_BYTES))
    return 2 ** math.ceil(math.log2(needed))


def fits_one_job(recording_bytes: int, table_bytes: int) -> bool:
    """Whether the stages of a study on one batch, or on a table, are too short for a job each."""
    return recording_bytes < _SMALL_BYTES and table_bytes < _SMALL_TABLE_BYTES


def batch_of(participant: str, batches: int) -> str:
    """Return a person's batch. It depends on the name alone, so a newcomer moves no one else."""
    return str(int(hashlib.sha256(repr((participant,)).encode()).hexdigest(), 16) % batches)


def divided(names: Iterable[str], batches: int) -> dict[str, list[str]]:
    members: dict[str, list[str]] = {}
    for name in sorted(names):
        members.setdefault(batch_of(name, batches), []).append(name)
    return dict(sorted(members.items()))
