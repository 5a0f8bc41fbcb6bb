"""What a stage has to tell the reader besides its numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Annotated, Literal

import pandas as pd

from kcalibrate.base.storage.stage import Columns
from kcalibrate.base.storage.store import by_participant

_FEW = 4
NoteKind = Literal["left_out", "caution", "assumption"]
Scope = Literal["participant", "recording", "bout", "day", "epoch", "value", "prediction"]


@dataclass(frozen=True, kw_only=True)
class Exclusion:
    """A row of exclusions.csv. Scope `value` is one empty cell of an epoch that is kept."""

    participant: str
    session: str = ""
    activity: str = ""
    stage: str
    reason: str
    scope: Scope
    start_s: float = float("nan")
    end_s: float = float("nan")
    model: str = ""


@dataclass(frozen=True)
class Note:
    """A row of notes.csv: a part that was left out, a caution, or an assumption made."""

    kind: NoteKind
    part: str
    text: str


Exclusions = Annotated[pd.DataFrame, Columns.of(Exclusion)]
Notes = Annotated[pd.DataFrame, Columns.of(Note)]


def table_of(kind: type, rows: Iterable[object]) -> pd.DataFrame:
    """Make a table of dataclasses whose fields are floats or text."""
    rows = tuple(rows)
    return _table(kind, rows) if len(rows) > _FEW else _short_table(kind, rows).copy(deep=False)


def _table(kind: type, rows: tuple[object, ...]) -> pd.DataFrame:
    types = {f.name: float if f.type is float else "str" for f in fields(kind)}
    return pd.DataFrame(
        {
            name: pd.Series([getattr(row, name) for row in rows], dtype=t)
            for name, t in types.items()
        }
    )


# Most people give nothing to tell, or the same as the last, and a table takes a millisecond to make.
_short_table = lru_cache(maxsize=16)(_table)


def exclusion_table(exclusions: Iterable[Exclusion]) -> pd.DataFrame:
    return table_of(Exclusion, exclusions)


def in_reading_order(exclusions: pd.DataFrame) -> pd.DataFrame:
    return by_participant(exclusions, "session", "start_s", "reason")


def left_out(part: str, why: object) -> Note:
    """Return the note on a part that was left out. `why` is a clause, or an UnsupportedError."""
    return Note("left_out", part, f"{str(why)[:1].upper()}{str(why)[1:]}.")


def note_table(notes: Iterable[Note]) -> pd.DataFrame:
    return table_of(Note, dict.fromkeys(notes))
