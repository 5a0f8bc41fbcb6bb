"""What an analysis declares: its columns and files, its tables, and its words."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from typing import Any

import pandas as pd

from kcalibrate.agreement.analyses import FILES_OF
from kcalibrate.agreement.pairs import Pairs, classes_of
from kcalibrate.agreement.results import Results
from kcalibrate.config.schema import Agreement
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.tables import Fitted
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.conversion import MASS
from kcalibrate.quantities.named_units import is_gross
from kcalibrate.record.facts import Fact
from kcalibrate.words.table import Table

Row = dict[str, Any]
FURTHER = "Further measures of agreement"
Rows = Callable[["Run"], Iterable[Row]]
Words = Callable[[Results, list[str]], list[str]]  # sentences on these models, the best first


@dataclass(frozen=True)
class Run:
    """What the analyses measure, and the `tables` that have been made."""

    fitted: Fitted
    dataset: Dataset
    settings: Agreement
    rank_equations: bool
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    @cached_property
    def _mass_kg(self) -> pd.Series:
        return numeric_traits(self.fitted.participants)[MASS]

    def pairs(self, record: ModelRecord, table: pd.DataFrame, by: str = "activity") -> Pairs:
        """Return these pairs of a model, which are all of them or those of one level of `by`."""
        is_positive = not quantity_of(record.criterion) and table["measured"].min() > 0
        parts = [r for r in self.fitted.records if r.model in record.parts]
        return Pairs(
            table,
            self.settings,
            classes_of(record.criterion, self.settings, table, self._mass_kg),
            is_centred=record.has_fitted_bias(by, len(table)),
            is_complete=not any(r.is_judged_on_less for r in (record, *parts)),
            refitted=record.is_refitted,
            is_never_negative=is_gross(record.criterion) or is_positive,
        )

    def of_each_model(self) -> Iterator[tuple[ModelRecord, Pairs]]:
        for model, record in self.fitted.judged.items():
            yield record, self.pairs(record, self.fitted.predictions_of(model))


def for_each_model(rows: Callable[[ModelRecord, Pairs], Iterable[Row]]) -> Rows:
    """Return what fills a file with these rows of every model."""
    return lambda run: [
        {"model": r.model, **row} for r, p in run.of_each_model() for row in rows(r, p)
    ]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """One analysis. A manuscript has its `methods` only if it has its `findings`.

    Columns are named as in the manual: `bias†` comes with its interval, and `...` stands for all
    columns of agreement.csv.
    """

    # The columns that it adds to agreement.csv and the files like it, with their meaning.
    columns: Mapping[str, str] = field(default_factory=dict)
    measure: Callable[[Pairs], Row] = lambda _: {}  # those columns, for one set of pairs
    files: Mapping[str, tuple[str, Rows]] = field(default_factory=dict)  # their columns and rows
    needs_tables: bool = False  # its files are made last, from the `tables` that are there by then
    facts: Callable[[Run], Iterable[Fact]] = lambda _: ()  # for the record
    tables: Sequence[Callable[[Results], Table]] = ()  # one without rows is not shown
    heading: str = FURTHER  # of its part of the Results
    findings: Words = lambda *_: []
    shown_in: Sequence[str] = ()  # the tables and figures that a manuscript has with the findings
    methods: Words = lambda *_: []


@cache
def analyses() -> dict[str, Analysis]:
    return {
        name: import_module(f"kcalibrate.agreement.analyses.{name}").ANALYSIS for name in FILES_OF
    }


def agreement_columns() -> dict[str, str]:
    """Return each group of the statistics in agreement.csv, with its meaning."""
    return {names: says for one in analyses().values() for names, says in one.columns.items()}


def spelt_out(columns: str) -> list[str]:
    columns = columns.replace("...", " ".join(agreement_columns()))
    return re.sub(r"(\w+)†", r"\1 \1_ci_low \1_ci_high", columns).split()


def agreement_row(pairs: Pairs) -> Row:
    """Return every statistic of one set of pairs: a row of agreement.csv."""
    return {name: v for one in analyses().values() for name, v in one.measure(pairs).items()}
