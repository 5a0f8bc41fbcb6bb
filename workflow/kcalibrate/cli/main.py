"""Parsing the command line.

A command is a module here with `configure(parser)` and `run(arguments) -> int`, named in
`COMMANDS`. Its docstring is its help. It imports heavy libraries only within `run`.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import kcalibrate
from kcalibrate.base.errors import InputError
from kcalibrate.run.job import message

COMMANDS = ("init", "check", "convert", "equations", "compare")


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 for a fault in the input or a difference. Wrong usage exits with 2."""
    parser = argparse.ArgumentParser(prog="kcalibrate", epilog="Studies are run by snakemake.")
    parser.add_argument("--version", action="version", version=kcalibrate.__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"kcalibrate.cli.{name}")
        about = module.__doc__ or ""
        command = commands.add_parser(name, help=about.partition("\n")[0], description=about)
        module.configure(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as fault:
        print(message(fault), file=sys.stderr)
        return 1
    except BrokenPipeError:  # as under `| head`; the flush at exit must not fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
