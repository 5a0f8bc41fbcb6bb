"""The person whom a mishap befalls: their rows, their recordings, and the parts of their visit."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.simulate.mishaps.edits import EditedCohort
from kcalibrate.simulate.mishaps.recording import Recording


@dataclass(frozen=True)
class Planted:
    what: str  # a sentence
    session: str = ""
    device: str = ""
    other_participant: str = ""


def saved(recording: Recording, what: str) -> Planted:
    recording.save()
    return Planted(what, recording.session, recording.device)


def columns_swapped(recording: Recording, one: str, other: str, both_in_words: str) -> Planted:
    if other not in recording.columns:
        raise UnsupportedError(f"{both_in_words} in one file")
    columns = [recording.columns[one], recording.columns[other]]
    recording.table[columns] = recording.table[columns[::-1]].to_numpy()
    both = both_in_words[0].upper() + both_in_words[1:]
    return saved(recording, f"{both} are in each other's column.")


def during(recording: Recording, rows: Mask) -> str:
    first_s, last_s = recording.time_s[rows][[0, -1]]
    return f"from {first_s:.0f} to {last_s:.0f} s of the file"


@dataclass(frozen=True)
class Subject:
    cohort: EditedCohort
    name: str
    rng: np.random.Generator
    others: Sequence[str]  # the other people who have no mishap yet

    def rows(self, sheet: str) -> pd.DataFrame:
        """Return a copy of this person's rows of a sheet, with the sheet's index."""
        table = self.cohort.sheets.get(sheet, pd.DataFrame(columns=["participant"]))
        return table[table["participant"] == self.name].copy()

    def trait(self, column: str) -> float:
        return float(self.rows("participants")[column].iloc[0])

    def set_trait(self, column: str, value: float) -> None:
        people = self.cohort.sheets["participants"]
        people[column] = people.get(column, "")
        people.loc[people["participant"] == self.name, column] = f"{value:g}"

    def retype(self, sheet: str, rows: pd.DataFrame, what: str) -> Planted:
        """Put changed `rows` back into their sheet."""
        self.cohort.sheets[sheet].update(rows)
        return Planted(what, rows["session"].iloc[0] if sheet == "bouts" else "")

    def recordings(self) -> list[Recording]:
        return [Recording(self.cohort, row) for row in self.rows("recordings").index]

    def bouts(self, at_least: int = 1) -> pd.DataFrame:
        """Return the bouts of this person's visit, which is the session that has the most."""
        bouts = self.rows("bouts")
        if len(bouts):
            bouts = bouts[bouts["session"] == bouts["session"].mode().iloc[0]]
        if len(bouts) < at_least:
            raise UnsupportedError(f"a visit with {at_least} or more bouts")
        return bouts

    def bouts_by_effort(self, at_least: int = 1) -> pd.DataFrame:
        """Return the bouts from lowest mean VO2 to highest, with `start_s` and `end_s` in the cart's file."""
        bouts, cart = self.bouts(at_least), self.in_visit("vo2")
        bouts = bouts.assign(start_s=cart.seconds(bouts["start"]), end_s=cart.seconds(bouts["end"]))
        vo2 = pd.Series(cart.values("vo2"))
        means = [vo2[cart.between(bout.start_s, bout.end_s)].mean() for bout in bouts.itertuples()]
        return bouts.iloc[np.argsort(means)]

    def in_visit(self, *channels: str) -> Recording:
        """The visit's recording of any of these channels."""
        session = self.bouts()["session"].iloc[0]
        return self._recording({session}, channels, "a visit")

    def in_days(self, *channels: str) -> Recording:
        """Return the recording of any of these channels in a session without bouts."""
        sessions = set(self.rows("recordings")["session"]) - set(
            self.rows("bouts").get("session", [])
        )
        return self._recording(sessions, channels, "a daily record")

    def in_another_unit(self, channels: Sequence[str], factor: float, what: str) -> Planted:
        recording = self.in_visit(channels[0])
        recording.change_unit(channels, factor)
        return saved(recording, what)

    def stretch(self, recording: Recording, length_s: float | None = None) -> Mask:
        """Return the rows of a stretch that starts about mid-visit, and by default lasts a third of it."""
        first_s, last_s = self._visit_s(recording)
        start_s = first_s + self.rng.uniform(0.5, 0.6) * (last_s - first_s)
        rows = recording.between(start_s, start_s + (length_s or (last_s - first_s) / 3))
        if rows.sum() < 2:
            raise UnsupportedError("a longer visit")
        return rows

    def from_mid_visit(self, recording: Recording) -> Mask:
        return np.maximum.accumulate(self.stretch(recording))

    def partner(self, find: Callable[["Subject"], object]) -> "Subject":
        """The next person without a mishap for whom `find` succeeds."""
        for name in self.others:
            with suppress(UnsupportedError):
                other = replace(self, name=name)
                find(other)
                return other
        raise UnsupportedError("a second person with the same kind of record")

    def _visit_s(self, recording: Recording) -> tuple[float, float]:
        bouts = self.bouts()
        return recording.seconds(bouts["start"]).min(), recording.seconds(bouts["end"]).max()

    def _recording(self, sessions: set[str], channels: Sequence[str], kind: str) -> Recording:
        for recording in self.recordings():
            if recording.session in sessions and set(channels) & set(recording.columns):
                return recording
        raise UnsupportedError(f"{kind} with the channel {' or '.join(channels)}")
