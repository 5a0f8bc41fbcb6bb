"""What every reader returns, and the reader of tables that a layout describes."""

from bisect import bisect
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal, Self

import numpy as np
import pandas as pd

from kcalibrate.base import limits
from kcalibrate.base.arrays import Floats, Ints, Mask
from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.base.storage.chunks import compress, gather, where
from kcalibrate.quantities.channels import signals_of
from kcalibrate.readers.energy_rows import Cover, from_amounts, from_running_sum
from kcalibrate.readers.layout.activities import phases_of
from kcalibrate.readers.layout.declared_rate import interval_warnings, rate_warnings
from kcalibrate.readers.layout.description import Layout, StampedAt
from kcalibrate.readers.layout.row_times import Rows, TimeColumn, of_rows, scaled
from kcalibrate.readers.layout.same_names import told_apart
from kcalibrate.readers.layout.shape import layout_header
from kcalibrate.readers.repeats import pasted_twice, spread
from kcalibrate.tables.cells import Locate, Mark, read_number
from kcalibrate.tables.clock import Clock, DateOrder
from kcalibrate.tables.columns import Columns, read_columns
from kcalibrate.tables.cut_rows import cut_warning
from kcalibrate.tables.elapsed import counted_times
from kcalibrate.tables.header import EmptyFileError, SameNameError
from kcalibrate.tables.pages import read_pages
from kcalibrate.tables.quoting import is_quotable
from kcalibrate.tables.wild_times import refuse_step_back, refuse_wild_times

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
    stamped_at: StampedAt | None = None  # by default the start of regular rows, else the end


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
    covers: dict[str, Cover] = field(default_factory=dict)  # of channels with their own intervals

    def without_copies(self, same_time: Ints) -> Self:
        """Drop the row after each of `same_time`, if all are exact copies of the row before.

        Where some differ, the stamps are merely coarse, and those that agree do so by chance.
        """
        if not 0 < len(same_time) < len(self.time_s) - 1:
            return self
        for values in self.channels.values():
            first, second = gather(values, same_time), gather(values, same_time + 1)
            if not np.array_equal(first, second, equal_nan=True):
                return self
        kept = np.ones(len(self.time_s), bool)
        kept[same_time + 1] = False
        text = f"Rows that repeat the row before, with its time, were left out: {len(same_time)}."
        return replace(self.only(kept), warnings=(*self.warnings, text))

    def counted_from(self, clock: datetime) -> Self:
        """Return a dated recording with its times counted from an earlier clock time."""
        assert isinstance(self.clock, datetime)
        if not (later_s := (self.clock - clock).total_seconds()):
            return self
        spans, pauses_s = self.intervals_s, self.sampling.pauses_s
        return replace(
            self,
            time_s=self.time_s + later_s,
            clock=clock,
            intervals_s=(spans[0] + later_s, spans[1] + later_s) if spans else None,
            sampling=replace(self.sampling, pauses_s=tuple(at_s + later_s for at_s in pauses_s)),
            phases=[(at_s + later_s, text) for at_s, text in self.phases],
        )

    def only(self, rows: Mask) -> Self:
        channels = {name: compress(values, rows) for name, values in self.channels.items()}
        return replace(self, time_s=compress(self.time_s, rows), channels=channels)


def stalls(time_s: Floats) -> tuple[Ints, Ints]:
    """Return the rows after which time steps back, and those after which it stands still."""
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
        """Return one person's rows. Raises UnsupportedError if there are too few to use."""
        try:
            layout, columns, warnings = self._table
        except EmptyFileError:
            raise UnsupportedError("the file is empty") from None
        rows = self._rows_of(participant)
        if len(rows) < 2:
            raise UnsupportedError("the file has fewer than two rows of data")
        channels = _channels(layout, columns, rows)
        sampling = Sampling(
            layout.rows_a_second, layout.sampling, layout.max_gap_s, stamped_at=layout.stamped_at
        )
        if lines := self._cut_lines(rows):
            warnings = [*warnings, cut_warning(lines)]
        time = None
        if layout.time:
            time = TimeColumn(layout.time, columns, rows, self.timezone, self.date_order)
        else:
            warnings = warnings + self._doubts_on_counting(rows, list(channels.values()))
        time_s, clock = time.read() if time else (self._counted(rows), None)
        recording = Recording(time_s, channels, clock, sampling, warnings=tuple(warnings))
        if layout.activities:
            cells = columns.cells(layout.activities.label, rows)
            recording = replace(recording, phases=phases_of(time_s, cells, layout))
        if time:
            recording = self._in_order(recording, time.locate)
        return self._with_rates_of_energy(recording)

    def participants(self) -> list[str]:
        """Return each row's participant, in a file of many people."""
        return self._columns.cells(self.layout.people.label) if self.layout.people else []

    @cached_property
    def _table(self) -> tuple[Layout, Columns, list[str]]:
        """The layout with a position for each name that two columns have, its columns, and warnings."""
        layout = self.layout
        for keys, _, choices in layout.open_units():
            cause = f"in its layout, {keys} is not known yet"
            raise InputError(self.path, cause, f"Replace the ? by one of: {listing(choices)}.")
        warnings: list[str] = []
        while True:
            try:
                return layout, self._read(layout), warnings
            except SameNameError as fault:
                layout, warning = told_apart(layout, fault, self._read)
                warnings.append(warning)

    @property
    def _columns(self) -> Columns:
        return self._table[1]

    def _read(self, layout: Layout) -> Columns:
        time = layout.time
        is_plain_clock = time and not (time.unit or time.format or time.date)
        return read_columns(
            layout_header(read_pages(self.path, self.encoding), layout, self.decimal_mark),
            list(dict.fromkeys(place.label for place in layout.numeric_places())),
            [place.label for place in layout.textual_places()],
            layout.missing,
            self.decimal_mark,
            empty_rows=not time and not layout.people,
            counted=not time,
            stamped=time.label if time and is_plain_clock else None,
        )

    @cached_property
    def _rows_by_person(self) -> dict[str, Ints]:
        name = self.layout.people.label if self.layout.people else ""
        people = pd.Series(self.participants(), dtype="str")
        if (people == "").any():
            line = self._columns.lines[int((people == "").argmax())]
            place = f"{self.path}, line {line}, column '{name}'"
            raise InputError(place, "the row names no participant", "Fill in every row.")
        return people.groupby(people.str.casefold()).indices

    def _rows_of(self, participant: str) -> Rows:
        if not self.layout.people:
            return range(len(self._columns.lines))
        if participant.casefold() not in self._rows_by_person:
            others = [name for name in self._rows_by_person if is_quotable(name, [participant])]
            raise UnsupportedError(
                f"no row has '{participant}' in column '{self.layout.people.label}'"
                + (f" (found: {listing(others, 5)})" if others else "")
            )
        return self._rows_by_person[participant.casefold()]

    def _cut_lines(self, rows: Rows) -> list[int]:
        """Return a person's cut lines. In a file of many, a cut row counts as the one above it."""
        lines = self._columns.lines
        return [line for line in self._columns.cut_lines if max(bisect(lines, line) - 1, 0) in rows]

    def _counted(self, rows: Rows) -> Floats:
        rate_hz = self.layout.rows_a_second or np.nan
        if (span_s := len(rows) / rate_hz) > limits.SPAN_S:
            given = f"a rate_hz of {rate_hz:g}"
            remedy = "Give the layout's rate_hz in rows a second."
            if self.layout.interval_s:
                given, remedy = f"an interval_s of {1 / rate_hz:g}", "Give interval_s in seconds."
            cause = (
                f"at {given} the rows span {limits.span_text(span_s)}, over the "
                f"limit of {limits.SPAN_DAYS} days"
            )
            raise InputError(self.path, cause, remedy)
        return counted_times(len(rows), rate_hz)

    def _doubts_on_counting(self, rows: Rows, channels: list[Floats]) -> list[str]:
        """Return warnings of what speaks against taking a row's place for its time."""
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
        return rate_warnings(self._columns, self.layout)

    def _in_order(self, recording: Recording, locate: Locate) -> Recording:
        """Refuse times that cannot be right, and return the recording with those that repeat mended."""
        time_s = recording.time_s
        back, same_time = stalls(time_s)
        if len(back):
            refuse_step_back(time_s, back[0], locate)
        refuse_wild_times(time_s, locate)
        single = recording.without_copies(same_time)
        if len(same_time) and single is recording and (even_s := spread(time_s)) is not None:
            sampling = replace(recording.sampling, kind=recording.sampling.kind or "regular")
            text = "Samples that have the time stamp of the one before were placed evenly beside it"
            warnings = (*recording.warnings, f"{text}: {len(same_time):,}.")
            single = replace(recording, time_s=even_s, sampling=sampling, warnings=warnings)
        if interval_s := self.layout.interval_s:
            doubts = interval_warnings(single.time_s, interval_s, self.path)
            single = replace(single, warnings=(*single.warnings, *doubts))
        return single

    def _with_rates_of_energy(self, recording: Recording) -> Recording:
        """Return the recording with rates of energy in place of amounts and running sums."""
        for name, source in self.layout.channels.items():
            if not source.kj_in_unit(name):
                continue
            signal, column = signals_of(name)[0], f"column '{source.label}'"
            layout = self.layout
            if name == "ee" and source.cumulative and recording.channels[signal][0] == 0:
                # Nothing is spent yet, so each sum is that up to its row's time.
                layout = layout.model_copy(update={"stamped_at": layout.stamped_at or "end"})
            as_rates = from_running_sum if source.cumulative else from_amounts
            try:
                rates = as_rates(recording.time_s, recording.channels[signal], column, layout)
            except InputError as fault:
                raise InputError(f"{self.path}, {column}", fault.cause, fault.remedy) from None
            recording = replace(
                recording,
                channels=recording.channels | {signal: rates.kj_min},
                covers=recording.covers | {signal: rates.cover},
                warnings=(*recording.warnings, *rates.warnings),
            )
        return recording


def _channels(layout: Layout, columns: Columns, rows: Rows) -> dict[str, Floats]:
    """Return each signal's values in its own unit, and amounts of energy in kJ."""
    numbers = [read_number(code, ".") for code in layout.missing]
    codes = [code for code in numbers if code is not None]
    channels = {}
    for name, source in layout.channels.items():
        if how := source.conversion(name):
            values = of_rows(columns.numbers[source.label], rows)
            factor, shift = source.scale * how.factor, source.offset * how.factor
            channels[how.signal] = scaled(values, factor, shift, codes)
    return channels
