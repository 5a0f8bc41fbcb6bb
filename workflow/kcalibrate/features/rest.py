"""A person's resting expenditure: supplied, measured or predicted."""

from collections.abc import Callable

import numpy as np

from kcalibrate.base.errors import UnsupportedError, listing
from kcalibrate.base.findings import Note
from kcalibrate.features.context import Person
from kcalibrate.features.person import Recorded
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.quantities.resting import henry_kj_min, mifflin_kj_min, one_met_kj_min
from kcalibrate.quantities.routes import routes_to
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


def predicted_note(method: str) -> Note:
    text = f"Predicted as {PREDICTIONS[method][0]}, not measured; participants.csv says for whom."
    return Note("caution", "Resting expenditure", text)


def _rest_by_method(method: str, recorded: Recorded) -> float:
    if method == "supplied":
        return supplied_rest(recorded.person)
    if method in PREDICTIONS:
        value = PREDICTIONS[method][1](recorded.person, recorded.settings.energy.rq)
        recorded.notes.append(predicted_note(method))
        return value
    return at_rest(recorded, "ee_kj_min", recorded.settings.criterion, lowest=method == "lowest")


def at_rest(recorded: Recorded, feature: str, device_of: str, *, lowest: bool = False) -> float:
    """A feature's mean over the resting bouts' windows, or its lowest rolling mean in them."""
    rest = recorded.settings.rest
    bouts = recorded.bouts[among(recorded.bouts, rest.activities)]
    why = f"no bout is of the activities {listing(rest.activities)}"
    means, lengths_s = [], []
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
            means.append(np.nanmin(values))
            lengths_s.append(length_s)
    if not means:
        raise UnsupportedError(why)
    return float(min(means) if lowest else np.average(means, weights=lengths_s))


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
