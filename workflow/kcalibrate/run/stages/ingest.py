"""From a batch's files to its sessions of signals."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.quality.intake import Ingested, Intake

Made = TypeVar("Made")


def ingest_recordings(
    cohort: Cohort, use: Callable[[Iterator[Session]], Made]
) -> tuple[Ingested, Made]:
    """Read a batch's recordings. Sessions are large, so `use` gets them one at a time."""
    intake = Intake(cohort)
    made = use(intake.sessions())
    return intake.ingested(), made
