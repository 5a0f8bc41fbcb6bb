"""Print a device's file as CSV.

time_s counts from the first sample, and a missing value is empty. The format, the start and any
warnings go to standard error.
"""

import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import get_args

from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.base.settings import validate
from kcalibrate.config.description import Description
from kcalibrate.readers.vendors.registry import FORMATS
from kcalibrate.tables.clock import DateOrder

_SETTINGS = ("date_order", "decimal_mark", "timezone", "encoding")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    formats = f"one of {listing(FORMATS, len(FORMATS))}; by default the content decides"
    parser.add_argument("--format", choices=FORMATS, metavar="NAME", help=formats)
    parser.add_argument("--date-order", choices=get_args(DateOrder), help="for 03/04/2024")
    parser.add_argument("--decimal-mark", choices=".,", metavar="MARK", help="for 1,234")
    parser.add_argument("--timezone", metavar="ZONE", help="if the clocks change within the file")
    parser.add_argument("--encoding", metavar="NAME", help="of text that is not Unicode")
    parser.add_argument("--source", metavar="NAME", help="if the file holds several")


def run(arguments: Namespace) -> int:
    from kcalibrate.cli.conversion import describe, write_csv
    from kcalibrate.readers.vendors.export import Export
    from kcalibrate.readers.vendors.reading import detect, read_vendor

    about = validate(Description, {n: getattr(arguments, n) for n in _SETTINGS}, "the options")
    file = Export(
        arguments.file, about.timezone, about.date_order, about.encoding, about.decimal_mark
    )
    file.source = arguments.source
    try:
        if not (name := arguments.format or detect(file)):
            remedy = "Any other table is read through a layout in its cohort's cohort.yaml."
            cause = f"this is none of the known formats ({listing(FORMATS.values(), len(FORMATS))})"
            raise InputError(file.path, cause, remedy)
        recordings = read_vendor(file, name)
    except UnsupportedError as why:
        raise InputError(file.path, str(why), "Check that this is the file you meant.") from None
    except InputError as fault:
        raise InputError(fault.place, fault.cause, _as_option(fault.remedy)) from None
    lines = [f"Format: {FORMATS[name]} ({name})", *describe(recordings, file.warnings)]
    print(_as_option("\n".join(lines)), file=sys.stderr)
    write_csv(recordings, sys.stdout.buffer)
    return 0


def _as_option(text: str) -> str:
    """Reword advice on a key of cohort.yaml as advice on this command's option."""
    text = re.sub(
        r"Set `device_sources: .DEVICE: (\w+).` in cohort\.yaml", r"Add --source \1", text
    )
    pattern = rf"Set `({'|'.join(_SETTINGS)}):.*? in cohort\.yaml(, or under .*?`(?=;))?"
    return re.sub(
        pattern, lambda m: f"Add --{m[1].replace('_', '-')} (in a cohort: `{m[1]}`)", text
    )
