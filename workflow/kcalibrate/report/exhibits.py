"""The parts of a report, and how one that the cohort cannot support is left out."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import Note, left_out
from kcalibrate.report.results import Results

if TYPE_CHECKING:  # `analyse` draws nothing, and need not wait for matplotlib
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    """`data` goes to tables/<name>.csv at full precision; `shown` is its layout for reading."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame | None
    shown: pd.DataFrame
    folded: bool = False

    @classmethod
    def of_rows(
        cls,
        name: str,
        title: str,
        caption: str,
        rows: list[dict[str, str]],
        *,
        folded: bool = False,
    ) -> Self:
        """For reading only. A long one is folded."""
        return cls(name, title, caption, None, pd.DataFrame(rows), folded or len(rows) > 18)


@dataclass(frozen=True)
class Plot:
    """Goes to figures/<name>.png and .pdf."""

    name: str
    title: str
    caption: str
    draw: Callable[[], "Figure"]


@dataclass
class Exhibits:
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)  # this cohort's, for versus_published
    summary: list[str] = field(default_factory=list)  # paragraphs for the report's opening
    leads: bool = False  # whether they replace the standard ones

    @classmethod
    def of(cls, results: Results, parts: Mapping[str, Callable[[Results, Self], None]]) -> Self:
        """Let each part add what it can."""
        out = cls()
        for title, part in parts.items():
            with out.part(title):
                part(results, out)
        return out

    @contextmanager
    def part(self, title: str) -> Iterator[None]:
        """If the block finds the cohort lacking, the report says so and the rest goes on."""
        try:
            yield
        except UnsupportedError as why:
            self.notes.append(left_out(title, why))
