"""What the features stage hands on."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Self

import pandas as pd

from kcalibrate.base.storage.packed import pack
from kcalibrate.base.storage.stage import Columns, Stage
from kcalibrate.record.record import Record
from kcalibrate.windows.days import MINUTE
from kcalibrate.windows.epochs import KEYS, WINDOW, Bouts, Cut

# The device behind each feature and, where they matter, its sample rate and its counts' maker.
SUPPLY = Columns("participant", "feature", "device", "rate_hz", "counts_maker")
# Every name that the study could have used.
OFFERS = Columns("name")
# Who has minutes, from when to when, and as JSON lists: their features, and those with any value.
FOLLOWED = Columns("participant", "first_date", "last_date", "features", "filled")
# As measured, in a part for each `participant`.
PackedMinutes = Annotated[
    pd.DataFrame,
    Columns("participant", "session", *MINUTE, "start_s", more="features", packed=True),
]


@dataclass(frozen=True)
class Features(Stage):
    epochs: Annotated[pd.DataFrame, Columns(*KEYS, *WINDOW, more="the bouts' traits; features")]
    packed_minutes: PackedMinutes
    followed: Annotated[pd.DataFrame, FOLLOWED]
    derived: Annotated[pd.DataFrame, Columns("participant", more="such as resting expenditure")]
    supply: Annotated[pd.DataFrame, SUPPLY]
    offers: Annotated[pd.DataFrame, OFFERS]
    bouts: Bouts
    record: Record  # with a `Gap` for each missing value

    @classmethod
    def none_yet(cls, cut: Cut) -> Self:
        """Return tables that hold only what cutting the windows showed, and no features yet."""
        return cls(
            epochs=cut.epochs.iloc[:0],
            bouts=cut.bouts,
            record=Record.holding(cut.facts),
            **{name: table.copy(deep=False) for name, table in _unmeasured().items()},
        )


@cache
def _unmeasured() -> dict[str, pd.DataFrame]:
    return {
        "packed_minutes": pack([]),
        "followed": FOLLOWED.table(),
        "derived": pd.DataFrame({"participant": []}, dtype="str"),
        "supply": SUPPLY.table(),
        "offers": OFFERS.table().astype("str"),
    }
