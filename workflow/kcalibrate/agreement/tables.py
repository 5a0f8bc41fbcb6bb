"""What the agreement stage hands on."""

from dataclasses import dataclass

import pandas as pd

from kcalibrate.base.storage.stage import NamedTables
from kcalibrate.record.views import StageWithRecord


@dataclass(frozen=True)
class Statistics(StageWithRecord):
    """The table of each result file, which is also an attribute of that name."""

    tables: NamedTables

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name == "tables" or name not in self.tables:
            raise AttributeError(name)
        return self.tables[name]
