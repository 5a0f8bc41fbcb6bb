"""Slips in the participants sheet."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kcalibrate.quantities.resting import henry_kj_min
from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.simulate.mishaps.subject import Planted, Subject
from kcalibrate.simulate.sheets import FIRST_VISIT

_LB_PER_KG, _CM_PER_INCH = 2.20462, 2.54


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


def age_in_months(subject: Subject) -> Planted:
    months = 12 * subject.trait("age_y") + int(subject.rng.integers(12))
    return _mistyped(subject, "age_y", months, "in months")


def age_is_birth_year(subject: Subject) -> Planted:
    year = FIRST_VISIT.year - subject.trait("age_y")
    return _mistyped(subject, "age_y", year, "as the year of birth")


def _rest_in_kcal(subject: Subject, minutes: int, decimals: int, how: str) -> Planted:
    male = subject.rows("participants")["sex"].iloc[0] == "M"
    kcal_min = henry_kj_min(subject.trait("mass_kg"), subject.trait("age_y"), male) / KJ_PER_KCAL
    return _mistyped(subject, "rmr_kj_min", round(minutes * kcal_min, decimals), how)


def _mistyped(subject: Subject, column: str, value: float, how: str) -> Planted:
    subject.set_trait(column, value)
    return Planted(f"{column} was typed {how}: {value:g}.")


def _in_everyone(anyone: Subject, mishap: Callable[[Subject], Planted], what: str) -> Planted:
    for name in anyone.cohort.sheets["participants"]["participant"]:
        mishap(replace(anyone, name=name))
    return Planted(what)


mass_missing_code = partial(_mistyped, column="mass_kg", value=999, how="as unknown")
age_zero = partial(_mistyped, column="age_y", value=0, how="as unknown")
rest_in_kcal_day = partial(_rest_in_kcal, minutes=1440, decimals=0, how="in kcal/day")
rest_in_kcal_min = partial(_rest_in_kcal, minutes=1, decimals=2, how="in kcal/min")
all_masses_in_lb = partial(
    _in_everyone, mishap=mass_in_lb, what="Every mass_kg was typed in pounds."
)
all_heights_in_inches = partial(
    _in_everyone, mishap=height_in_inches, what="Every height_cm was typed in inches."
)
