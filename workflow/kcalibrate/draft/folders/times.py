"""How a table of signals tells the time of its rows."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from kcalibrate.base.errors import InputError
from kcalibrate.base.settings import NOT_KNOWN_YET
from kcalibrate.draft.account import Account
from kcalibrate.draft.glance import Column, Glance
from kcalibrate.draft.words import words_in
from kcalibrate.draft.yaml_text import Commented
from kcalibrate.quantities.units import SECONDS_PER
from kcalibrate.readers.layout.description import SPREADSHEET, UNIX
from kcalibrate.tables.clock import read_clocks
from kcalibrate.tables.day_numbers import is_date

_WORDS = {"time", "t", "timestamp", "datetime", "date", "elapsed", "zeit", "temps", "tiempo", "tid"}
_WORDS |= {"unix", "clock", "stamp", "datum", "uhrzeit", "ts"}
_TIME_OF_DAY = re.compile(r"(\d+):(\d\d)(:\d\d)?([.,]\d+)?( ?[AP]M)?", re.IGNORECASE)
_RATE = re.compile(r"(?<![\d.])(\d{1,4}(?:\.\d+)?)[ _]?hz", re.IGNORECASE)
_UNIX_S = (0.9e9, 2.2e9)  # from about 2000 to 2040
_FAST_STEP_S, _STEP_S = (0.0004, 1.1), (0.2, 310)
_LEAST_SPAN_S, _LONGEST_TEST_S, _LONGEST_S = 100, 12 * 3600, 45 * 86_400


def time_columns(glance: Glance) -> list[Column]:
    """Return the columns that may hold the time, by their names or by their cells."""

    def is_named(column: Column) -> bool:
        is_a_unit = column.meaning.unit in SECONDS_PER and not column.meaning.others
        return bool(_WORDS & set(words_in(column.title))) or is_a_unit

    return [
        column
        for column in glance.columns
        if column.filled and not column.meaning.signal
        if _holds_clocks(column) or ((is_named(column) or not column.title) and _rises(column))
        if column.title or not glance.has_header
    ]


def time_keys(glance: Glance, channels: Collection[str], account: Account) -> dict[str, Any]:
    """Return the layout's `time` or `rate_hz`. Clock times come first: they tie files together."""
    columns = time_columns(glance)
    clocks = [column for column in columns if _holds_clocks(column) and not _is_a_stopwatch(column)]
    dated = [column for column in clocks if not _TIME_OF_DAY.fullmatch(column.filled[0])]
    stamps = [column for column in dated if not _holds_only_dates(column)]
    of_day = [column for column in clocks if column not in dated]
    if stamps:
        return {"time": _place(stamps[0])}
    if of_day and (dated or of_day[0].filled[0].count(":") > 1):
        date = {"date": dated[0].title or _place(dated[0])} if dated else {}
        return {"time": _place(of_day[0]) | date}
    for column in sorted(columns, key=lambda column: (not column.unit, not column.is_numeric)):
        if column.is_numeric:
            return {"time": _keys_of_numbers(column, glance, channels, account)}
        if column not in dated:
            return {"time": _keys_of_two_parts(column, glance, account)}
    return {"rate_hz": _rate(glance, account)}


def _place(column: Column) -> dict[str, Any]:
    return {"column": column.title} if column.title else {"position": column.position}


def _holds_clocks(column: Column) -> bool:
    cells = column.filled[:20]
    if all(map(_TIME_OF_DAY.fullmatch, cells)):
        return True
    for order in ("day_first", "month_first"):
        try:
            read_clocks(cells, str, order)
        except InputError:
            continue
        return True
    return False


def _holds_only_dates(column: Column) -> bool:
    return all(
        len(cell) <= len("2024-03-07") or cell.endswith("00:00:00") for cell in column.filled
    )


def _is_a_stopwatch(column: Column) -> bool:
    first = _TIME_OF_DAY.fullmatch(column.filled[0])
    return bool(
        first and int(first[1]) == 0 and not first[5] and (int(first[2]) < 2 or not first[3])
    )


def _rises(column: Column) -> bool:
    steps = np.diff(column.numbers)
    falls, rises = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    return column.is_numeric and bool(falls < len(steps) / 20 < rises)


def _keys_of_two_parts(column: Column, glance: Glance, account: Account) -> Any:
    firsts = [int(match[1]) for cell in column.filled if (match := _TIME_OF_DAY.fullmatch(cell))]
    if column.unit in ("mm:ss", "hh:mm"):
        return _place(column) | {"unit": column.unit}
    if _is_a_stopwatch(column) or max(firsts) > 23:
        text = account.assume(f"In {glance.name}, times are a stopwatch's, in minutes and seconds.")
        return Commented(_place(column) | {"unit": "mm:ss"}, text)
    text = account.ask(f"In {glance.name}, are times mm:ss or hh:mm?")
    return Commented(_place(column) | {"unit": NOT_KNOWN_YET}, text)


def _keys_of_numbers(
    column: Column, glance: Glance, channels: Collection[str], account: Account
) -> Any:
    first, steps = column.numbers[0], np.diff(column.numbers)
    step, place = np.median(steps[steps > 0]), _place(column)
    for unit in ("s", "ms", "us", "ns"):
        if _UNIX_S[0] < first * SECONDS_PER[unit] < _UNIX_S[1] and column.unit in ("", unit):
            text = account.assume(f"In {glance.name}, times are Unix times, in UTC.")
            return Commented(
                place | {"format": UNIX} | ({} if unit == "s" else {"unit": unit}), text
            )
    if column.unit in SECONDS_PER:
        return place | {"unit": column.unit}
    if is_date(first) and step < 0.004:
        text = account.assume(f"In {glance.name}, times are a spreadsheet's day numbers.")
        return Commented(place | {"format": SPREADSHEET}, text)
    is_fast = any(name.startswith(("acc_", "ecg")) for name in channels)
    low_s, high_s = _FAST_STEP_S if is_fast else _STEP_S
    least_s = _LEAST_SPAN_S if glance.is_whole else 0
    most_s = _LONGEST_TEST_S if "vo2" in channels or "ee" in channels else _LONGEST_S
    units = [
        unit
        for unit in ("s", "ms", "min")
        if low_s <= step * SECONDS_PER[unit] <= high_s
        and least_s <= np.ptp(column.numbers) * SECONDS_PER[unit] <= most_s
    ]
    if is_fast and step < 1 and "s" in units:  # no sensor counts in minutes
        units = ["s"]
    if len(units) == 1:
        text = account.assume(f"In {glance.name}, time is in {units[0]}: no other unit suits it.")
        return Commented(place | {"unit": units[0]}, text)
    text = account.ask(f"In which unit is the time in {glance.name}?")
    return Commented(place | {"unit": NOT_KNOWN_YET}, text)


def _rate(glance: Glance, account: Account) -> Commented:
    texts = " ".join([glance.path.name, *(" ".join(row) for row in glance.above)])
    if len(rates := set(_RATE.findall(texts))) == 1 and (rate_hz := float(rates.pop())):
        text = (
            f"{glance.name} has no times, and {rate_hz:g} rows a second, as its name or title says."
        )
        return Commented(rate_hz, account.assume(text))
    text = account.ask(f"{glance.name} has no times. How many rows has it a second?")
    return Commented(NOT_KNOWN_YET, text)
