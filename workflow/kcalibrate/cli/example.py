"""Write simulated practice data, as a lab would have them.

`watches` is a workbook of three watches at two visits. `paper` is a folder of device files with a
lab book. `week` is a lab visit and a week of records. The manual has a walk-through of each.
"""

import os
from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.cli.new_files import write_new_files

EXAMPLES = ("watches", "paper", "week")  # modules of simulate/practice, each with `files()`


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", choices=EXAMPLES, metavar="NAME", help=", ".join(EXAMPLES))
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new folder for the data")


def run(arguments: Namespace) -> int:
    folder: Path = arguments.folder.expanduser()
    _refuse_a_place_in_use(folder)
    files = import_module(f"kcalibrate.simulate.practice.{arguments.name}").files()
    write_new_files(folder, files)
    first, *others = files
    written = f"{first} and {len(others)} device files" if others else first
    print(f"Wrote {written} in {folder}. The data are simulated: no person was measured.")
    print("Next, `kcalibrate draft` makes a study of them.")
    return 0


def _refuse_a_place_in_use(folder: Path) -> None:
    """Refuse a folder that has files: simulated ones would be taken for more participants."""
    remedy = "Name a new or empty folder."
    try:
        if folder.is_dir() and any(folder.iterdir()):
            raise InputError(folder, "the folder is not empty", remedy)
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(folder, "this is a file, not a folder", remedy)
    except OSError as fault:
        raise InputError(folder, f"it cannot be opened ({fault.strerror})", remedy) from None
