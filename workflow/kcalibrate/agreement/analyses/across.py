"""Agreement by subgroup and by class of intensity: subgroups.csv and classes.csv."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.concordance import class_agreement
from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import going_on
from kcalibrate.base.names import category_label, natural_order
from kcalibrate.config.schema import Agreement
from kcalibrate.models.tables import Fitted
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.quantities.quantity import Quantity
from kcalibrate.quantities.registry import QUANTITIES

MET_CLASSES = ("sedentary", "light", "moderate", "vigorous")
_MOST_LEVELS, _MOST_NAMED_LEVELS = 12, 200


def subgroups(
    fitted: Fitted, epochs: pd.DataFrame, settings: Agreement
) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """Yield each model, variable and level, with its pairs. Daily models split only by people."""
    for variable in dict.fromkeys([*settings.subgroups, *settings.by]):
        levels = pd.Series()
        with going_on():
            levels = subgroup_levels(fitted.participants, epochs, variable, settings)
        for model, record in fitted.judged.items():
            pairs = fitted.predictions_of(model)
            if levels.index.name == "participant":
                pair_levels = pairs["participant"].map(levels)
            elif record.method != "daily":
                pair_levels = (pairs["row"] - 1).map(levels)
            else:
                continue
            for level, at_level in pairs.groupby(pair_levels.astype(levels.dtype)):
                yield model, variable, level, at_level


def subgroup_levels(
    people: pd.DataFrame, epochs: pd.DataFrame, name: str, settings: Agreement
) -> pd.Series:
    """Return the level of each participant, or of each epoch. An empty cell is in no level."""
    place = "config, at agreement." + (f"subgroups.{name}" if name in settings.subgroups else "by")
    people = people.set_index("participant", drop=False).drop(columns="analysed")
    if name not in people and name not in epochs:
        cause = f"neither the participants nor the epochs have a column '{name}'"
        raise InputError(place, cause, suggest(name, dict.fromkeys([*people, *epochs])))
    is_of_epochs = name in epochs and (name in settings.by or name not in people)
    values = (epochs if is_of_epochs and name != "participant" else people)[name].replace("", None)
    cuts, is_numeric = settings.subgroups.get(name), pd.api.types.is_numeric_dtype(values)
    if not values.count() and name in settings.by:
        raise InputError(place, f"the column '{name}' is empty", "Fill it in, or remove it here.")
    most = _MOST_LEVELS if is_numeric or name not in settings.by else _MOST_NAMED_LEVELS
    if (cuts and not is_numeric) or (not cuts and values.nunique() > most):
        kind = "numbers" if is_numeric else "words"
        cause = f"the column '{name}' has {values.nunique()} different {kind}"
        remedy = (
            f"Give cuts for numbers, as in `subgroups: {{{name}: [18, 65]}}`, and none for words."
        )
        raise InputError(place, cause, remedy)
    if cuts:
        return pd.cut(values, [-np.inf, *cuts, np.inf], right=False, labels=class_names(cuts))
    order = None if is_numeric else lambda word: natural_order(str(word))
    in_order = sorted(values.dropna().unique(), key=order)
    labels = _labels(in_order)
    return values.map(labels).astype(pd.CategoricalDtype(list(dict.fromkeys(labels.values()))))


def _labels(levels: list[Any]) -> dict[Any, str]:
    """Return each level's label, with more digits where two levels would else be merged."""
    short = {level: category_label(level) for level in levels}
    numbers = {level: f"{level:.12g}" for level in levels if isinstance(level, float)}
    return short | numbers if len(set(short.values())) < len(short) else short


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
    """Return the study's own classes, or else those at 1.5, 3 and 6 MET if the unit allows."""
    if settings.class_cuts:
        return Classes(settings.class_cuts, class_names(settings.class_cuts))
    quantity = quantity_of(criterion)
    if quantity and quantity.unit in ("kcal", "kcal/min"):
        return _met_classes_for_kcal(quantity, pairs, people)
    return Classes(list(quantity.class_cuts) if quantity else [], list(MET_CLASSES))


def _met_classes_for_kcal(quantity: Quantity, pairs: pd.DataFrame, people: pd.DataFrame) -> Classes:
    """Return the MET classes for a criterion in kcal; without cuts unless every mass is known."""
    # A MET is 1 kcal/kg/h, and active energy is 1 MET less.
    mass_kg = pairs["participant"].map(numeric_traits(people)["mass_kg"]).to_numpy(float)
    minutes = (pairs["end_s"] - pairs["start_s"]).to_numpy(float) / 60 if quantity.is_total else 1
    factors = 60 / mass_kg / minutes
    rest_met = 1 if quantity.measures == "activity energy" else 0
    cuts = [met - rest_met for met in QUANTITIES["met"].class_cuts]
    return Classes(cuts if np.isfinite(factors).all() else [], list(MET_CLASSES), factors)


def confusion_rows(pairs: pd.DataFrame, classes: Classes) -> Iterator[dict[str, object]]:
    cuts, names, factors = classes
    measured, predicted = (factors * pairs[side].to_numpy() for side in ("measured", "predicted"))
    for (i, j), n in np.ndenumerate(class_agreement(measured, predicted, cuts).confusion):
        yield {"measured": names[i], "predicted": names[j], "n": n}
