"""Putting results in place and taking them away, with no loss of a user's work.

Only a file that is byte for byte what a job wrote is ever deleted. Any other that is in the way
moves to _kept/, and the rest is not touched.
"""

import itertools
import os
import shutil
import sys
import time
from collections.abc import Collection, Iterable
from contextlib import chdir, suppress
from pathlib import Path

from kcalibrate.base.errors import listing
from kcalibrate.base.file_system import in_use, patiently
from kcalibrate.run.destinations import RESULTS, SHOWN, WORK, Destination
from kcalibrate.run.manifest import UNKNOWN, Manifest, Written, read_manifest, write_manifest

KEPT = "_kept"


class Keeper:
    """Moves files to a folder in _kept/ that is new, and named after the time."""

    def __init__(self) -> None:
        self._time = time.strftime("%Y-%m-%d_%H%M%S")
        self._shelves: dict[Path, Path] = {}  # by the folder of results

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


def kept_folders() -> set[Path]:
    """Return the folders in every _kept/: that of results/, of each study, and of each cohort."""
    owners = (".", "*", "_simulated/*", "_downloaded/*")
    return {shelf for owner in owners for shelf in RESULTS.glob(f"{owner}/{KEPT}/*")}


def tell_what_was_kept(directory: Path, known: Collection[Path]) -> None:
    """Print a line for each folder in a _kept/ below the working `directory` that is not `known`."""
    with chdir(directory):
        for shelf in sorted(kept_folders().difference(known)):
            files = sorted(path for path in shelf.rglob("*") if not path.is_dir())
            names = listing([path.relative_to(shelf).as_posix() for path in files], 8)
            print(f"kcalibrate kept what you may have edited in {shelf}: {names}", file=sys.stderr)


def withdraw_outdated(destinations: Collection[Destination], spared: Collection[Path]) -> None:
    """Take away these results before the first job, so that a run that fails leaves no old report.

    Where the manifest is missing, any file under a result's name may have been edited.
    """
    for destination in destinations:
        folder = destination.folder
        found = [folder / name for name in destination.names]
        if not read_manifest(destination):
            found += [path for result in found for path in result.rglob("*")]
            names = [path.relative_to(folder).as_posix() for path in found if path.is_file()]
            if names:
                write_manifest(destination, Manifest("", dict.fromkeys(names, UNKNOWN)))
        for name in destination.names:
            copy = Path(WORK, "studies", folder.name, SHOWN, name)
            if copy.is_dir():
                shutil.rmtree(copy)
            else:
                copy.unlink(missing_ok=True)
    withdraw(destinations, Keeper(), spared)


def withdraw(
    destinations: Iterable[Destination], keeper: Keeper, spared: Collection[Path] = ()
) -> None:
    """Take away what these steps delivered, but for the `spared` files, given as resolved paths."""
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
    """Move all that is in `draft` to its place. The manifest goes first, in case of a kill."""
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
    """Delete the file of this name if it is as it was written, and otherwise keep it."""
    path = folder / name
    if written.is_content_of(path):
        patiently(Path.unlink, path)
    elif os.path.lexists(path):
        keeper.keep(folder, name)


def _remove_empty_folders(top: Path, files: Iterable[Path]) -> None:
    """Remove the folders below `top` in which these files lay, if they are empty."""
    folders = {parent for file in files for parent in file.parents if top in parent.parents}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()
