"""A cohort that is one ready table."""

import io
from pathlib import Path

import pandas as pd

from kcalibrate.cohort.traits import read_names, read_traits
from kcalibrate.errors import InputError
from kcalibrate.findings import Note
from kcalibrate.readers.grid import Grid, Header, read_grid
from kcalibrate.readers.text import FALLBACK_ENCODING, read_bytes

_LABELS = ("participant", "session", "activity")
_TIMES = ("start_s", "end_s")


def read_ready_table(path: Path) -> tuple[pd.DataFrame, list[Note]]:
    """The table, with empty session, activity and times where it has none."""
    data = read_bytes(path)
    grid = _from_parquet(data, path) if data[:4] == b"PAR1" else read_grid(path, ["participant"])
    if not grid.rows:
        raise InputError(path, "the table has no rows", "Fill it in.")
    people = read_names(grid, "participant")
    labels = {name: read_names(grid, name) if any(grid.text(name)) else "" for name in _LABELS[1:]}
    table = pd.DataFrame({"participant": people, **labels})
    for name in _TIMES:
        table[name] = grid.numbers(name)
    traits = pd.DataFrame(read_traits(grid, (*_LABELS, *_TIMES)))
    if "sample" in traits:
        samples = traits["sample"].groupby(table["participant"]).nunique()
        if samples.max() > 1:
            cause = f"participant '{samples.idxmax()}' is in both samples"
            raise InputError(path, cause, "Give each participant one sample.")
    notes = [encoding_note(path)] if grid.encoding_assumed else []
    return pd.concat([table, traits], axis=1), notes


def encoding_note(path: Path) -> Note:
    text = f"Not Unicode, so read as {FALLBACK_ENCODING}. If names look wrong, save it as UTF-8."
    return Note("assumption", path.name, text)


def _from_parquet(data: bytes, path: Path) -> Grid:
    """As text cells, so that one set of checks serves every format."""
    try:
        table = pd.read_parquet(io.BytesIO(data))
    except (ValueError, OSError) as fault:
        raise InputError(path, f"the Parquet file is damaged ({fault})", "Save it again.") from None
    table = table.reset_index(drop=not any(table.index.names))
    header = Header(path, [str(name) for name in table.columns], 1)
    header.index("participant")
    rows = [[_text(cell) for cell in row] for row in table.itertuples(index=False)]
    return Grid(header, list(enumerate(rows, start=2)))


def _text(cell: object) -> str:
    if pd.isna(cell) is True:
        return ""
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
