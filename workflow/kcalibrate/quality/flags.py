"""The rows of quality.csv."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from typing import Annotated, Literal

import pandas as pd

from kcalibrate.base.stage import Columns

Check = Literal[
    "clock",
    "units",
    "values",
    "heart_rate",
    "body",
    "clipping",
    "gaps",
    "idle_sleep",
    "calibration",
    "file",
    "correction",
]
TITLES: dict[Check, str] = {
    "clock": "Clocks that disagree",
    "units": "Doubtful units",
    "values": "Implausible values",
    "heart_rate": "Heart rate that does not follow effort",
    "body": "Doubtful body size",
    "clipping": "Clipped acceleration",
    "gaps": "Gaps",
    "idle_sleep": "Idle sleep",
    "calibration": "Calibration",
    "file": "Remarks on files",
    "correction": "Corrections made",
}


@dataclass(frozen=True)
class Flag:
    participant: str
    session: str
    device: str
    check: Check
    text: str
    value: float = float("nan")  # the number on which the flag rests


Flags = Annotated[pd.DataFrame, Columns.of(Flag)]


def flag_table(flags: Iterable[Flag]) -> pd.DataFrame:
    types = {f.name: float if f.type is float else "str" for f in fields(Flag)}
    table = pd.DataFrame(map(astuple, flags), columns=list(types)).astype(types)
    return table.drop_duplicates(ignore_index=True)
