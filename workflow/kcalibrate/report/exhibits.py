"""The parts of a report, and how one that the cohort cannot support is left out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pandas as pd
from matplotlib.figure import Figure

from kcalibrate.errors import UnsupportedError
from kcalibrate.findings import Note, left_out


@dataclass(frozen=True)
class Table:
    """`data` goes to tables/<name>.csv at full precision; `shown` is its layout for reading."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame | None
    shown: pd.DataFrame
    folded: bool = False


@dataclass(frozen=True)
class Plot:
    """Goes to figures/<name>.png and .pdf."""

    name: str
    title: str
    caption: str
    draw: Callable[[], Figure]


@dataclass
class Exhibits:
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)  # this cohort's, for versus_published

    @contextmanager
    def part(self, title: str) -> Iterator[None]:
        """If the block finds the cohort lacking, the report says so and the rest goes on."""
        try:
            yield
        except UnsupportedError as why:
            self.notes.append(left_out(title, why))
