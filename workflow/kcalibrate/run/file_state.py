"""Telling that a file has changed, without reading gigabytes at every call."""

import hashlib
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from kcalibrate.base import file_system

_READ_WHOLE_BYTES, _SAMPLES, _SAMPLE_BYTES = 2**24, 64, 2**14
_hashed: dict[tuple[Path, int, int], str] = {}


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


def write_hashed(path: Path, parts: Iterable[bytes]) -> None:
    """Write a file and hash it meanwhile, so that `sha256_of` need not read gigabytes back."""
    digest = hashlib.sha256()
    with path.open("wb") as file, ThreadPoolExecutor(1) as writer:
        writing = writer.submit(file.write, b"")
        for part in parts:
            digest.update(part)
            writing.result()
            writing = writer.submit(file.write, part)
        writing.result()
    _hashed[_stamp_of(path)] = digest.hexdigest()


def _stamp_of(path: Path) -> tuple[Path, int, int]:
    return path, path.stat().st_size, path.stat().st_mtime_ns


def sha256_of(path: Path) -> str:
    if _hashed and (known := _hashed.pop(_stamp_of(path), None)):
        return known
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
