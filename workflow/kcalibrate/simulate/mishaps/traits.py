"""Slips in the participants sheet."""

from dataclasses import replace

from kcalibrate.quantities.resting import henry_kj_min
from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.simulate.mishaps.subject import Planted, Subject
from kcalibrate.simulate.sheets import FIRST_VISIT

_LB_PER_KG, _CM_PER_INCH = 2.20462, 2.54


def all_masses_in_lb(anyone: Subject) -> Planted:
    for subject in _everyone(anyone):
        mass_in_lb(subject)
    return Planted("Every mass_kg was typed in pounds.")


def all_heights_in_inches(anyone: Subject) -> Planted:
    for subject in _everyone(anyone):
        height_in_inches(subject)
    return Planted("Every height_cm was typed in inches.")


def mass_in_lb(subject: Subject) -> Planted:
    return _mistyped(
        subject, "mass_kg", round(subject.trait("mass_kg") * _LB_PER_KG, 1), "in pounds"
    )


def height_in_inches(subject: Subject) -> Planted:
    inches = round(subject.trait("height_cm") / _CM_PER_INCH, 1)
    return _mistyped(subject, "height_cm", inches, "in inches")


def height_in_metres(subject: Subject) -> Planted:
    return _mistyped(subject, "height_cm", round(subject.trait("height_cm") / 100, 2), "in metres")


def mass_height_swapped(subject: Subject) -> Planted:
    mass_kg, height_cm = subject.trait("mass_kg"), subject.trait("height_cm")
    subject.set_trait("mass_kg", height_cm)
    subject.set_trait("height_cm", mass_kg)
    return Planted(f"{mass_kg:g} kg and {height_cm:g} cm were typed in each other's column.")


def mass_decimal_slip(subject: Subject) -> Planted:
    return _mistyped(subject, "mass_kg", 10 * subject.trait("mass_kg"), "without its decimal point")


def mass_missing_code(subject: Subject) -> Planted:
    return _mistyped(subject, "mass_kg", 999, "as unknown")


def age_zero(subject: Subject) -> Planted:
    return _mistyped(subject, "age_y", 0, "as unknown")


def age_in_months(subject: Subject) -> Planted:
    months = 12 * subject.trait("age_y") + int(subject.rng.integers(12))
    return _mistyped(subject, "age_y", months, "in months")


def age_is_birth_year(subject: Subject) -> Planted:
    year = FIRST_VISIT.year - subject.trait("age_y")
    return _mistyped(subject, "age_y", year, "as the year of birth")


def rest_in_kcal_day(subject: Subject) -> Planted:
    return _mistyped(subject, "rmr_kj_min", round(1440 * _rest_kcal_min(subject)), "in kcal/day")


def rest_in_kcal_min(subject: Subject) -> Planted:
    return _mistyped(subject, "rmr_kj_min", round(_rest_kcal_min(subject), 2), "in kcal/min")


def _rest_kcal_min(subject: Subject) -> float:
    male = subject.rows("participants")["sex"].iloc[0] == "M"
    return henry_kj_min(subject.trait("mass_kg"), subject.trait("age_y"), male) / KJ_PER_KCAL


def _mistyped(subject: Subject, column: str, value: float, how: str) -> Planted:
    subject.set_trait(column, value)
    return Planted(f"{column} was typed {how}: {value:g}.")


def _everyone(anyone: Subject) -> list[Subject]:
    names = anyone.cohort.sheets["participants"]["participant"]
    return [replace(anyone, name=name) for name in names]
