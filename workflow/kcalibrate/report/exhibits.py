"""The parts of a report, and how one that the cohort cannot support is left out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import Note, left_out
from kcalibrate.report.results import Results
from kcalibrate.report.words.markup import marked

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
    headline: str = ""  # the answer in a sentence or two, in place of the standard one
    lead_plots: list[str] = field(default_factory=list)  # names of those that open the report
    vocabulary: dict[str, str] = field(default_factory=dict)  # words for its own names
    methods: list[str] = field(default_factory=list)  # paragraphs of the manuscript
    findings: list[str] = field(default_factory=list)  # likewise
    described: list[str] = field(default_factory=list)  # the models that those two describe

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

    def key(self, name: str) -> str:
        return name

    def data(self, name: str) -> pd.DataFrame | None:
        """That of a table, if it could be made."""
        tables = (table.data for table in self.tables if table.name == name)
        return next((data for data in tables if data is not None and len(data)), None)

    def mention(self, name: str) -> str:
        """For a manuscript's text, where it reads "Table 2" or "Figure 1"; empty if there is none."""
        if any(table.name == name and len(table.shown) for table in self.tables):
            return marked("table", self.key(name))
        return marked("figure", self.key(name)) if any(p.name == name for p in self.plots) else ""

    def see(self, *names: str) -> str:
        """The mentions of those that there are, after a space and in parentheses."""
        mentions = "; ".join(filter(None, map(self.mention, names)))
        return f" ({mentions})" if mentions else ""

    def leading_plots(self) -> list[Plot]:
        return [plot for name in self.lead_plots for plot in self.plots if plot.name == name]

    def other_plots(self) -> list[Plot]:
        return [plot for plot in self.plots if plot.name not in self.lead_plots]


class StandardExhibits(Exhibits):
    """Those of every study. A paper's table may have the name of one."""

    _PREFIX = "standard "

    def key(self, name: str) -> str:
        return self._PREFIX + name

    def names_among(self, keys: Iterable[str]) -> list[str]:
        return [key.removeprefix(self._PREFIX) for key in keys if key.startswith(self._PREFIX)]
