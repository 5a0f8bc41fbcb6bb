"""One workbook of three watches at two visits, with one slip of the decimal point."""

import numpy as np

from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.quantities.weir import weir_kj_min
from kcalibrate.simulate.practice.workbooks import Worksheet, lab_book, people_sheet
from kcalibrate.simulate.protocol import WATCH_PROTOCOL, Protocol, Stage, read_protocol
from kcalibrate.simulate.vendor_files import Cell
from kcalibrate.simulate.watch_study import SESSIONS, WatchVisit, wearers

_SEED, _STEADY_S = 1, 180
_DEVICES = {"cart": "Cart", "watch_a": "Watch A", "watch_b": "Watch B", "watch_c": "Watch C"}
_TITLE = "Energy expenditure (kcal/min)"
_MISTYPED = ("SIM003", "visit1", "walking")  # the cart's value there is ten times too large


def files() -> dict[str, bytes]:
    protocol = read_protocol(WATCH_PROTOCOL)
    people = {}
    rows: dict[str, list[list[Cell]]] = {session: [] for session in SESSIONS}
    for name, wearer, visits in wearers(protocol, protocol.participants, _SEED):
        people[name] = wearer.person
        for worn in visits:
            rows[worn.session].append(_row(name, worn, protocol))
    sheets = {session: _under_a_header(rows[session], protocol) for session in SESSIONS}
    return {"Watches.xlsx": lab_book(sheets | {"People": people_sheet(people)})}


def _row(name: str, worn: WatchVisit, protocol: Protocol) -> list[Cell]:
    row: list[Cell] = [name]
    for stage in protocol.stages:
        kcal_min = _steady_state(worn, stage)
        if (name, worn.session, stage.activity) == _MISTYPED:
            kcal_min["cart"] = 10 * round(kcal_min["cart"], 2)
        values = (kcal_min.get(device, np.nan) for device in _DEVICES)
        row += [None if np.isnan(value) else round(value, 2) for value in values]
    return row


def _steady_state(worn: WatchVisit, stage: Stage) -> dict[str, float]:
    """Return each device's steady state in kcal/min, or nothing if the stage was not finished."""
    bouts = worn.visit.truth.set_index("activity")
    if stage.activity not in bouts.index:
        return {}
    start_s, end_s = bouts.loc[stage.activity, ["start_s", "end_s"]]
    if end_s - start_s < stage.duration_s:
        return {}
    breaths = worn.visit.breaths
    gases = breaths[breaths["time"].between(end_s - _STEADY_S, end_s)].mean()
    minutes = worn.watches.iloc[int(end_s - _STEADY_S) // 60 : int(end_s) // 60]
    cart_kcal_min = weir_kj_min(gases["vo2"], gases["vco2"]) / KJ_PER_KCAL
    return {"cart": cart_kcal_min, **minutes.mean(skipna=False)}


def _under_a_header(rows: list[list[Cell]], protocol: Protocol) -> Worksheet:
    """Return the rows as a worksheet, with each activity's name merged over the columns of its devices."""
    activities: list[Cell] = [None]
    devices: list[Cell] = ["ID"]
    merged = []
    for stage in protocol.stages:
        merged.append((1, len(devices), len(devices) + len(_DEVICES) - 1))
        activities += [stage.activity.capitalize(), *[None] * (len(_DEVICES) - 1)]
        devices += _DEVICES.values()
    return Worksheet([[_TITLE], activities, devices, *rows], header_rows=3, merged=merged)
