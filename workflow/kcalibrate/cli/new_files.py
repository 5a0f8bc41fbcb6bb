"""Writing files where there are none yet."""

import os
from collections.abc import Mapping
from pathlib import Path

from kcalibrate.base.errors import InputError


def write_new_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, given by their paths in the folder. If one exists, none is written."""
    for name in files:
        if os.path.lexists(folder / name):
            raise InputError(folder / name, "the file exists", "Name a new or empty folder.")
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as fault:
        cause = f"it cannot be written ({fault.strerror})"
        raise InputError(folder, cause, "Name another.") from None
