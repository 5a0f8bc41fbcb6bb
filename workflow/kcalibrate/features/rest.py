"""A person's resting expenditure: supplied, measured or predicted."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.features.context import Person
from kcalibrate.features.person import Recorded
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.resting import henry_kj_min, mifflin_kj_min, one_met_kj_min
from kcalibrate.quantities.routes import routes_to
from kcalibrate.record.of_data import RestPredicted
from kcalibrate.record.steps import RestTaken
from kcalibrate.windows.epochs import window
from kcalibrate.windows.groups import among

RMR = "rmr_kj_min"
_LOWEST_HR_S = 30
PREDICTIONS: dict[str, tuple[str, Callable[[Person, float], float]]] = {
    "henry": (
        "Henry 2005",
        lambda p, _: henry_kj_min(*map(p.trait, ("mass_kg", "age_y", "male"))),
    ),
    "mifflin": (
        "Mifflin 1990",
        lambda p, _: mifflin_kj_min(*map(p.trait, ("mass_kg", "height_cm", "age_y", "male"))),
    ),
    "met": ("1 MET", lambda p, rq: one_met_kj_min(p.trait("mass_kg"), rq)),
}


def add_rest(recorded: Recorded) -> None:
    methods = recorded.settings.rest.method
    recorded.derive_by_first(
        RMR, "resting expenditure", "rest", methods, lambda m: _rest_by_method(m, recorded)
    )


def supplied_rest(person: Person) -> float:
    """Return the resting expenditure in kJ/min, from whichever unit the person has it in."""
    low, high = QUANTITIES[RMR].possible
    for route in routes_to(RMR):
        given = person.traits.get(route.source)
        if isinstance(given, float) and not np.isnan(given):
            value = given
            for step in route.steps:
                value = step.apply(value, person.trait)
            if not low <= value <= high:
                raise UnsupportedError(f"no body has an {route.source} of {given:g}")
            return value
    return person.trait(RMR)


def predicted_note(method: str) -> RestPredicted:
    return RestPredicted(PREDICTIONS[method][0])


def _rest_by_method(method: str, recorded: Recorded) -> float:
    if method == "supplied":
        return supplied_rest(recorded.person)
    if method in PREDICTIONS:
        value = PREDICTIONS[method][1](recorded.person, recorded.settings.energy.rq)
        recorded.notes.append(predicted_note(method))
        return value
    is_lowest = method == "lowest"
    bouts = _resting_bouts(recorded, "ee_kj_min", recorded.settings.criterion, lowest=is_lowest)
    bouts = [min(bouts, key=lambda bout: bout.value)] if is_lowest else bouts
    recorded.notes.extend(bout.place for bout in bouts)
    return bouts[0].value if is_lowest else _mean(bouts)


def at_rest(recorded: Recorded, feature: str, device_of: str) -> float:
    """Return a feature's mean over the resting bouts' windows."""
    return _mean(_resting_bouts(recorded, feature, device_of, lowest=False))


class _Resting(NamedTuple):
    value: float
    length_s: float
    place: RestTaken


def _mean(bouts: list[_Resting]) -> float:
    return float(np.average([b.value for b in bouts], weights=[b.length_s for b in bouts]))


def _resting_bouts(
    recorded: Recorded, feature: str, device_of: str, *, lowest: bool
) -> list[_Resting]:
    """Return a feature's mean in each resting bout's window, or its lowest rolling mean there."""
    rest = recorded.settings.rest
    bouts = recorded.bouts[among(recorded.bouts, rest.activities)]
    why = f"no bout is of the activities {listing(rest.activities)}"
    measured = []
    for bout in bouts.itertuples():
        source = recorded.preferred_supplier(bout.session, feature, device_of)
        try:
            if source is None:
                raise UnsupportedError(f"no recording of the rest gives {feature}")
            start_s, end_s = window(rest, bout.start_s, bout.end_s)
            length_s = rest.lowest_s if lowest else end_s - start_s
            if not 0 < length_s <= end_s - start_s + 1e-6:
                raise UnsupportedError(f"the rest lasts only {end_s - start_s:g} s")
        except UnsupportedError as fault:
            why = str(fault)
            continue
        starts_s = np.arange(start_s, end_s - length_s + 1e-3)  # moved on second by second
        context = recorded.context(bout.session, source, starts_s, starts_s + length_s)
        values, reasons = recorded.measure(source, context)
        if np.isnan(values).all():
            why = f"at rest, {reasons[0]}"
        else:
            place = RestTaken(session=bout.session).during(bout.start_s, bout.end_s, bout.activity)
            measured.append(_Resting(float(np.nanmin(values)), length_s, place))
    if not measured:
        raise UnsupportedError(why)
    return measured


def add_resting_heart_rate(recorded: Recorded, device_of: str) -> None:
    """Derive resting heart rate: the participants sheet's, or else the lowest 30 s of any bout."""
    given = recorded.person.traits.get("rest_hr_bpm")
    if isinstance(given, float) and not np.isnan(given):
        recorded.derive({"rest_hr_bpm": given})
        return
    means = [np.nan]
    for bout in recorded.bouts.itertuples():
        starts_s = np.arange(bout.start_s, bout.end_s - _LOWEST_HR_S + 1e-3, _LOWEST_HR_S)
        if not len(starts_s):
            continue
        if source := recorded.preferred_supplier(bout.session, "hr_bpm", device_of):
            context = recorded.context(bout.session, source, starts_s, starts_s + _LOWEST_HR_S)
            means += list(recorded.measure(source, context)[0])
    recorded.derive({"rest_hr_bpm": float(np.fmin.reduce(means))})
