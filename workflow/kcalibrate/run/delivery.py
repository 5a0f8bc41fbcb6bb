"""Putting results in place and taking them away, with no loss of a user's work.

Only a file that is byte for byte what a job wrote is ever deleted. Any other that is in the way
moves to _kept/, and the rest is not touched.
"""

import itertools
import os
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from kcalibrate.base.errors import listing
from kcalibrate.base.file_system import in_use, patiently
from kcalibrate.run.destinations import Destination
from kcalibrate.run.manifest import UNKNOWN, Manifest, Written, read_manifest, write_manifest

KEPT = "_kept"


class Keeper:
    """Moves files to a folder that is new for each run, and remembers which."""

    def __init__(self) -> None:
        self._time = time.strftime("%Y-%m-%d_%H%M%S")
        self._shelves: dict[Path, Path] = {}  # by the folder of results
        self._names: dict[Path, list[str]] = {}

    def keep(self, folder: Path, name: str) -> None:
        if folder not in self._shelves:
            endings = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
            shelves = (folder / KEPT / f"{self._time}{ending}" for ending in endings)
            self._shelves[folder] = next(shelf for shelf in shelves if not os.path.lexists(shelf))
        target = self._shelves[folder] / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            patiently(Path.rename, folder / name, target)
        except OSError:
            _remove_empty_folders(folder, [target])
            raise
        self._names.setdefault(folder, []).append(name)

    def lines(self) -> list[str]:
        return [
            f"kcalibrate kept what you may have edited in {self._shelves[folder]}: {listing(names, 8)}"
            for folder, names in self._names.items()
        ]


def withdraw(
    destinations: Iterable[Destination], keeper: Keeper, spared: Collection[Path] = ()
) -> None:
    """Take away what these jobs delivered, but for the `spared` files, which are given resolved."""
    held_open = []
    for destination in destinations:
        if not (manifest := read_manifest(destination)):
            continue
        folder, left = destination.folder, {}
        for name, written in manifest.files.items():
            try:
                if (folder / name).resolve() in spared:
                    left[name] = written
                else:
                    _clear(folder, name, written, keeper)
            except PermissionError:
                held_open.append(folder / name)
                left[name] = written
        write_manifest(destination, Manifest("", left))
        _remove_empty_folders(folder, [folder / name for name in manifest.files])
    if held_open:
        raise in_use(held_open)


def deliver(draft: Path, destination: Destination, identity: str, keeper: Keeper) -> None:
    """Move all that is in `draft` to its place. The list goes first, in case this is cut short."""
    withdraw([destination], keeper)
    paths = {path.relative_to(draft).as_posix(): path for path in sorted(draft.rglob("*"))}
    files = {name: Written.of(path) for name, path in paths.items() if path.is_file()}
    folder = destination.folder
    write_manifest(destination, Manifest(identity, files))
    for name, path in paths.items():
        try:
            if name in files:
                _clear(folder, name, files[name], keeper)
                patiently(Path.rename, path, folder / name)
            elif not (folder / name).is_dir():
                _clear(folder, name, UNKNOWN, keeper)
                (folder / name).mkdir()
        except PermissionError:
            raise in_use([folder / name]) from None


def _clear(folder: Path, name: str, written: Written, keeper: Keeper) -> None:
    path = folder / name
    if written.is_content_of(path):
        patiently(Path.unlink, path)
    elif os.path.lexists(path):
        keeper.keep(folder, name)


def _remove_empty_folders(top: Path, files: Iterable[Path]) -> None:
    """Those below `top` in which these files lay."""
    folders = {parent for file in files for parent in file.parents if top in parent.parents}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()
