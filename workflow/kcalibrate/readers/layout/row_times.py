"""The times of a table's rows, from its time column."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import InputError
from kcalibrate.base.storage.chunks import piecewise, where
from kcalibrate.quantities.units import SECONDS_PER
from kcalibrate.readers.layout.description import SPREADSHEET, UNIX, Time
from kcalibrate.tables import time_formats
from kcalibrate.tables.clock import Clock, DateOrder, read_clocks, read_stopwatch
from kcalibrate.tables.columns import Columns
from kcalibrate.tables.day_numbers import without_day_zero
from kcalibrate.tables.elapsed import elapsed, elapsed_from_stamps

Rows = Ints | range  # a range is all of them


def of_rows(values: np.ndarray, rows: Rows) -> np.ndarray:
    return values if isinstance(rows, range) else values[rows]


def scaled(values: Floats, factor: float, shift: float = 0, codes: Sequence[float] = ()) -> Floats:
    """Return the values times `factor` plus `shift`, and NaN where the file has one of the `codes`."""
    if factor == 1 and not shift and not codes:
        return values
    return piecewise(
        lambda piece: np.where(np.isin(piece, codes), np.nan, piece) * factor + shift, values
    )


@dataclass(frozen=True)
class TimeColumn:
    time: Time
    columns: Columns
    rows: Rows
    timezone: str | None
    date_order: DateOrder | None

    def locate(self, row: int) -> str:
        return f"{self.columns.locate(self.rows[row])}, column '{self.time.label}'"

    def read(self) -> tuple[Floats, Clock | None]:
        """Return each row's seconds, and the clock time at which they are 0."""
        if self.time.is_numeric:
            return self._from_numbers()
        if self.time.label in self.columns.stamps:
            stamps_us = of_rows(self.columns.stamps[self.time.label], self.rows)
            return elapsed_from_stamps(stamps_us, self.timezone, self.locate)
        return self._from_text()

    def _from_numbers(self) -> tuple[Floats, Clock | None]:
        time, unit_s = self.time, SECONDS_PER[self.time.unit or "s"]
        numbers = of_rows(self.columns.numbers[time.label], self.rows)
        numbers = scaled(numbers, time.scale * unit_s, time.offset * unit_s)
        if len(empty := where(np.isnan, numbers)):
            place = self.locate(empty[0])
            raise InputError(place, "the row has no time", "Fill it in, or delete the row.")
        if time.format == UNIX:
            return time_formats.elapsed_from_unix(numbers, self.locate)
        if time.format == SPREADSHEET:
            return time_formats.elapsed_from_days(numbers, self.timezone, self.locate)
        return numbers, None

    def _from_text(self) -> tuple[Floats, Clock | None]:
        time, cells = self.time, without_day_zero(self.columns.cells(self.time.label, self.rows))
        if time.unit == "mm:ss":
            return np.array(read_stopwatch(cells, self.locate)), None
        if time.unit == "hh:mm":
            cells = [f"{cell}:00" if cell.count(":") == 1 else cell for cell in cells]
        if time.date:
            cells = time_formats.with_dates(self.columns.cells(time.date.label, self.rows), cells)
        if time.format and not time_formats.is_saved_anew(cells, time.format):
            return time_formats.elapsed_by_format(cells, time.format, self.timezone, self.locate)
        return elapsed(read_clocks(cells, self.locate, self.date_order), self.timezone, self.locate)
