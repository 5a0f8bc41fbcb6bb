"""What a stage has to tell the reader besides its numbers."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from typing import Annotated, Literal

import pandas as pd

from kcalibrate.base.names import natural_order
from kcalibrate.base.stage import Columns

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


def exclusion_table(exclusions: Iterable[Exclusion]) -> pd.DataFrame:
    types = {f.name: float if f.type is float else "str" for f in fields(Exclusion)}
    return pd.DataFrame(map(astuple, exclusions), columns=list(types)).astype(types)


def in_reading_order(exclusions: pd.DataFrame) -> pd.DataFrame:
    order = sorted(set(exclusions["participant"]), key=natural_order)
    ranked = exclusions.assign(rank=pd.Categorical(exclusions["participant"], order))
    return ranked.sort_values(["rank", "session", "start_s", "reason"]).drop(columns="rank")


def left_out(part: str, why: object) -> Note:
    """`why` is a clause, such as the message of an UnsupportedError."""
    return Note("left_out", part, f"{str(why)[:1].upper()}{str(why)[1:]}.")


def note_table(notes: Iterable[Note]) -> pd.DataFrame:
    columns = [f.name for f in fields(Note)]
    return pd.DataFrame(map(astuple, dict.fromkeys(notes)), columns=columns, dtype="str")
