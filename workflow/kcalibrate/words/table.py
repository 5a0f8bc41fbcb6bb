"""A table of the report."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from kcalibrate.words.numbers import BLANK


@dataclass(frozen=True)
class Table:
    """A table: `data` goes to tables/<name>.csv in full, and `shown` is its layout for reading."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame | None
    shown: pd.DataFrame
    folded: bool = False
    advice: str = ""  # follows the caption on the report's page, but not in a manuscript

    @classmethod
    def of_rows(
        cls,
        name: str,
        title: str,
        caption: str,
        rows: list[dict[str, str]],
        *,
        folded: bool = False,
        advice: str = "",
    ) -> Self:
        """Return a table that is only for reading, and has no CSV file. A long one is folded."""
        shown = pd.DataFrame(rows).fillna(BLANK)
        return cls(name, title, caption, None, shown, folded or len(rows) > 18, advice)
