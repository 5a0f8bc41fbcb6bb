"""People who wear three watches at two visits, a week apart, as an ordinary cohort folder."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from kcalibrate.simulate.person import Person, people
from kcalibrate.simulate.protocol import Protocol
from kcalibrate.simulate.sheets import FIRST_VISIT, GASES, SECONDS, Session, Sheets
from kcalibrate.simulate.visit import Visit, simulate_visit, with_gases_scaled
from kcalibrate.simulate.watches import ARM_SWING_SD, Wearer, watch_minutes

SESSIONS = ("visit1", "visit2")
_CART_GAIN_SD = 0.02  # from one day's calibration to the next
_UNSYNCED_EVERY, _FIRST_UNSYNCED = 12, 6  # the people of whom watch_c loses a whole visit
_LAYOUTS = {
    "breaths": {"time": SECONDS, "channels": GASES},
    **{
        watch: {"time": "clock", "channels": {"ee": {"column": "kcal_min", "unit": "kcal/min"}}}
        for watch in ("watch_a", "watch_b", "watch_c")
    },
}


@dataclass(frozen=True)
class WatchVisit:
    session: str
    began: pd.Timestamp
    visit: Visit
    watches: pd.DataFrame  # kcal/min by the minute; a watch that lost the visit has no column


def wearers(
    protocol: Protocol, count: int, seed: int
) -> Iterator[tuple[str, Wearer, list[WatchVisit]]]:
    for number, (name, person, rng) in enumerate(people(protocol, count, seed)):
        wearer = Wearer(person, arm_swing=rng.lognormal(0, ARM_SWING_SD))
        visits = []
        for week, session in enumerate(SESSIONS):
            visit = simulate_visit(rng, _on_the_day(rng, person), protocol)
            visit = with_gases_scaled(visit, rng.lognormal(0, _CART_GAIN_SD))
            began = FIRST_VISIT + pd.Timedelta(days=number + 7 * week)
            visits.append(WatchVisit(session, began, visit, watch_minutes(rng, wearer, visit.body)))
        if number % _UNSYNCED_EVERY == _FIRST_UNSYNCED:
            del visits[rng.integers(len(visits))].watches["watch_c"]
        yield name, wearer, visits


def write_cohort(folder: Path, protocol: Protocol, count: int, seed: int) -> None:
    """Write a simulated cohort, and what was planted to planted_people.csv and planted_bouts.csv."""
    sheets = Sheets(folder, seed, _LAYOUTS)
    for name, wearer, visits in wearers(protocol, count, seed):
        sheets.person(name, wearer.person, {"arm_swing": wearer.arm_swing})
        for visit in visits:
            _record_visit(Session(sheets, name, visit.session, visit.began), visit)
    sheets.write()


def _record_visit(session: Session, worn: WatchVisit) -> None:
    session.record("cart", "breaths", worn.visit.breaths[["time", *GASES]])
    clock = (worn.began + pd.to_timedelta(worn.watches.index, unit="min")).astype(str)
    for watch, kcal_min in worn.watches.items():
        session.record(watch, watch, pd.DataFrame({"clock": clock, "kcal_min": kcal_min}))
    for bout in worn.visit.truth.to_dict("records"):
        session.bout(bout["activity"], bout["start_s"], bout["end_s"])
        session.add_row("planted_bouts", **bout)


def _on_the_day(rng: np.random.Generator, person: Person) -> Person:
    """Return the person as on one day: sleep, meals and the weather move them a little from the usual."""
    return replace(
        person,
        rest_vo2=person.rest_vo2 * rng.lognormal(0, 0.04),
        economy=person.economy + rng.normal(0, 0.3),
        rest_hr_bpm=person.rest_hr_bpm + rng.normal(0, 3),
        hr_per_vo2=person.hr_per_vo2 * rng.lognormal(0, 0.04),
    )
