"""List every fault in a config, its cohorts' sheets and their files.

Every recording is read, but no model is fitted and nothing is written. Faults would stop a run,
and make the exit status 1. Warnings would not.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcalibrate.base.errors import InputError

_DEFAULTS = ("config/config.yaml", "config.yaml")
_MOST_PLACES = 10


def configure(parser: ArgumentParser) -> None:
    text = f"a config, or a cohort's folder; by default {' or '.join(_DEFAULTS)}"
    parser.add_argument("config", nargs="?", type=Path, metavar="CONFIG", help=text)


def run(arguments: Namespace) -> int:
    from kcalibrate.cli.checking import examine

    path = arguments.config or next(filter(Path.is_file, map(Path, _DEFAULTS)), None)
    if path is None:
        cause = f"there is neither {' nor '.join(_DEFAULTS)}"
        raise InputError(Path.cwd(), cause, "Name a config: kcalibrate check study.yaml.")
    faults, warnings = examine(path)
    places: dict[tuple[str, str], list[str]] = {}
    for fault in faults:
        places.setdefault((fault.cause, fault.remedy), []).append(fault.place)
    for number, ((cause, remedy), where) in enumerate(places.items(), start=1):
        print(f"Fault {number}")
        for place in where[:_MOST_PLACES]:
            print(f"  Where: {place}")
        if len(where) > _MOST_PLACES:
            print(f"  Where: {len(where) - _MOST_PLACES} more places")
        print(f"  What:  {cause}\n  To do: {remedy}\n")
    for warning in warnings:
        print(f"Warning: {warning}")
    print(f"{path}: {_counted(len(places), 'fault')}, {_counted(len(warnings), 'warning')}.")
    return 1 if faults else 0


def _counted(count: int, what: str) -> str:
    return f"{count or 'no'} {what}{'' if count == 1 else 's'}"
