"""Checksums of the input, for the provenance."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import pandas as pd

from kcalibrate.base.storage.stage import Columns

Checksums = Annotated[pd.DataFrame, Columns("path", "sha256")]


def checksum_table(paths: Iterable[Path]) -> pd.DataFrame:
    rows = []
    for path in sorted(set(paths)):
        with path.open("rb") as file:
            rows.append((path.as_posix(), hashlib.file_digest(file, "sha256").hexdigest()))
    return pd.DataFrame(rows, columns=["path", "sha256"], dtype="str")
