"""The list of what a job delivered, by which its files are told from the user's.

It lies with the results, so it is copied with them and outlasts results/_work.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from kcalibrate.base.file_system import patiently, sha256_of
from kcalibrate.run.destinations import Destination


class Written(NamedTuple):
    sha256: str
    size: int
    mtime_ns: int

    @classmethod
    def of(cls, path: Path) -> "Written":
        return cls(sha256_of(path), path.stat().st_size, path.stat().st_mtime_ns)

    def is_content_of(self, path: Path) -> bool:
        if path.is_symlink() or not path.is_file():
            return False
        return path.stat().st_size == self.size and sha256_of(path) == self.sha256

    def seems_content_of(self, path: Path) -> bool:
        """Whether the file is as written. It is read only if its size or date differs."""
        stat = path.stat()
        return (stat.st_size, stat.st_mtime_ns) == self[1:] or self.is_content_of(path)


UNKNOWN = Written("", -1, 0)  # of a result that may have been edited


@dataclass(frozen=True)
class Manifest:
    identity: str  # of the step; empty once its results are outdated
    files: dict[str, Written]  # by their path in the destination, with forward slashes


def read_manifest(destination: Destination) -> Manifest | None:
    """Return the list of the files that a step delivered, or None if it is absent or damaged."""
    try:
        content = json.loads(_path(destination).read_bytes())
        files = {name: Written(*facts) for name, facts in content["files"].items()}
        return Manifest(content["identity"], files)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def write_manifest(destination: Destination, manifest: Manifest) -> None:
    path = _path(destination)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    draft.write_text(json.dumps(vars(manifest)), encoding="utf-8")
    patiently(Path.replace, draft, path)


def _path(destination: Destination) -> Path:
    return destination.folder / ".written" / f"{destination.stage}.json"
