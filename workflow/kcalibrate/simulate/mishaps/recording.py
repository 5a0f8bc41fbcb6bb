"""One file of a simulated cohort, read and changed by the channels of its layout."""

import io
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.simulate.mishaps.edits import EditedCohort
from kcalibrate.simulate.sheets import csv_text

_MOST_DECIMALS = 6


class Recording:
    """The file in one row of the recordings sheet. Its times are in seconds from the file's start."""

    def __init__(self, cohort: EditedCohort, row: int) -> None:
        self._cohort, self.row = cohort, row
        listed = cohort.sheets["recordings"].loc[row]
        self.session, self.device, self.path = listed[["session", "device", "path"]]
        self.listed_start: str = listed.get("start", "")
        self.layout: dict[str, Any] = cohort.description["layouts"].get(listed["format"], {})
        self.columns = {
            channel: _column(given) for channel, given in self.layout.get("channels", {}).items()
        }
        self.time_column = _column(self.layout.get("time", ""))

    @property
    def text(self) -> bytes:
        return self._cohort.read(self.path)

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(self.text))

    @cached_property
    def start(self) -> pd.Timestamp:
        return pd.Timestamp(self.listed_start or self.table[self.time_column].iloc[0])

    @cached_property
    def time_s(self) -> Floats:
        if not self.time_column:
            return np.arange(len(self.table)) / self.layout["rate_hz"]
        times = self.table[self.time_column]
        return times.to_numpy(float) if self.listed_start else self.seconds(times)

    def seconds(self, clock_times: pd.Series) -> Floats:
        since_start = pd.to_datetime(clock_times, format="ISO8601") - self.start
        return since_start.dt.total_seconds().to_numpy()

    def between(self, start_s: float, end_s: float) -> Mask:
        return (self.time_s >= start_s) & (self.time_s < end_s)

    def values(self, channel: str) -> Floats:
        """Return a channel's values, with NaN for the layout's missing codes."""
        cells = self.table[self.columns[channel]]
        return cells.mask(cells.isin(self.layout.get("missing", []))).to_numpy(float, copy=True)

    def put(self, channel: str, rows: Mask | slice, values: Floats | float) -> None:
        """Set rows of a channel, rounded as the device rounds, with the missing code for NaN."""
        cells = self.values(channel)
        decimals = _decimals(cells)
        cells[rows] = np.round(values, decimals) + 0.0  # no device writes -0
        self._set(channel, cells)

    def scale(self, channels: Iterable[str], rows: Mask | slice, factor: Floats | float) -> None:
        for channel in channels:
            self.put(channel, rows, self.values(channel)[rows] * factor)

    def change_unit(self, channels: Iterable[str], factor: float) -> None:
        for channel in channels:
            self._set(channel, np.round(self.values(channel) * factor, _MOST_DECIMALS))

    def freeze(self, channels: Iterable[str], rows: Mask) -> None:
        """Hold these rows of each channel at the first value that they have."""
        for channel in channels:
            values = self.values(channel)[rows]
            self.put(channel, rows, values[np.isfinite(values).argmax()])

    def resample(self, factor: float) -> None:
        """Resample to `factor` times as many rows. Counts are sums over a row; all else is a level."""
        rows = np.arange(int(len(self.table) * factor)) / factor
        values = {channel: self.values(channel) for channel in self.columns}
        self.table = self.table.iloc[rows.astype(int)].reset_index(drop=True)
        for channel, old in values.items():
            new = np.interp(rows, np.arange(len(old)), old)
            if channel == "counts":
                so_far = np.append(0, np.nancumsum(old))
                edges = np.interp(np.append(rows, len(old)), np.arange(len(so_far)), so_far)
                new = np.where(np.isnan(new), np.nan, np.diff(edges))
            self.put(channel, slice(None), new)

    def save(self) -> None:
        self._cohort.write(self.path, csv_text(self.table))

    def _set(self, channel: str, values: Floats) -> None:
        code = next(iter(self.layout.get("missing", [])), np.nan)
        self.table[self.columns[channel]] = np.where(np.isnan(values), code, values)


def _column(given: str | dict[str, str]) -> str:
    return given if isinstance(given, str) else given["column"]


def _decimals(values: Floats) -> int:
    for decimals in range(_MOST_DECIMALS):
        if np.array_equal(values, np.round(values, decimals), equal_nan=True):
            return decimals
    return _MOST_DECIMALS
