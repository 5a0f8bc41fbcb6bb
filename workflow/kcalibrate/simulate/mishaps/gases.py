"""Faults of the mask and of the cart's analysers."""

from functools import partial

import numpy as np

from kcalibrate.base.arrays import Mask
from kcalibrate.simulate.mishaps.recording import Recording
from kcalibrate.simulate.mishaps.subject import Planted, Subject, columns_swapped, during, saved
from kcalibrate.simulate.sheets import GASES

_LEAK, _SLIGHT_LEAK = (0.45, 0.6), (0.15, 0.3)  # the share of each breath that misses the flowmeter


def vo2_frozen(subject: Subject) -> Planted:
    cart = subject.in_visit("vo2")
    rows = subject.stretch(cart)
    cart.freeze(["vo2"], rows)
    return saved(cart, f"VO2 holds one value {during(cart, rows)}.")


def mask_leak_in_bouts(subject: Subject) -> Planted:
    cart, lost = subject.in_visit("vco2"), subject.rng.uniform(*_LEAK)
    hardest = subject.bouts_by_effort(at_least=3).tail(2)
    for bout in hardest.itertuples():
        cart.scale(GASES, cart.between(bout.start_s, bout.end_s), 1 - lost)
    return saved(cart, f"The mask loses {lost:.0%} in {' and '.join(hardest['activity'])}.")


def mask_leak_throughout(subject: Subject, leak: tuple[float, float] = _LEAK) -> Planted:
    cart, lost = subject.in_visit("vco2"), subject.rng.uniform(*leak)
    cart.scale(GASES, slice(None), 1 - lost)
    return saved(cart, f"The mask loses {lost:.0%} in the whole visit.")


mask_leak_slight = partial(mask_leak_throughout, leak=_SLIGHT_LEAK)


def mask_off(subject: Subject) -> Planted:
    cart = subject.in_visit("vco2")
    rows = subject.stretch(cart, 300)
    _near_zero(subject, cart, list(GASES), rows)
    return saved(cart, f"The mask is off {during(cart, rows)}.")


def gases_swapped(subject: Subject) -> Planted:
    return columns_swapped(subject.in_visit("vco2"), "vo2", "vco2", "VO2 and VCO2")


def co2_analyser_dies(subject: Subject) -> Planted:
    cart = subject.in_visit("vco2")
    rows = subject.from_mid_visit(cart)
    _near_zero(subject, cart, ["vco2"], rows)
    return saved(cart, f"VCO2 is near zero {during(cart, rows)}.")


def _near_zero(subject: Subject, cart: Recording, gases: list[str], rows: Mask) -> None:
    for gas in gases:
        cart.put(gas, rows, subject.rng.uniform(2, 30, rows.sum()))


def _drifting(subject: Subject, gas: str, sign: int, size: tuple[float, float]) -> Planted:
    final_error, cart = sign * subject.rng.uniform(*size), subject.in_visit(gas)
    cart.scale([gas], slice(None), 1 + final_error * cart.time_s / cart.time_s[-1])
    return saved(cart, f"{gas.upper()} drifts evenly to an error of {final_error:+.0%}.")


def _with_missing_code(subject: Subject, code: int) -> Planted:
    cart = subject.in_visit("vco2")
    rows = subject.rng.permutation(np.arange(len(cart.table)) % 50 == 0)
    for gas in GASES:
        cart.put(gas, rows, code)
    return saved(cart, f"{rows.sum()} scattered breaths have {code} for both gases.")


o2_analyser_drifts = partial(_drifting, gas="vo2", sign=1, size=(0.2, 0.35))
co2_analyser_drifts = partial(_drifting, gas="vco2", sign=-1, size=(0.25, 0.4))
vo2_missing_code = partial(_with_missing_code, code=9999)
vo2_negative_code = partial(_with_missing_code, code=-999)
vo2_in_litres = partial(
    Subject.in_another_unit, channels=list(GASES), factor=0.001, what="VO2 and VCO2 are in L/min."
)
