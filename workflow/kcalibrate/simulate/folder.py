"""A cohort that does a protocol's stages in one visit, as an ordinary cohort folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from kcalibrate.simulate.person import people
from kcalibrate.simulate.protocol import Protocol
from kcalibrate.simulate.sheets import AXES, FIRST_VISIT, GASES, SECONDS, Session, Sheets
from kcalibrate.simulate.visit import simulate_visit


def write_cohort(folder: Path, protocol: Protocol, count: int, seed: int) -> None:
    """Write a simulated cohort, and what was planted to planted_people.csv and planted_bouts.csv."""
    sheets = Sheets(folder, seed, _layouts(protocol))
    for number, (name, person, rng) in enumerate(people(protocol, count, seed)):
        visit = simulate_visit(rng, person, protocol)
        lab = Session(sheets, name, "lab", FIRST_VISIT + pd.Timedelta(days=number))
        clock = lab.began + pd.to_timedelta(visit.vitals.index, unit="s")
        sheets.person(name, person, {})
        lab.record("strap", "acceleration", visit.acceleration)
        lab.record("strap", "vitals", visit.vitals.assign(clock=clock.astype(str)))
        lab.record("cart", "breaths", visit.breaths)
        for bout in visit.truth.to_dict("records"):
            lab.bout(bout["activity"], bout["start_s"], bout["end_s"])
            sheets.rows["planted_bouts"].append({"participant": name} | bout)
    sheets.write()


def _layouts(protocol: Protocol) -> dict[str, Any]:
    breathing = {"breathing_rate": "breathing"}
    return {
        "acceleration": {"rate_hz": protocol.rate_hz, "channels": AXES},
        "vitals": {"time": "clock", "channels": {"hr": "hr"} | breathing},
        "breaths": {
            "time": SECONDS,
            "channels": {**GASES, **(breathing if protocol.cart_gives_breathing else {})},
        },
    }
