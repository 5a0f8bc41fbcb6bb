"""The record of a study: every fact that its stages have added."""

import pickle
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import repeat
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numpy as np
import pandas as pd

from kcalibrate.base.storage.packed import from_parquet
from kcalibrate.base.storage.stage import SelfStoring
from kcalibrate.base.storage.store import stack
from kcalibrate.record.facts import Fact

Kind = TypeVar("Kind", bound=Fact)
_NOWHERE: dict[str, Any] = {field.name: field.default for field in fields(Fact)}
_TYPES = {name: "str" if empty == "" else float for name, empty in _NOWHERE.items()}


@dataclass(frozen=True, eq=False)
class Record(SelfStoring):
    """Facts in the order in which they were added.

    One fact may hold in millions of places, so the places are a table, and each fact is kept once.
    """

    _facts: tuple[Fact, ...]  # without their places
    _places: pd.DataFrame  # `fact` is an index into `_facts`

    @classmethod
    def holding(cls, facts: Iterable[Fact] = ()) -> Self:
        """Return a record of these facts, each in its own place."""
        if not (facts := list(facts)):
            return cls((), _no_places())
        places = {name: [getattr(fact, name) for fact in facts] for name in _NOWHERE}
        return cls.at(pd.DataFrame(places), (replace(fact, **_NOWHERE) for fact in facts))

    @classmethod
    def at(cls, places: pd.DataFrame, facts: Fact | Iterable[Fact]) -> Self:
        """Return a record of one fact, or of one for each row, in the places that a table gives."""
        numbers: dict[Fact, int] = {}
        each = repeat(facts, min(1, len(places))) if isinstance(facts, Fact) else facts
        index = [numbers.setdefault(fact, len(numbers)) for fact in each]
        columns = {
            name: pd.Series(places.get(name, empty), places.index, _TYPES[name]).array
            for name, empty in _NOWHERE.items()
        }
        columns["fact"] = np.resize(np.array(index, int), len(places))
        return cls(tuple(numbers), pd.DataFrame(columns))

    @classmethod
    def stacked(cls, parts: Iterable[Self]) -> Self:
        numbers: dict[Fact, int] = {}
        tables = [_no_places()]
        for facts, places in (part.contents() for part in parts):
            if len(places):
                new = np.array([numbers.setdefault(fact, len(numbers)) for fact in facts])
                tables.append(places.assign(fact=new[places["fact"]]))
        return cls(tuple(numbers), stack(tables))

    def __add__(self, more: Self | Iterable[Fact]) -> Self:
        return self.stacked([self, more if isinstance(more, Record) else self.holding(more)])

    def contents(self) -> tuple[tuple[Fact, ...], pd.DataFrame]:
        return self._facts, self._places

    def of(self, kind: type[Kind]) -> list[Kind]:
        """Return the facts of a kind, each with its place. For a great many, `table` is quicker."""
        rows = self._places[self._are(kind)[self._places["fact"]]]
        places = zip(
            *(rows[name].to_numpy(object, na_value=None) for name in _NOWHERE), strict=True
        )
        return [
            cast(Kind, replace(self._facts[number], **dict(zip(_NOWHERE, place, strict=True))))
            for number, place in zip(rows["fact"], places, strict=True)
        ]

    def distinct(self, kind: type[Kind]) -> list[Kind]:
        """Return the facts of a kind, each once and without its places."""
        return [fact for fact in self._facts if isinstance(fact, kind)]

    def table(self, kind: type[Kind], **columns: Callable[[Kind], str]) -> pd.DataFrame:
        """Return a row for each place of each `fact` of a kind, with further columns of text.

        Each of the `columns` is a function of the fact, and is called once for all its places.
        """
        is_wanted = self._are(kind)
        rows = self._places[is_wanted[self._places["fact"]]].reset_index(drop=True)
        facts, index = self.distinct(kind), (is_wanted.cumsum() - 1)[rows["fact"]]
        cells = {
            name: pd.array([cell(fact) for fact in facts], "str").take(index)
            for name, cell in columns.items()
        }
        return rows.assign(fact=np.array(facts, object)[index], **cells)

    def without(self, kind: type[Fact]) -> Self:
        is_kept = ~self._are(kind)
        rows = self._places[is_kept[self._places["fact"]]].reset_index(drop=True)
        facts = tuple(fact for fact in self._facts if not isinstance(fact, kind))
        return type(self)(facts, rows.assign(fact=(is_kept.cumsum() - 1)[rows["fact"]]))

    def _are(self, kind: type[Fact]) -> np.ndarray:
        return np.array([isinstance(fact, kind) for fact in self._facts], bool)

    def write(self, stem: Path) -> None:
        stem.with_suffix(".pickle").write_bytes(pickle.dumps(self._facts))
        self._places.to_parquet(stem.with_suffix(".parquet"), index=False)

    @classmethod
    def read(cls, stem: Path) -> Self:
        facts = pickle.loads(stem.with_suffix(".pickle").read_bytes())
        return cls(facts, from_parquet(stem.with_suffix(".parquet")))


@lru_cache(maxsize=1)  # most people give nothing to tell, and a table takes a millisecond to make
def _no_places() -> pd.DataFrame:
    return pd.DataFrame(columns=[*_TYPES, "fact"]).astype(_TYPES | {"fact": int})
