"""Clock times, durations and zones as people and devices write them."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo

from kcalibrate.base.errors import InputError
from kcalibrate.quantities.units import factor
from kcalibrate.tables.cells import Locate
from kcalibrate.tables.quoting import quoted

DateOrder = Literal["day_first", "month_first"]
# A date and time, or a time of day as the time since midnight.
Clock = datetime | timedelta


class DoubtfulDateError(InputError):
    """A date such as 03/04/2024, with nothing to tell the day from the month."""


class HoursAndMinutes(timedelta):
    """A time written as 05:00, which on a stopwatch would be minutes and seconds."""


_TIME = r"(\d{1,3}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\.?)?"
_TIME_ONLY = re.compile(_TIME, re.IGNORECASE)
_DATED = re.compile(rf"(\d+)([-/.])(\d\d?)\2(\d+)(?:(?:,? |T){_TIME})?", re.IGNORECASE)
# How each month begins in English, German, Dutch and the Scandinavian and Romance languages.
_MONTHS = (
    *("jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt|maa", "apr|avr|abr"),
    *("may|mai|maj|mei|mag", "jun|juin|giu", "jul|juil|lug", "aug|aoû|aou|ago"),
    *("sep|set", "oct|okt|ott|out", "nov", "dec|dez|déc|dic|des"),
)
_NAMED = [
    re.compile(rf"{day_and_month},?[ -](?P<year>\d{{4}}|\d\d),?(?P<rest>| .*)", re.IGNORECASE)
    for day_and_month in (
        r"(?P<day>\d\d?)\.?[ -](?P<month>[^\W\d]+)\.?",
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)",
    )
]
_STOPWATCH = re.compile(r"([-+−]?)(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)")
_AMOUNT = re.compile(r"(\d{1,9}(?:\.\d+|,\d\d?)?)([^\d.,]+)\.?")  # 1,500 would be doubtful
# What means a unit of time only within a duration, such as 5'30" or 1h 30m.
_SHORT_UNITS = dict.fromkeys(["m", "'", "’", "\u2032"], "min")
_SHORT_UNITS |= dict.fromkeys(["''", '"', "”", "\u2033"], "s")
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-]?)(0?\d|1[0-4])(?::?([0-5]\d)(?::00)?)?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_COMPACT = re.compile(
    r"((?:19|20)\d\d)(\d\d)(\d\d)[T _-]?(\d\d):?(\d\d):?(\d\d)((?:[.,]\d+)? ?(?:Z|[+-][\d:]{2,5})?)"
)


def read_clocks(cells: Sequence[str], locate: Locate, order: DateOrder | None) -> list[Clock]:
    """Return a column as clock times. Day and month are never guessed: see `proven_order`."""
    cells = [cell if cell[4:5] == "-" else _without_month_name(cell) for cell in cells]
    order = order or proven_order(cells)
    if not order:
        _refuse_doubtful_dates(cells, locate)
    clocks = []
    for row, cell in enumerate(cells):
        try:
            clocks.append(_read_clock(cell, order))
        except (ValueError, OverflowError):
            raise InputError(
                locate(row),
                f"{quoted(cell)} is not a clock time",
                "Write it like 2024-03-31 14:05:00 or 14:05:00. A time column that counts "
                "seconds needs `unit: s` in its layout, and one of a spreadsheet's day numbers "
                "`format: spreadsheet`.",
            ) from None
    return clocks


def utc_offset(text: str) -> timedelta | None:
    """Return the offset in `-04:00:00`, `GMT +01:00`, `UTC+1` or `+0200`, or None if it is none."""
    match = _OFFSET.fullmatch(text.strip())
    if not match:
        return None
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return -offset if match[1] == "-" else offset


def zone(name: str) -> tzinfo:
    """Return a zone such as Europe/Berlin, or a fixed offset such as +01:00. Raises ValueError."""
    offset = utc_offset(name)
    if offset is not None and ("+" in name or "-" in name):
        return timezone(offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        remedy = "Use a name such as Europe/Berlin, or an offset such as UTC+01:00."
        raise ValueError(f"unknown zone '{name}'|{remedy}") from None


def read_duration(cell: str) -> float | None:
    """Return the seconds in `90 s`, `1,5 min`, `1h 30m`, `5'30"` or `PT5M`; None for anything else.

    Its units are hours, minutes and seconds, in that order.
    """
    text = cell.replace(" ", "").replace("−", "-").lower()
    amounts = re.sub("^[+-]?(pt)?", "", text)
    if ":" in amounts or not amounts or _AMOUNT.sub("", amounts):
        return None
    seconds, smaller_units_s = 0.0, [3600.0, 60.0, 1.0]
    for number, unit in _AMOUNT.findall(amounts):
        unit_s = factor(_SHORT_UNITS.get(unit, unit), "s")
        if unit_s is None or unit_s not in smaller_units_s:
            return None
        smaller_units_s = [other for other in smaller_units_s if other < unit_s]
        seconds += float(number.replace(",", ".")) * unit_s
    return -seconds if text.startswith("-") else seconds


def stopwatch_s(cell: str) -> float | None:
    """Return the seconds in `mm:ss` or `h:mm:ss`, which may have a sign; None for anything else."""
    match = _STOPWATCH.fullmatch(cell)
    if not match:
        return None
    sign, hours, minutes, seconds = match.groups()
    total_s = 60 * (60 * int(hours or 0) + int(minutes)) + float(seconds.replace(",", "."))
    return -total_s if sign in ("-", "−") else total_s


def read_stopwatch(cells: Sequence[str], locate: Locate) -> list[float]:
    """Return a column of `mm:ss` or `h:mm:ss` as seconds."""
    seconds = []
    for row, cell in enumerate(cells):
        if (time_s := stopwatch_s(cell)) is None:
            remedy = "Correct it, or the unit."
            raise InputError(locate(row), f"{quoted(cell)} is not mm:ss", remedy)
        seconds.append(time_s)
    return seconds


def month_named(name: str) -> int | None:
    return next((i for i, stems in enumerate(_MONTHS, 1) if re.match(stems, name.lower())), None)


def _without_month_name(cell: str) -> str:
    """Return `3 Apr 2024` and `April 3, 2024` as 2024-04-03."""
    for pattern in _NAMED:
        if (match := pattern.fullmatch(cell)) and (month := month_named(match["month"])):
            year = f"20{match['year']}"[-4:]
            return f"{year}-{month:02}-{match['day']:0>2}{match['rest']}"
    return cell


def _read_clock(cell: str, order: DateOrder | None) -> Clock:
    if compact := _COMPACT.fullmatch(cell):
        cell = "{}-{}-{} {}:{}:{}{}".format(*compact.groups())
    if _ISO.match(cell):
        try:
            return datetime.fromisoformat(re.sub(r" ?(UTC|GMT)$", "Z", cell))
        except ValueError:
            pass
    if undated := _TIME_ONLY.fullmatch(cell):
        return _since_midnight(*undated.groups())
    if not (dated := _DATED.fullmatch(cell)):
        raise ValueError(cell)
    first, _, second, third, *time = dated.groups()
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
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    kind = timedelta if seconds or half else HoursAndMinutes
    return kind(hours=hour, minutes=int(minutes), seconds=second)


def proven_order(cells: Iterable[str]) -> DateOrder | None:
    """Return the order that some date proves: by a number over 12, or by dots, which mean day first."""
    for date in filter(None, map(_day_and_month, cells)):
        if int(date[3]) > 12:
            return "month_first"
        if int(date[1]) > 12 or date[2] == ".":
            return "day_first"
    return None


def _day_and_month(cell: str) -> re.Match[str] | None:
    date = None if _ISO.match(cell) else _DATED.fullmatch(cell)
    return date if date and len(date[1]) < 4 else None


def _refuse_doubtful_dates(cells: Sequence[str], locate: Locate) -> None:
    for row, date in enumerate(map(_day_and_month, cells)):
        if date and int(date[1]) != int(date[3]):
            # One date alone is a start. Among many, it may be a birth date from a footer.
            shown = f"'{cells[0]}'" if len(cells) == 1 else quoted(cells[row], otherwise="the date")
            raise DoubtfulDateError(
                locate(row),
                f"in {shown} either number could be the month",
                "Set `date_order: day_first` or `month_first` in cohort.yaml.",
            )
