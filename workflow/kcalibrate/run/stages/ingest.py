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
    """Sessions are too large to keep, so `use` gets them one at a time, to store or to measure."""
    intake = Intake(cohort)
    made = use(intake.sessions())
    return intake.ingested(), made
