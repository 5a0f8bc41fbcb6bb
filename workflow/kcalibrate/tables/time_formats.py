"""Clock times whose way of writing a layout states."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError
from kcalibrate.base.storage.chunks import piecewise
from kcalibrate.tables.cells import Locate
from kcalibrate.tables.clock import Clock
from kcalibrate.tables.elapsed import DAY_S, elapsed_from_index, elapsed_from_stamps
from kcalibrate.tables.quoting import quoted

_DIGITS = {"Y": 4, "y": 2, "m": 2, "d": 2, "j": 3, "H": 2, "M": 2, "S": 2}
_ISO_DATED = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d:\d\d.*)?")
_ISO_UNDATED = re.compile(r"\d\d?:\d\d:\d\d(\.\d+)?")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")
_NO_DATE = re.compile(r"^(1899-12-3[01]|1900-01-0[01])[ T]")
_UNIX_IN_SPREADSHEET_DAYS = 25_569
_YEARS = (1980, 2200)


def with_dates(dates: Sequence[str], times: Sequence[str]) -> list[str]:
    """One cell of the two. An empty date is the one above it."""
    cells, date = [], ""
    for given, time in zip(dates, times, strict=True):
        date = _MIDNIGHT.sub("", given) or date
        if re.fullmatch(r"[2-6]\d{4}", date) and ":" in time:  # a spreadsheet's day number
            date = f"{datetime(1970, 1, 1) + timedelta(int(date) - _UNIX_IN_SPREADSHEET_DAYS):%Y-%m-%d}"
        cells.append(f"{date} {_NO_DATE.sub('', time)}".strip() if time else "")
    return cells


def is_saved_anew(cells: Sequence[str], written: str) -> bool:
    """A workbook's cells of dates and times come in one form, however they are shown."""
    if pd.notna(_parsed(cells[:1], written)[0]):
        return False
    has_date = any(f"%{code}" in written for code in "djYy")
    return bool((_ISO_DATED if has_date else _ISO_UNDATED).fullmatch(cells[0]))


def elapsed_by_format(
    cells: Sequence[str], written: str, timezone: str | None, locate: Locate
) -> tuple[Floats, Clock | None]:
    """Without a year the clock is a time of day, and without hours there is none."""
    stamps = _parsed(cells, written)
    if stamps.hasnans:
        row = int(np.argmax(stamps.isna()))
        cause = f"{quoted(cells[row])} is not a time of the format '{written}'"
        raise InputError(locate(row), cause, "Correct the cell, or the `format` of the time.")
    if "%Y" in written or "%y" in written:
        return elapsed_from_index(stamps, timezone, locate)
    time_s = (stamps - stamps[0]).total_seconds().to_numpy()
    since_midnight = (stamps[0] - stamps[0].normalize()).to_pytimedelta()
    if "%H" not in written and "%I" not in written:
        return time_s + since_midnight.total_seconds(), None
    midnights = np.cumsum(np.diff(time_s, prepend=0) < -DAY_S / 2)
    return time_s + DAY_S * midnights * ("%d" not in written), since_midnight


def _parsed(cells: Sequence[str], written: str) -> pd.DatetimeIndex:
    """Spreadsheets drop the zeros that begin a number, and devices a fraction of zero."""
    texts = pd.Series(cells, dtype="str")
    if re.fullmatch(f"(%[{''.join(_DIGITS)}])+", written):
        width = sum(_DIGITS[code] for code in written[1::2])
        texts = texts.where(texts == "", texts.str.zfill(width))
    has_zone = "%z" in written or "%Z" in written
    stamps = pd.to_datetime(texts, format=written, errors="coerce", utc=has_zone)
    if stamps.hasnans and (whole := re.sub("[.,:]%f", "", written)) != written:
        stamps = stamps.fillna(pd.to_datetime(texts, format=whole, errors="coerce", utc=has_zone))
    return pd.DatetimeIndex(stamps)


def elapsed_from_unix(unix_s: Floats, locate: Locate) -> tuple[Floats, Clock]:
    _refuse_other_years(unix_s, locate, "Unix time", "Give the time's `unit`, such as ms.")
    first_s = float(unix_s[0])
    clock = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=first_s)
    return piecewise(lambda piece_s: np.round(piece_s - first_s, 6), unix_s), clock


def elapsed_from_days(days: Floats, timezone: str | None, locate: Locate) -> tuple[Floats, Clock]:
    """A spreadsheet's day numbers, to the millisecond. Those under 1 are times of day."""
    if days[0] < 1:
        time_s = np.round((days - days[0]) * DAY_S, 3)
        midnights = np.cumsum(np.diff(time_s, prepend=0) < -DAY_S / 2)
        return time_s + DAY_S * midnights, timedelta(seconds=round(days[0] * DAY_S, 3))
    wall_s = (days - _UNIX_IN_SPREADSHEET_DAYS) * DAY_S
    _refuse_other_years(wall_s, locate, "a spreadsheet's day number", "Correct the `format`.")
    return elapsed_from_stamps(1000 * np.round(1000 * wall_s).astype(np.int64), timezone, locate)


def _refuse_other_years(since_1970_s: Floats, locate: Locate, what: str, remedy: str) -> None:
    first, last = ((year - 1970) * 365.25 * DAY_S for year in _YEARS)
    for row in (int(since_1970_s.argmin()), int(since_1970_s.argmax())):
        if not first < since_1970_s[row] < last:
            cause = f"as {what}, this is not between the years {_YEARS[0]} and {_YEARS[1]}"
            raise InputError(locate(row), cause, remedy)
