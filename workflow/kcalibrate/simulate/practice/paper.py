"""A folder of a cart's, an accelerometer's and a strap's files, in which one mask leaked."""

from datetime import datetime
from pathlib import Path

from kcalibrate.simulate.person import Person, people
from kcalibrate.simulate.practice.lab import TIMES_HEADER, bout_times, cart_export, visit_start
from kcalibrate.simulate.practice.workbooks import Worksheet, lab_book, people_sheet
from kcalibrate.simulate.protocol import read_protocol
from kcalibrate.simulate.vendor_files import gt3x_info, gt3x_log, polar_hrm, zipped
from kcalibrate.simulate.visit import REPORT_EVERY_S, Visit, simulate_visit, with_gases_scaled

_SEED = 1
_LEAKING, _SHARE_KEPT = "SIM005", 0.5


def files() -> dict[str, bytes]:
    protocol = read_protocol(Path(__file__).with_name("paper.yaml"))
    contents, persons, times = {}, {}, [TIMES_HEADER]
    for number, (name, person, rng) in enumerate(people(protocol, protocol.participants, _SEED)):
        visit, began = simulate_visit(rng, person, protocol), visit_start(number)
        if name == _LEAKING:
            visit = with_gases_scaled(visit, _SHARE_KEPT)
        contents[f"{name}_cart.xlsx"] = cart_export(name, person, visit, began)
        contents[f"{name}_chest.gt3x"] = _actigraph(name, visit, int(protocol.rate_hz), began)
        contents[f"{name}_polar.hrm"] = _polar(person, visit, began)
        persons[name] = person
        times += bout_times(name, visit, began)
    sheets = {"People": people_sheet(persons, sexes=(2, 1)), "Times": Worksheet(times)}
    return {"Lab book.xlsx": lab_book(sheets)} | contents


def _actigraph(name: str, visit: Visit, rate_hz: int, began: datetime) -> bytes:
    log = gt3x_log(visit.acceleration.to_numpy() / 1000, rate_hz, began)
    return zipped({"log.bin": b"".join(log), "info.txt": gt3x_info(name, rate_hz, began)})


def _polar(person: Person, visit: Visit, began: datetime) -> bytes:
    hr_bpm = visit.vitals["hr"].fillna(0).round().astype(int)
    return polar_hrm(hr_bpm, REPORT_EVERY_S, began, "Simulated", round(person.mass_kg))
