"""Clock times as people and devices write them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from kcalibrate.errors import InputError
from kcalibrate.readers.cells import Locate

DateOrder = Literal["day_first", "month_first"]
# A date and time, or a time of day as the time since midnight.
Clock = datetime | timedelta


class HoursAndMinutes(timedelta):
    """A time written as 05:00, which on a stopwatch would be minutes and seconds."""


_TIME = r"(\d{1,3}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
_TIME_ONLY = re.compile(_TIME, re.IGNORECASE)
_DATED = re.compile(rf"(\d+)([-/.])(\d\d?)\2(\d+)(?:(?:,? |T){_TIME})?", re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = [
    re.compile(rf"{day_and_month},?[ -](?P<year>\d{{4}}|\d\d),?(?P<rest>| .*)", re.IGNORECASE)
    for day_and_month in (
        r"(?P<day>\d\d?)\.?[ -](?P<month>[a-z]+)\.?",
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)",
    )
]
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def read_clocks(cells: Sequence[str], locate: Locate, order: DateOrder | None) -> list[Clock]:
    """A column of clock times. Day and month are never guessed: see `_date_order`."""
    cells = [cell if cell[4:5] == "-" else _without_month_name(cell) for cell in cells]
    order = order or _date_order(cells, locate)
    clocks = []
    for row, cell in enumerate(cells):
        try:
            clocks.append(_read_clock(cell, order))
        except (ValueError, OverflowError):
            raise InputError(
                locate(row),
                f"'{cell}' is not a clock time",
                "Write it like 2024-03-31 14:05:00 or 14:05:00. A time column that counts "
                "seconds needs `unit: s` in its layout.",
            ) from None
    return clocks


def read_stopwatch(cells: Sequence[str], locate: Locate) -> list[float]:
    """Seconds from `mm:ss` or `h:mm:ss`."""
    seconds = []
    for row, cell in enumerate(cells):
        found = re.fullmatch(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)", cell)
        if not found:
            raise InputError(locate(row), f"'{cell}' is not mm:ss", "Correct it, or the unit.")
        minutes = 60 * int(found[1] or 0) + int(found[2])
        seconds.append(60 * minutes + float(found[3].replace(",", ".")))
    return seconds


def _without_month_name(cell: str) -> str:
    """`3 Apr 2024` and `April 3, 2024` as 2024-04-03."""
    for pattern in _NAMED:
        if (found := pattern.fullmatch(cell)) and (name := found["month"][:3].lower()) in _MONTHS:
            year = f"20{found['year']}"[-4:]
            return f"{year}-{_MONTHS.index(name) + 1:02}-{found['day']:0>2}{found['rest']}"
    return cell


def _read_clock(cell: str, order: DateOrder | None) -> Clock:
    if _ISO.match(cell):
        try:
            return datetime.fromisoformat(re.sub(r" ?(UTC|GMT)$", "Z", cell))
        except ValueError:
            pass
    if found := _TIME_ONLY.fullmatch(cell):
        return _since_midnight(*found.groups())
    if not (found := _DATED.fullmatch(cell)):
        raise ValueError(cell)
    first, _, second, third, *time = found.groups()
    if len(first) == 4:
        year, month, day = first, second, third
    else:
        year = third if len(third) == 4 else f"20{third}"
        day, month = (second, first) if order == "month_first" else (first, second)
    date = datetime(int(year), int(month), int(day))
    return date + _since_midnight(*time) if time[0] else date


def _since_midnight(hours: str, minutes: str, seconds: str | None, half: str | None) -> timedelta:
    hour, second = int(hours), float((seconds or "0").replace(",", "."))
    if int(minutes) > 59 or second >= 60 or (half and not 1 <= hour <= 12):
        raise ValueError(hours, minutes, seconds)
    if half:
        hour = hour % 12 + 12 * (half.lower() == "p")
    kind = timedelta if seconds or half else HoursAndMinutes
    return kind(hours=hour, minutes=int(minutes), seconds=second)


def _date_order(cells: Sequence[str], locate: Locate) -> DateOrder | None:
    """The order that the column proves: by a number over 12, or by dots, which mean day first."""
    doubtful = None
    for row, cell in enumerate(cells):
        if not _ISO.match(cell) and (found := _DATED.fullmatch(cell)) and len(found[1]) < 4:
            if int(found[3]) > 12:
                return "month_first"
            if int(found[1]) > 12 or found[2] == ".":
                return "day_first"
            if doubtful is None and int(found[1]) != int(found[3]):
                doubtful = row
    if doubtful is not None:
        raise InputError(
            locate(doubtful),
            f"in '{cells[doubtful]}' either number could be the month",
            "Set `date_order: day_first` or `month_first` in cohort.yaml.",
        )
    return None
