"""The file from which each job, here or on a cluster, takes its own part of the plan."""

import atexit
import os
import pickle
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from kcalibrate.run.destinations import Destination

VARIABLE = "KCALIBRATE_ORDERS"  # of the environment, with the file's path
OUTLINE = "outline"  # the one entry that is not an `Order` under the name of its job's output
_FOLDER = Path(".snakemake/kcalibrate")  # not in results/, which a dry run leaves alone


@dataclass(frozen=True)
class Outline:
    """What the rules need to know of the whole run."""

    studies: list[str]
    long_reports: set[str]  # the studies whose reports have the most figures
    batch_count: int  # of all studies
    is_outdated: bool  # in any step
    outdated_results: list[Destination]
    spared: set[Path]  # results that a study reads


def give_orders(entries: Mapping[str, object]) -> None:
    """Store the entries for as long as this call of Snakemake lasts. No other call can alter them."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    path = (_FOLDER / f"orders-{uuid.uuid4().hex}.zip").absolute()
    atexit.register(path.unlink, missing_ok=True)
    with ZipFile(path, "w") as archive:
        for name, entry in entries.items():
            archive.writestr(name, pickle.dumps(entry))
    os.environ[VARIABLE] = str(path)


def has_orders() -> bool:
    return Path(os.getenv(VARIABLE, "")).is_file()


def take_order(name: str) -> Any:
    with ZipFile(os.environ[VARIABLE]) as archive:
        return pickle.loads(archive.read(name))
