"""Checksums of the input, for the provenance."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import pandas as pd

from kcalibrate.base.storage.stage import Columns

Checksums = Annotated[pd.DataFrame, Columns("path", "sha256")]


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksum_table(paths: Iterable[Path]) -> pd.DataFrame:
    rows = [(path.as_posix(), sha256_of(path)) for path in sorted(set(paths))]
    return pd.DataFrame(rows, columns=["path", "sha256"], dtype="str")
