"""The cells that a flag or a decision selects, and the candidates without them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Ints
from kcalibrate.base.names import matches
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.quantities.columns import base_name, split_lag, split_tau
from kcalibrate.quantities.conversion import REST
from kcalibrate.record.decisions import Decision
from kcalibrate.record.exclusions import Reason
from kcalibrate.record.flags import Flag
from kcalibrate.record.places import Places
from kcalibrate.record.steps import RestTaken
from kcalibrate.windows.epochs import KEYS

_FORGOTTEN_AFTER = 12  # time constants; even a date in place of a number has faded by then


class Cells(NamedTuple):
    """The positions of some rows, by column."""

    of_epochs: dict[str, Ints]
    of_people: dict[str, Ints]


class CellFinder:
    def __init__(self, candidates: Candidates, settings: TableSettings) -> None:
        self._candidates, self._settings = candidates, settings
        self._epochs = Places(candidates.epochs, candidates.lines)
        self._people = Places(candidates.participants[["participant"]])
        self.columns = cache(self._columns)
        self._is_filled = cache(lambda name: candidates.epochs[name].notna().to_numpy())

    def selected_by(self, decision: Decision) -> Cells:
        """Return the cells that a decision excludes.

        An epoch that only reaches into a stretch keeps what its other samples gave.
        """
        rows, names = self._epochs.selected_by(decision), tuple(filter(None, [decision.column]))
        inside = self._epochs.within(rows, decision.span_s)
        of_epochs = {
            column: np.union1d(inside, rows[~self._is_filled(column)[rows]])
            for column in self.columns(decision.device, names)
        }
        people = self._people.selected_by(decision) if decision.is_of_people else rows[:0]
        return Cells(of_epochs, self._traits(names, people))

    def flagged_by(self, flag: Flag) -> Cells:
        """Return the cells with a value that a flag is about, and all that follow from those."""
        cells = Cells({}, {})
        for part in (flag, *self._spoilt_traits(flag)):
            rows = self._epochs.flagged_by(part)
            for column in self.columns(part.device, part.columns):
                reached = self._with_aftermath(rows, column) if part.spans_s else rows
                found = reached[self._is_filled(column)[reached]]
                cells.of_epochs[column] = np.union1d(found, cells.of_epochs.get(column, rows[:0]))
            if not (part.session or part.activity or part.lines or part.spans_s):
                cells.of_people.update(self._traits(part.columns, self._people.flagged_by(part)))
        return Cells(*({n: at for n, at in part.items() if len(at)} for part in cells))

    def _columns(self, device: str, names: tuple[str, ...]) -> list[str]:
        columns = self._candidates.epochs.columns.difference(KEYS, sort=False)
        return self._candidates.lineage.resting_on(device, names, columns)

    def _traits(self, names: Collection[str], rows: Ints) -> dict[str, Ints]:
        people = self._candidates.participants
        traits = self._candidates.lineage.resting_on("", names, people.columns[1:]) if names else []
        return {name: rows[people[name].iloc[rows].notna().to_numpy()] for name in traits}

    def _with_aftermath(self, rows: Ints, column: str) -> Ints:
        """Return the rows, and the later ones in which a lagged column still holds their values."""
        prompt, epochs = split_lag(column)
        tau_s = split_tau(prompt)[1] or 0
        return (
            self._epochs.after(rows, _FORGOTTEN_AFTER * tau_s, epochs) if epochs or tau_s else rows
        )

    def _spoilt_traits(self, flag: Flag) -> Iterator[Flag]:
        """Yield flags on the person's resting values, where they came from what is flagged."""
        if not flag.participant:
            return
        whole = Flag(flag.check, flag.text, participant=flag.participant)
        columns, epochs = self.columns(flag.device, flag.columns), self._candidates.epochs
        if REST not in flag.columns and set(columns) & set(self._settings.criteria):
            by_bout = replace(flag, lines=(), start_s=None) if flag.lines else flag
            if len(self._resting_bouts.flagged_by(by_bout)):
                yield whole.about(REST)
        for name in (name for name in columns if base_name(name) == "hr_above_rest_bpm"):
            if (epochs[name].iloc[self._epochs.flagged_by(flag)] <= 0).any():
                yield whole.about("rest_hr_bpm")
        sleep, people = self._settings.sleep, self._candidates.participants
        methods = people.reindex(columns=["shr_method"]).iloc[self._people.flagged_by(whole), 0]
        is_of_nights = sleep and matches(flag.session, sleep.sessions) and not flag.spans_s
        if is_of_nights and "hras_bpm" in map(base_name, columns) and (methods == "days").any():
            yield whole.about("shr_bpm")

    @cached_property
    def _resting_bouts(self) -> Places:
        bouts = self._candidates.inputs.record.table(RestTaken)
        return Places(bouts.fillna({"start_s": -np.inf, "end_s": np.inf}))


def without(candidates: Candidates, selections: Iterable[tuple[Cells, Reason]]) -> Candidates:
    """Return the candidates with these cells empty. Each has the first reason that selects it."""
    epochs, people = (it.copy(deep=False) for it in (candidates.epochs, candidates.participants))
    whys: dict[str, dict[int, Reason]] = {}
    traits: dict[str, list[int]] = {}
    for cells, reason in reversed(list(selections)):
        for name, rows in cells.of_epochs.items():
            whys.setdefault(name, {}).update(dict.fromkeys(rows.tolist(), reason))
        for name, rows in cells.of_people.items():
            traits.setdefault(name, []).extend(rows)
    reasons = dict(candidates.reasons)
    for name, by_row in whys.items():
        epochs[name] = epochs[name].mask(epochs.index.isin(by_row))
        earlier = reasons.get(name, pd.Series()).astype(object)
        reasons[name] = pd.concat(
            [earlier[~earlier.index.isin(by_row)], pd.Series(by_row, dtype=object)]
        )
    for name, positions in traits.items():
        people[name] = people[name].mask(people.index.isin(positions))
    return replace(candidates, epochs=epochs, participants=people, reasons=reasons)
