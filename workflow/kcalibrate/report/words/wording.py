"""Putting the names in a study's notes, flags and tables into words.

The files keep the names, by which users find a column. A setting or column that they must type is
written between backticks in our messages; it stays, and is marked as code.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.report.crowd import shortened
from kcalibrate.report.exhibits import Plot
from kcalibrate.words.markup import marked
from kcalibrate.words.names import capitalised, feature_words, spaced
from kcalibrate.words.table import Table

_MARK, _CODE = "\ue000[^\ue001]*\ue001", "`[^`]+`"
_RESULT_FILE = r"(?<![\w./\\-])[a-z]+(?:_[a-z]+)*\.csv\b"
_QUOTED = r"(?<!\w)'[^']+'(?!\w)"  # a cell or heading, as the user's file has it
_NAME = r"(?<![\w./\\-])[A-Za-z][^\W_]*(?:_[^\W_]+)+(?![\w/\\]|\.\w)"


class Wording:
    """A function that puts a text's names into words, a paper's own by its `vocabulary`."""

    def __init__(self, results: Results, vocabulary: Mapping[str, str]) -> None:
        self._results = results
        features, records = results.features, results.fitted.records
        labelled = {*features["activity"], *features["session"], *results.study.activity_groups}
        labelled |= {*results.dataset.bouts["activity"], *results.daily.worn_days["session"]}
        labelled |= {*results.fitted.exclusions["session"], *results.fitted.exclusions["activity"]}
        self._words = {name: spaced(name) for name in (*labelled, *results.study.models)}
        self._words |= results.labels
        self._words |= vocabulary
        people = set(results.fitted.participants["participant"])
        self._words |= {name: name for name in people}
        theirs = {*labelled, *people, *(r.label for r in records), results.study.title or ""}
        kept = [re.escape(name) for name in sorted(theirs, key=len, reverse=True) if "`" in name]
        self._parts = re.compile(
            f"({'|'.join([*kept, _MARK, _QUOTED])})|({_CODE}|{_RESULT_FILE})|{_NAME}"
        )

    def __call__(self, text: object) -> str:
        return self._parts.sub(self._in_words, str(text))

    def _in_words(self, part: re.Match[str]) -> str:
        if part[1]:
            return part[1]
        if part[2]:
            return marked("code", part[2].strip("`"))
        if part[0] in self._words:
            return self._words[part[0]]
        words, before = feature_words(part[0], with_unit=True), part.string[: part.start()]
        begins = words != part[0] and (not before or before.endswith(". "))
        return capitalised(words) if begins else words

    def table(self, table: Table) -> Table:
        """Return a table as it is read: in words, and for a large cohort shortened."""
        table = shortened(table, self._results)
        rows = [list(map(self, row)) for row in table.shown.to_numpy(object)]
        shown = pd.DataFrame(rows, table.shown.index, list(map(self, table.shown)), dtype=object)
        return replace(table, title=self(table.title), caption=self(table.caption), shown=shown)

    def table_without_ids(self, table: Table) -> Table:
        """Return a table for the manuscript, in which people are numbered."""
        if "Participant" in table.shown:
            numbered = table.shown["Participant"].map(
                lambda name: self._results.numbers.get(name, name)
            )
            table = replace(table, shown=table.shown.assign(Participant=numbered))
        return self.table(table)

    def plot(self, plot: Plot) -> Plot:
        return replace(plot, title=self(plot.title), caption=self(plot.caption))


def as_typed(remedy: str) -> str:
    """Return a remedy with its names between backticks, so that they stay as the user must type them."""
    return re.sub(f"{_CODE}|{_NAME}", lambda name: f"`{name[0].strip('`')}`", remedy)
