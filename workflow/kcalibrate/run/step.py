"""The steps of a run, and the jobs that take them. Every job loads this, so it imports little."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcalibrate.run.destinations import Destination

if TYPE_CHECKING:
    from kcalibrate.cohort.records import Cohort
    from kcalibrate.record.decisions import Decision

IDENTITY_FILE = "identity.txt"  # in each step's folder, written last
DONE = ".done"


def digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()


@dataclass(frozen=True)
class People:
    """Those whom a step on a batch takes one at a time."""

    cohort: str  # its folder
    names: list[str] | None  # None is everyone
    sheets: Cohort | None = field(repr=False)  # their own rows, unless a job makes the cohort
    shared_state: str  # of all that the work on each of them depends on
    states: dict[str, str]  # of each one's own files and rows


@dataclass(frozen=True)
class Step:
    work: str  # the module of run/jobs that does it
    folder: str
    identity: str
    settings: dict[str, Any] = field(repr=False)
    reads: dict[str, list[str]] = field(repr=False)  # the folders of earlier steps, by their work
    destination: Destination | None = None  # None for a step that only hands on to others
    people: People | None = field(default=None, repr=False)
    # The places in these are no part of the identity, so that a config or a row can move.
    place: str = ""  # the study's place in the config, for messages
    decisions: tuple[Decision, ...] = field(default=(), repr=False)  # those that it applies
    starts: Path | None = None  # a file of the user's, which the step makes if it is absent

    @property
    def identity_file(self) -> str:
        return f"{self.folder}/{IDENTITY_FILE}"

    @property
    def marker(self) -> str:
        """The first output of the job that is named after this step."""
        return self.folder + DONE

    @property
    def folders_read(self) -> list[str]:
        return [folder for folders in self.reads.values() for folder in folders]


@dataclass(frozen=True)
class Order:
    """What one job is to do. It is known by its first output, the marker of one of its steps."""

    steps: tuple[Step, ...]
    due: frozenset[str]  # the folders of those that are outdated
    inputs: list[str]  # other jobs' outputs, and the user's files that Snakemake may watch
    to_read: list[str]  # files and folders, by whose size it asks a cluster for memory and time
    earlier: tuple[str, ...] = ()  # the jobs whose work it does too, in a run of the whole study
