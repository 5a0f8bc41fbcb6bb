"""Telling that a file has changed, without reading gigabytes at every call."""

import hashlib
import time
from pathlib import Path
from typing import NamedTuple

from kcalibrate.base import file_system
from kcalibrate.base.file_system import sha256_of

_READ_WHOLE_BYTES, _SAMPLES, _SAMPLE_BYTES = 2**24, 64, 2**14


class FileState(NamedTuple):
    name: str
    size: int
    mtime_ns: int
    change: int | str  # a copy can keep a file's size and date, but not this


def state_of(path: Path) -> FileState:
    """Return what changes with a file. On Windows its content stands in for `st_ctime`."""
    stat = path.stat()
    change = _sampled_sha256(path, stat.st_size) if file_system.on_windows() else stat.st_ctime_ns
    return FileState(path.as_posix(), stat.st_size, stat.st_mtime_ns, change)


def is_dated_ahead(path: Path) -> bool:
    """Whether a file is dated in the future, or was when it got its date.

    So the answer stays the same once that date has come, and nothing reruns then.
    """
    stat = path.stat()
    was_ahead = not file_system.on_windows() and stat.st_mtime_ns > stat.st_ctime_ns
    return was_ahead or stat.st_mtime_ns > time.time_ns()


def _sampled_sha256(path: Path, size: int) -> str:
    """Hash all of a small file, or even samples from a large one's start to its end."""
    try:
        if size <= _READ_WHOLE_BYTES:
            return sha256_of(path)
        digest = hashlib.sha256()
        with path.open("rb") as file:
            for i in range(_SAMPLES):
                file.seek((size - _SAMPLE_BYTES) * i // (_SAMPLES - 1))
                digest.update(file.read(_SAMPLE_BYTES))
        return digest.hexdigest()
    except OSError:  # the job that reads it says why
        return "unreadable"
