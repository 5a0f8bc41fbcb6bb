"""What the dataset stage hands on."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from kcalibrate.base.storage.stage import Columns
from kcalibrate.cohort.checksums import Checksums
from kcalibrate.dataset.days.minutes import MinuteOutline
from kcalibrate.features.tables import OFFERS, SUPPLY, PackedMinutes
from kcalibrate.quality.signals.traces import TRACES
from kcalibrate.record.views import StageWithRecord
from kcalibrate.windows.epochs import KEYS, Bouts

Participants = Annotated[pd.DataFrame, Columns("participant", "analysed", more="their traits")]
AVAILABILITY = Columns("model", "participant", "activity", "n", "n_lost", "n_zero")


@dataclass(frozen=True)
class About:
    title: str | None
    source: str | None
    licence: str | None
    simulated: bool


@dataclass(frozen=True)
class Inputs(StageWithRecord):
    """What the cohort's files were and showed. A ready table has no supply, traces or bouts."""

    about: About
    checksums: Checksums
    supply: Annotated[pd.DataFrame, SUPPLY]
    offers: Annotated[pd.DataFrame, OFFERS]
    traces: Annotated[pd.DataFrame, TRACES]
    bouts: Bouts


@dataclass(frozen=True)
class Dataset(Inputs):
    features: Annotated[pd.DataFrame, Columns(*KEYS, more="features")]  # those that stay
    availability: Annotated[pd.DataFrame, AVAILABILITY]
    minute_outline: MinuteOutline
    packed_minutes: PackedMinutes  # none, where jobs on batches estimate the days
    participants: Participants
    supported: list[str]  # the models that can run
