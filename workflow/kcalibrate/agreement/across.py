"""comparisons.csv, subgroups.csv and classes.csv."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.concordance import class_agreement
from kcalibrate.agreement.errors import bootstrap_rmse, root_mean_square
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.stage import Columns
from kcalibrate.config.schema import Agreement
from kcalibrate.fits.design import category_label
from kcalibrate.models.tables import Fitted
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.windows.epochs import KEYS

MET_CLASSES = ("sedentary", "light", "moderate", "vigorous")
_MOST_LEVELS = 12
COMPARISONS = Columns(
    *("model", "reference", "n", "n_participants", "rmse", "rmse_reference"),
    *("rmse_difference", "ci_low", "ci_high"),
)
CLASSES = Columns("model", "measured", "predicted", "n")


def comparisons(fitted: Fitted, settings: Agreement) -> pd.DataFrame:
    """Each model against the reference of its criterion, on the epochs that both predict."""

    def errors_of(model: str) -> pd.DataFrame:
        pairs = fitted.predictions_of(model)
        return pairs[[*KEYS, "measured"]].assign(
            error=pairs["predicted"] - pairs["measured"],
            repeat=pairs.groupby(KEYS, dropna=False).cumcount(),
        )

    rows = []
    for criterion in dict.fromkeys(record.criterion for record in fitted.judged.values()):
        names = [name for name, record in fitted.judged.items() if record.criterion == criterion]
        first = max(names, key=lambda name: fitted.judged[name].plotted)
        reference = settings.reference if settings.reference in names else first
        baseline = errors_of(str(reference))
        for name in (name for name in names if name != reference):
            both = errors_of(name).merge(baseline, on=[*KEYS, "repeat", "measured"])
            if len(both):
                groups = pd.factorize(both["participant"])[0]
                errors = both["error_x"].to_numpy(), both["error_y"].to_numpy()
                sizes = (len(both), groups.max() + 1, *map(root_mean_square, errors))
                gap = bootstrap_rmse(errors[0], groups, errors[1])[:3]
                rows.append((name, reference, *sizes, *gap))
    return COMPARISONS.table(rows)


def subgroups(fitted: Fitted, settings: Agreement) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """Each model, variable and level, with its pairs."""
    for variable, cuts in settings.subgroups.items():
        levels = _levels(fitted.participants.set_index("participant"), variable, cuts)
        for model in fitted.judged:
            pairs = fitted.predictions_of(model)
            for level, at_level in pairs.groupby(pairs["participant"].map(levels)):
                yield model, variable, level, at_level


def _levels(people: pd.DataFrame, name: str, cuts: list[float]) -> pd.Series:
    place = f"config, at agreement.subgroups.{name}"
    if name not in people:
        raise InputError(place, "the participants have no such column", suggest(name, people))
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


def classes_of(criterion: str, settings: Agreement) -> tuple[list[float], list[str]]:
    """Cuts and names. Without the study's own, those at 1.5, 3 and 6 MET, if the unit allows."""
    if settings.class_cuts:
        return settings.class_cuts, class_names(settings.class_cuts)
    quantity = quantity_of(criterion)
    return list(quantity.class_cuts) if quantity else [], list(MET_CLASSES)


def confusion_rows(
    model: str, pairs: pd.DataFrame, cuts: list[float], names: list[str]
) -> list[tuple[object, ...]]:
    classes = class_agreement(pairs["measured"].to_numpy(), pairs["predicted"].to_numpy(), cuts)
    return [(model, names[i], names[j], n) for (i, j), n in np.ndenumerate(classes.confusion)]
