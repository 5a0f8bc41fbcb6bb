"""subgroups.csv and classes.csv."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.agreement.concordance import class_agreement
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import going_on
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.design import category_label
from kcalibrate.models.tables import Fitted
from kcalibrate.quality.people import numeric_traits
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.quantity import Quantity
from kcalibrate.quantities.registry import QUANTITIES

MET_CLASSES = ("sedentary", "light", "moderate", "vigorous")
_MOST_LEVELS = 12


def subgroups(fitted: Fitted, settings: Agreement) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """Each model, variable and level, with its pairs."""
    for variable, cuts in settings.subgroups.items():
        levels = pd.Series()
        with going_on():
            levels = subgroup_levels(fitted.participants, variable, cuts)
        for model in fitted.judged:
            pairs = fitted.predictions_of(model)
            for level, at_level in pairs.groupby(pairs["participant"].map(levels)):
                yield model, variable, level, at_level


def subgroup_levels(people: pd.DataFrame, name: str, cuts: list[float]) -> pd.Series:
    """By participant."""
    people = people.set_index("participant")
    place = f"config, at agreement.subgroups.{name}"
    if name not in people:
        raise InputError(
            place,
            "the participants have no such column",
            suggest(name, people.columns.drop("analysed")),
        )
    values, is_numeric = people[name], pd.api.types.is_numeric_dtype(people[name])
    if (cuts and not is_numeric) or (not cuts and values.nunique() > _MOST_LEVELS):
        cause = (
            f"the column has {values.nunique()} different {'numbers' if is_numeric else 'words'}"
        )
        raise InputError(
            place, cause, "Give cuts for numbers, such as [18, 65], and none for words."
        )
    if not cuts:
        return values.map(category_label, na_action="ignore")
    return pd.cut(values, [-np.inf, *cuts, np.inf], right=False, labels=class_names(cuts))


def class_names(cuts: list[float]) -> list[str]:
    inner = [f"{low:g} to under {high:g}" for low, high in itertools.pairwise(cuts)]
    return [f"under {cuts[0]:g}", *inner, f"{cuts[-1]:g} and over"]


class Classes(NamedTuple):
    cuts: list[float]
    names: list[str]
    factors: Floats | float = 1  # for each pair, into the unit of the cuts


def classes_of(
    criterion: str, settings: Agreement, pairs: pd.DataFrame, people: pd.DataFrame
) -> Classes:
    """Without the study's own, those at 1.5, 3 and 6 MET, if the unit allows."""
    if settings.class_cuts:
        return Classes(settings.class_cuts, class_names(settings.class_cuts))
    quantity = quantity_of(criterion)
    if quantity and quantity.unit in ("kcal", "kcal/min"):
        return _in_kcal_h_kg(quantity, pairs, people)
    return Classes(list(quantity.class_cuts) if quantity else [], list(MET_CLASSES))


def _in_kcal_h_kg(quantity: Quantity, pairs: pd.DataFrame, people: pd.DataFrame) -> Classes:
    """A MET is 1 kcal/kg/h, and active energy is 1 MET less. None unless every mass is known."""
    mass_kg = pairs["participant"].map(numeric_traits(people)["mass_kg"]).to_numpy(float)
    minutes = (pairs["end_s"] - pairs["start_s"]).to_numpy(float) / 60 if quantity.is_total else 1
    factors = 60 / mass_kg / minutes
    rest_met = 1 if quantity.measures == "activity energy" else 0
    cuts = [met - rest_met for met in QUANTITIES["met"].class_cuts]
    return Classes(cuts if np.isfinite(factors).all() else [], list(MET_CLASSES), factors)


def confusion_rows(model: str, pairs: pd.DataFrame, classes: Classes) -> list[tuple[object, ...]]:
    cuts, names, factors = classes
    measured, predicted = (factors * pairs[side].to_numpy() for side in ("measured", "predicted"))
    confusion = class_agreement(measured, predicted, cuts).confusion
    return [(model, names[i], names[j], n) for (i, j), n in np.ndenumerate(confusion)]
