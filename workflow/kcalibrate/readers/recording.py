"""What every reader returns, and the reader of tables that a layout describes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.chunks import piecewise, where
from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.quantities.units import SECONDS_PER
from kcalibrate.readers.cells import Mark, read_number
from kcalibrate.readers.clock import Clock, DateOrder, read_clocks, read_stopwatch
from kcalibrate.readers.columns import Columns, read_columns
from kcalibrate.readers.elapsed import counted_times, elapsed, elapsed_from_stamps
from kcalibrate.readers.grid import EmptyFileError
from kcalibrate.readers.layout import Layout

Rows = Ints | range  # a range is all of them
IDLE = "idle_sleep"  # the channel that is 1 where a sleeping sensor's last value is repeated


@dataclass(frozen=True)
class Sampling:
    """What is known of the time that rows cover. Where nothing is, their times decide."""

    rate_hz: float | None = None
    kind: Literal["regular", "irregular"] | None = None
    max_gap_s: float | None = None
    zero_s: float | None = None  # when the first breath or beat began


@dataclass(frozen=True)
class Recording:
    """Rows in time order. `clock`, if the file has one, is the time at which `time_s` is 0."""

    time_s: Floats
    channels: dict[str, np.ndarray]  # numbers, but true or false for idle sleep
    clock: Clock | None = None
    sampling: Sampling = Sampling()
    clock_is_nominal: bool = False  # from a header that may be rough, so `start` overrules it
    clock_doubt: InputError | None = None  # why the clock lacks its date
    utc_offset: timedelta | None = None  # of the device's wall clock, if the header tells
    range_g: float | None = None
    mass_kg: float | None = None


@dataclass(frozen=True)
class TableReader:
    """Reads one file once, however many people it holds."""

    path: Path
    layout: Layout
    timezone: str | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    decimal_mark: Mark | None = None

    def recording(self, participant: str) -> Recording:
        """One person's rows. Raises UnsupportedError if there are too few to use."""
        try:
            columns = self._columns
        except EmptyFileError:
            raise UnsupportedError("the file is empty") from None
        rows = self._rows_of(participant)
        if len(rows) < 2:
            raise UnsupportedError("the file has fewer than two rows of data")
        numbers = [read_number(code, ".") for code in self.layout.missing]
        codes = [code for code in numbers if code is not None]
        channels = {}
        for name, how in self.layout.conversions():
            channels[how.signal] = _converted(columns.numbers[name], rows, how.factor, codes)
        time_s, clock = self._times(rows)
        sampling = Sampling(self.layout.rate_hz, self.layout.sampling, self.layout.max_gap_s)
        return Recording(time_s, channels, clock, sampling)

    @cached_property
    def _columns(self) -> Columns:
        layout = self.layout
        numeric = [name for name, _ in layout.conversions()]
        textual = [layout.participant_column] if layout.participant_column else []
        if layout.time:
            (numeric if layout.time.unit in SECONDS_PER else textual).append(layout.time.column)
        counted = not layout.time and not layout.participant_column
        return read_columns(
            self.path,
            numeric,
            textual,
            layout.missing,
            self.encoding,
            self.decimal_mark,
            empty_rows=counted,
            stamped=layout.time.column if layout.time and not layout.time.unit else None,
        )

    @cached_property
    def _rows_by_person(self) -> dict[str, Ints]:
        name = self.layout.participant_column or ""
        people = pd.Series(self._columns.texts[name], dtype="str")
        if (people == "").any():
            line = self._columns.lines[int((people == "").argmax())]
            place = f"{self.path}, line {line}, column '{name}'"
            raise InputError(place, "the row names no participant", "Fill in every row.")
        return people.groupby(people.str.casefold()).indices

    def _rows_of(self, participant: str) -> Rows:
        if not self.layout.participant_column:
            return range(len(self._columns.lines))
        if participant.casefold() not in self._rows_by_person:
            raise UnsupportedError(
                f"no row has '{participant}' in column '{self.layout.participant_column}' "
                f"(found: {listing(self._rows_by_person, 5)})"
            )
        return self._rows_by_person[participant.casefold()]

    def _times(self, rows: Rows) -> tuple[Floats, Clock | None]:
        time, columns = self.layout.time, self._columns
        if time is None:
            return counted_times(len(rows), self.layout.rate_hz or np.nan), None

        def locate(row: int) -> str:
            return f"{self.path}, line {columns.lines[rows[row]]}, column '{time.column}'"

        clock = None
        if time.unit in SECONDS_PER:
            time_s = _converted(columns.numbers[time.column], rows, SECONDS_PER[time.unit or ""])
        elif time.column in columns.stamps:
            stamps_us = columns.stamps[time.column]
            chosen_us = stamps_us if isinstance(rows, range) else stamps_us[rows]
            time_s, clock = elapsed_from_stamps(chosen_us, self.timezone, locate)
        else:
            cells = [columns.texts[time.column][row] for row in rows]
            if time.unit == "mm:ss":
                time_s = np.array(read_stopwatch(cells, locate))
            else:
                if time.unit == "hh:mm":
                    cells = [f"{cell}:00" if cell.count(":") == 1 else cell for cell in cells]
                clocks = read_clocks(cells, locate, self.date_order)
                time_s, clock = elapsed(clocks, self.timezone, locate)
        if len(empty := where(np.isnan, time_s)):
            place = locate(empty[0])
            raise InputError(place, "the row has no time", "Fill it in, or delete the row.")
        back = where(np.less, time_s[1:], time_s[:-1])
        if len(back):
            raise InputError(
                locate(back[0] + 1),
                f"time steps back by {time_s[back[0]] - time_s[back[0] + 1]:g} s",
                "Sort the rows by time. If the file holds several people, set participant_column; "
                "if the clocks were put back, set timezone in cohort.yaml.",
            )
        return time_s, clock


def _converted(values: Floats, rows: Rows, factor: float, codes: Sequence[float] = ()) -> Floats:
    values = values if isinstance(rows, range) else values[rows]
    if factor == 1 and not codes:
        return values
    return piecewise(lambda piece: np.where(np.isin(piece, codes), np.nan, piece) * factor, values)
