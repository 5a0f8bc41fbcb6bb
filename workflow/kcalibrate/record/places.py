"""The rows of a table that a decision or a flag selects."""

from functools import cached_property

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Ints
from kcalibrate.record.decisions import Decision
from kcalibrate.record.flags import Flag

LINE = "(line)"  # the name of an index that holds the rows' lines in their file
TOUCHING_S = 1e-3


def _casefolded(cells: pd.Series) -> np.ndarray:
    """Return the cells in one letter case. Equal ones share their text, and so take little memory."""
    codes, names = pd.factorize(cells.astype("str").fillna(""))
    return np.array([name.casefold() for name in names], object)[codes]


class Places:
    """Finds rows by participant, session, activity and time, quickly however long the table is."""

    def __init__(self, table: pd.DataFrame, lines: pd.Index | None = None) -> None:
        self._table, self._lines = table, lines

    def selected_by(self, decision: Decision) -> Ints:
        """Return the positions of the rows that a decision selects, or whose time it meets."""
        rows = self._named(decision.participant, decision.session, decision.activity)
        return self._meeting(rows, [decision.span_s]) if decision.is_timed else rows

    def flagged_by(self, flag: Flag) -> Ints:
        """Return the positions of a flag's rows: by line, else by time, else by activity."""
        rows = self._named(flag.participant, flag.session, "" if flag.spans_s else flag.activity)
        if flag.lines and self._lines is not None:
            return rows[self._lines[rows].isin(flag.lines)]
        return self._meeting(rows, flag.spans_s) if flag.spans_s else rows

    def within(self, rows: Ints, span_s: tuple[float, float]) -> Ints:
        """Return those of the rows that lie wholly in a span, or have no times."""
        start_s, end_s = self._times_s[rows].T
        return rows[~((start_s < span_s[0] - TOUCHING_S) | (end_s > span_s[1] + TOUCHING_S))]

    def after(self, rows: Ints, reach_s: float, epochs: int) -> Ints:
        """Return the rows, and those that follow them by up to so many seconds and epochs."""
        every = [rows]
        for row in rows:
            start_s, end_s = self._times_s[row]
            who = self._table["participant"].iloc[row], self._table["session"].iloc[row]
            until_s = end_s + reach_s + epochs * (end_s - start_s)
            every.append(self._meeting(self._named(*who, ""), [(start_s, until_s)]))
        return np.unique(np.concatenate(every))

    def _named(self, participant: str, session: str, activity: str) -> Ints:
        rows = np.arange(len(self._table))
        if participant:
            rows = self._by_person.get(participant.casefold(), rows[:0])
        for column, name in (("session", session), ("activity", activity)):
            if name:
                rows = rows[self._labels[column][rows] == name.casefold()]
        return rows

    def _meeting(self, rows: Ints, spans_s: object) -> Ints:
        start_s, end_s = self._times_s[rows].T[:, :, None]
        first_s, last_s = np.array(spans_s).T
        return rows[((start_s < last_s - TOUCHING_S) & (end_s > first_s + TOUCHING_S)).any(axis=1)]

    @cached_property
    def _by_person(self) -> dict[str, Ints]:
        names = _casefolded(self._table["participant"])
        return dict(self._table.groupby(names).indices)

    @cached_property
    def _labels(self) -> dict[str, np.ndarray]:
        labels = self._table.reindex(columns=["session", "activity"])
        return {str(name): _casefolded(cells) for name, cells in labels.items()}

    @cached_property
    def _times_s(self) -> np.ndarray:
        return self._table.reindex(columns=["start_s", "end_s"]).to_numpy(float)
