"""What every reader returns, and the reader of tables that a layout describes."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal, Self

import numpy as np
import pandas as pd

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.chunks import compress, gather, piecewise, where
from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.quantities.units import SECONDS_PER
from kcalibrate.readers.activities import phases_of
from kcalibrate.readers.cells import Mark, read_number
from kcalibrate.readers.clock import Clock, DateOrder, read_clocks, read_stopwatch
from kcalibrate.readers.columns import Columns, read_columns
from kcalibrate.readers.cut_rows import cut_warning
from kcalibrate.readers.declared_rate import rate_warnings
from kcalibrate.readers.elapsed import counted_times, elapsed, elapsed_from_stamps
from kcalibrate.readers.grid import EmptyFileError
from kcalibrate.readers.layout import Column, Layout
from kcalibrate.readers.quoting import is_quotable
from kcalibrate.readers.repeats import copies_warning, pasted_twice, single_rows
from kcalibrate.readers.wild_times import refuse_step_back, refuse_wild_times

Rows = Ints | range  # a range is all of them
IDLE = "idle_sleep"  # the channel that is 1 where a sleeping sensor's last value is repeated


@dataclass(frozen=True)
class Sampling:
    """What is known of the time that rows cover. Where nothing is, their times decide."""

    rate_hz: float | None = None
    kind: Literal["regular", "irregular"] | None = None
    max_gap_s: float | None = None
    zero_s: float | None = None  # when the first breath or beat began
    least_gap_s: float = 0  # a device that skips rows by design has no gap shorter than this
    pauses_s: tuple[float, ...] = ()  # a moment of each; the step that holds one is a gap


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
    warnings: tuple[str, ...] = ()  # sentences for the user
    # Both are seconds on `time_s` and a text, in time order.
    markers: list[tuple[float, str]] = field(default_factory=list)  # events, as typed or pressed
    phases: list[tuple[float, str]] = field(default_factory=list)  # each start; no text ends one
    # Where each row begins and ends, if the file says. They do not overlap.
    intervals_s: tuple[Floats, Floats] | None = None

    def without_copies(self, same_time: Ints) -> Self:
        """`same_time` has the rows whose time is also that of the next."""
        kept = single_rows(len(self.time_s), self.channels.values(), same_time)
        if kept is None or np.count_nonzero(kept) < 2:
            return self
        return replace(
            self,
            time_s=compress(self.time_s, kept),
            channels={name: compress(values, kept) for name, values in self.channels.items()},
            warnings=(*self.warnings, copies_warning(kept)),
        )


def stalls(time_s: Floats) -> tuple[Ints, Ints]:
    """The rows after which time steps back, and those after which it stands still."""
    rows = where(np.less_equal, time_s[1:], time_s[:-1])
    is_back = gather(time_s, rows + 1) < gather(time_s, rows)
    return rows[is_back], rows[~is_back]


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
        sampling = Sampling(self.layout.rate_hz, self.layout.sampling, self.layout.max_gap_s)
        warnings = [cut_warning(lines)] if (lines := self._cut_lines(rows)) else []
        if self.layout.time is None:
            warnings += self._doubts_on_counting(rows, list(channels.values()))
            counted = Recording(
                self._counted(rows), channels, None, sampling, warnings=(*warnings,)
            )
            return self._with_phases(counted, rows)
        time_s, clock, same_time = self._times(self.layout.time, rows)
        recording = Recording(time_s, channels, clock, sampling, warnings=(*warnings,))
        return self._with_phases(recording, rows).without_copies(same_time)

    def _with_phases(self, recording: Recording, rows: Rows) -> Recording:
        if not self.layout.activity_column:
            return recording
        column = self._columns.texts[self.layout.activity_column]
        cells = [column[row] for row in rows]
        return replace(recording, phases=phases_of(recording.time_s, cells, self.layout.sampling))

    @cached_property
    def _columns(self) -> Columns:
        layout = self.layout
        numeric = [name for name, _ in layout.conversions()]
        textual = [layout.participant_column] if layout.participant_column else []
        textual += filter(None, [layout.activity_column])
        if layout.time:
            (numeric if layout.time.unit in SECONDS_PER else textual).append(layout.time.column)
        return read_columns(
            self.path,
            numeric,
            textual,
            layout.missing,
            self.encoding,
            self.decimal_mark,
            empty_rows=not layout.time and not layout.participant_column,
            counted=not layout.time,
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
            others = [name for name in self._rows_by_person if is_quotable(name, [participant])]
            raise UnsupportedError(
                f"no row has '{participant}' in column '{self.layout.participant_column}'"
                + (f" (found: {listing(others, 5)})" if others else "")
            )
        return self._rows_by_person[participant.casefold()]

    def _cut_lines(self, rows: Rows) -> list[int]:
        """In a file of many people, a cut row is taken for that of the person above it."""
        lines = self._columns.lines
        return [line for line in self._columns.cut_lines if max(bisect(lines, line) - 1, 0) in rows]

    def _counted(self, rows: Rows) -> Floats:
        rate_hz = self.layout.rate_hz or np.nan
        if (span_s := len(rows) / rate_hz) > limits.SPAN_S:
            cause = (
                f"at a rate_hz of {rate_hz:g} the rows span {limits.span_text(span_s)}, over the "
                f"limit of {limits.SPAN_DAYS} days"
            )
            raise InputError(self.path, cause, "Give the layout's rate_hz in rows a second.")
        return counted_times(len(rows), rate_hz)

    def _doubts_on_counting(self, rows: Rows, channels: list[Floats]) -> list[str]:
        """What speaks against taking a row's place for its time."""
        lines = self._columns.lines
        joins = [
            f"The header comes again on line {line}, as where two exports were joined. Their rows "
            "were read as one unbroken recording; if they are not, give each its own file and start."
            for line in self._columns.header_lines
            if lines[rows[0]] < line < lines[rows[-1]]
        ]
        copies = pasted_twice(channels, lambda row: f"line {lines[rows[row]]}")
        return self._rate_warnings + joins[:1] + copies

    @cached_property
    def _rate_warnings(self) -> list[str]:
        return rate_warnings(self._columns, self.layout.rate_hz or np.nan, self.encoding)

    def _times(self, time: Column, rows: Rows) -> tuple[Floats, Clock | None, Ints]:
        """And the rows whose time is also that of the next."""
        columns = self._columns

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
        back, same_time = stalls(time_s)
        if len(back):
            refuse_step_back(time_s, back[0], locate)
        refuse_wild_times(time_s, locate)
        return time_s, clock, same_time


def _converted(values: Floats, rows: Rows, factor: float, codes: Sequence[float] = ()) -> Floats:
    values = values if isinstance(rows, range) else values[rows]
    if factor == 1 and not codes:
        return values
    return piecewise(lambda piece: np.where(np.isin(piece, codes), np.nan, piece) * factor, values)
