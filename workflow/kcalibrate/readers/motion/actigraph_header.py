"""The header of ActiGraph's text files. Dates follow the pattern that its first line declares."""

import re
from datetime import datetime, timedelta

from kcalibrate.base.errors import InputError
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.clock import month_named, read_clocks, stopwatch_s
from kcalibrate.tables.quoting import quoted

_MODE_BITS = {"axis2": 4, "axis3": 8, "steps": 1, "hr": 2}  # in the order of their columns


def setting(header: str, pattern: str) -> str:
    match = re.search(pattern, header, re.IGNORECASE | re.MULTILINE)
    return match[1] if match else ""


def date_pattern(header: str) -> str:
    return setting(header, r"date format (.+?)(?= at \d| Filter| -{3}| *$)")


def epoch(header: str) -> str:
    """Return the header's epoch as h:mm:ss. Raw exports state one of no length."""
    return setting(header, r"(?:Epoch|Cycle|Window) (?:Period|Length)[^\d\n]*(\d\d?:\d\d:\d\d)")


def epoch_s(header: str) -> int:
    return int(stopwatch_s(epoch(header)) or 0)


def mode(header: str) -> int:
    return int(setting(header, r"Mode *= *(\d{1,3})") or 0)


def epoch_columns(header: str) -> list[str]:
    return ["axis1", *(name for name, bit in _MODE_BITS.items() if mode(header) & bit)]


def start(file: Export, header: str) -> datetime:
    parts = [setting(header, rf"Start {part}:? +(.+?) *$") for part in ("Date", "Time")]
    return read_stamps(file, [" ".join(parts)], date_pattern(header))[0]


def read_stamps(file: Export, cells: list[str], pattern: str) -> list[datetime]:
    """Return stamps as times on the wall clock, which the devices keep whatever zone they claim."""
    cells = [_by_pattern(file, cell, pattern) for cell in cells] if pattern else cells
    clocks = read_clocks(cells, lambda _: str(file.path), file.date_order)
    if any(isinstance(clock, timedelta) for clock in clocks):
        raise file.fault("a time has no date")
    return [clock.replace(tzinfo=None) for clock in clocks if isinstance(clock, datetime)]


def _by_pattern(file: Export, cell: str, pattern: str) -> str:
    """Return the date rewritten year first, as the declared pattern says."""
    if re.match(r"\d{4}-\d\d-\d\d", cell):
        return re.sub(" 00:00:00 ", " ", cell)
    order = list(dict.fromkeys(re.findall("[dmy]", pattern.lower())))
    match = re.fullmatch(r"(\d{1,4})\W+(\w{1,9})\W+(\d{1,4})\.?[ T]+(.*)", cell)
    if match and len(order) == 3:
        parts = dict(zip(order, match.groups(), strict=False))
        try:
            month = month_named(parts["m"]) or int(parts["m"])
            year = int(parts["y"]) + (2000 if len(parts["y"]) < 3 else 0)
            return f"{datetime(year, month, int(parts['d'])):%Y-%m-%d} {match[4]}"
        except ValueError:
            pass
    declared = re.match(r"[dMy\W]*", pattern, re.IGNORECASE)  # a name may follow it
    stamp, form = quoted(cell, otherwise="a date"), declared[0].strip() if declared else ""
    cause = f"{stamp} does not fit the date format {form} of the first line"
    raise InputError(file.path, cause, "Export it again, or correct that format.")
