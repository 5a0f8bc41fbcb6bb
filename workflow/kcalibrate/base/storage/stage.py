"""What a stage hands on: a dataclass of tables with declared columns, and how it is stored."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self, get_args, get_type_hints

import pandas as pd
from pydantic import TypeAdapter

from kcalibrate.base.storage.packed import columns_of, from_parquet, give_back_memory, pack, unpack
from kcalibrate.base.storage.store import stack


class Columns:
    """The columns that a table must have. `more` says what further ones hold, if it may have any.

    Those of a `packed` table are the columns of its parts.
    """

    def __init__(self, *names: str, more: str = "", packed: bool = False) -> None:
        self.names, self.more, self.packed = list(names), more, packed

    @classmethod
    def of(cls, row: Any) -> Self:
        """Declare the fields of a dataclass as columns, so that mypy checks each row."""
        return cls(*(field.name for field in fields(row)))

    def table(self, rows: Iterable[Any] = ()) -> pd.DataFrame:
        return pd.DataFrame(list(rows), columns=self.names)

    def check(self, table: pd.DataFrame, place: str) -> None:
        if self.packed and table.empty:
            return
        present = columns_of(table) if self.packed else table.columns.tolist()
        if missing := [name for name in self.names if name not in present]:
            raise TypeError(f"{place} lacks the columns {missing}")
        if not self.more and (extra := [name for name in present if name not in self.names]):
            raise TypeError(f"{place} does not declare the columns {extra}")


def _fields_of(record: Any) -> dict[str, Any]:
    """Return a dataclass's fields. `asdict` would copy all that they hold."""
    return {field.name: getattr(record, field.name) for field in fields(record)}


class SelfStoring(ABC):
    """A field of a stage that has files of its own, whose paths begin with `stem`."""

    @abstractmethod
    def write(self, stem: Path) -> None: ...

    @classmethod
    @abstractmethod
    def read(cls, stem: Path) -> Self: ...

    @classmethod
    @abstractmethod
    def stacked(cls, parts: Iterable[Self]) -> Self: ...


NamedTables = Annotated[dict[str, pd.DataFrame], "by name; their maker declares the columns"]


def _is_pickled(kind: Any) -> bool:
    """Tell what does not suit Parquet, which is slow for wide tables and copies packed ones four times."""
    return kind == NamedTables or (isinstance(kind, Columns) and kind.packed)


@dataclass(frozen=True)
class Stage:
    """Each field is a table annotated with its `Columns`, `NamedTables`, `SelfStoring` or plain data."""

    def __post_init__(self) -> None:
        for name, kind in self._kinds().items():
            if isinstance(kind, Columns):
                kind.check(getattr(self, name), f"{type(self).__name__}.{name}")

    @classmethod
    def of_rows(cls, rows: Mapping[str, Iterable[Any]], **others: Any) -> Self:
        """Make the stage from each table's rows, if it has any, and from its `others` as they are."""
        kinds = {name: kind for name, kind in cls._kinds().items() if name not in others}
        tables = {name: kinds[name].table(rows.get(name, ())) for name in {*kinds, *rows}}
        return cls(**tables, **others)

    @classmethod
    def stacked(cls, parts: Iterable[Self]) -> Self:
        """Put the stages of several batches together. They may hold no plain data."""
        parts, content = list(parts), {}
        for name, kind in cls._kinds().items():
            each = (getattr(part, name) for part in parts)
            content[name] = stack(each) if isinstance(kind, Columns) else kind.stacked(each)
        return cls(**content)

    def parts(self, name: str) -> Iterator[pd.DataFrame] | None:
        """Return the parts of the table of this name, which may be packed; None if there is none."""
        if hasattr(self, f"packed_{name}"):
            return unpack(getattr(self, f"packed_{name}"))
        return iter([getattr(self, name)]) if hasattr(self, name) else None

    def write(self, folder: str | Path) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        give_back_memory()
        for name, kind in self._kinds().items():
            content = getattr(self, name)
            if _is_pickled(kind):
                pd.to_pickle(content, Path(folder, f"{name}.pickle"))
            elif isinstance(kind, Columns):
                content.to_parquet(Path(folder, f"{name}.parquet"), index=False)
            elif isinstance(content, SelfStoring):
                content.write(Path(folder, name))
            else:
                text = json.dumps(content, default=_fields_of)
                Path(folder, f"{name}.json").write_text(text, encoding="utf-8")

    @classmethod
    def read(cls, folder: str | Path, *, packed: bool = True) -> Self:
        """Read a stored stage. Without `packed`, such tables are left on disk, and have no parts."""
        content = {}
        for name, kind in cls._kinds().items():
            if isinstance(kind, Columns) and kind.packed and not packed:
                content[name] = pack([])
            elif _is_pickled(kind):
                content[name] = pd.read_pickle(Path(folder, f"{name}.pickle"))
            elif isinstance(kind, Columns):
                content[name] = from_parquet(Path(folder, f"{name}.parquet"))
            elif SelfStoring in getattr(kind, "__mro__", ()):
                content[name] = kind.read(Path(folder, name))
            else:
                text = Path(folder, f"{name}.json").read_text(encoding="utf-8")
                content[name] = _adapter(kind).validate_python(json.loads(text))
        return cls(**content)

    @classmethod
    @cache
    def _kinds(cls) -> dict[str, Any]:
        """Return for each field its `Columns`, or else its type."""
        kinds = get_type_hints(cls, include_extras=True)
        for name, kind in kinds.items():
            kinds[name] = next((mark for mark in get_args(kind) if isinstance(mark, Columns)), kind)
        return kinds


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
