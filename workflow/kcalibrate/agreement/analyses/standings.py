"""Models against one another, always on the epochs that they share."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from kcalibrate.agreement.statistics.errors import rmse_difference, root_mean_square
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.base.errors import listing
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.tables import Fitted

Row = dict[str, Any]
# A model that would leave the others less than this share of their epochs is not ranked.
_LEAST_SHARED = 0.25
_NO_WORDS = {"ci_method": "", "lacks": "", "not_ranked": ""}


def errors_of(fitted: Fitted, model: str) -> pd.DataFrame:
    """Return a model's errors, with participant, activity and criterion, indexed by `row`."""
    pairs = fitted.predictions_of(model).set_index("row")
    error = pairs["predicted"] - pairs["measured"]
    error = error.where(error.abs() > ROUNDING * pairs["measured"].abs().max(), 0)
    labels = pairs[["participant", "activity"]].astype("category")
    return labels.assign(error=error, measured=pairs["measured"])


def shared_rows(pairs: Iterable[pd.DataFrame]) -> pd.Index:
    """Return the epochs that all these tables, indexed by `row`, have in common."""
    first, *others = pairs
    shared = first.index
    for other in others:
        shared = shared.intersection(other.index, sort=False)
    return shared


def shared_pairs(fitted: Fitted, models: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Each model's predictions, on the epochs that all of them have."""
    pairs = {model: fitted.predictions_of(model).set_index("row") for model in models}
    shared = shared_rows(pairs.values()) if pairs else []
    return {model: rows.loc[shared] for model, rows in pairs.items()}


def comparisons(fitted: Fitted, reference: str | None) -> Iterator[Row]:
    """Yield the comparison of each model with the reference model of its criterion."""
    sound = [record for record in fitted.judged.values() if not record.from_criterion]
    for alike in _group_names({r.model: (r.criterion, r.method == "daily") for r in sound}):
        first = max(alike, key=lambda name: fitted.judged[name].plotted)
        against = reference if reference and reference in alike else first
        baseline = errors_of(fitted, against)
        alike.remove(against)
        for name in alike:
            errors = errors_of(fitted, name)
            if len(shared := shared_rows([errors, baseline])):
                yield _compare(fitted, name, against, errors.loc[shared], baseline.loc[shared])


def contests(fitted: Fitted, *, with_hidden: bool) -> list[list[str]]:
    """Return the contests, each of the models for one criterion and one choice of activities.

    Those that are hidden from the figures take part only `with_hidden`, or if all are.
    """
    records = fitted.judged.values()
    entrants = [record for record in records if record.plotted or with_hidden] or list(records)
    return _group_names(
        {r.model: (r.criterion, r.method == "daily", repr(r.scope)) for r in entrants}
    )


def standings(fitted: Fitted, *, with_hidden: bool) -> Iterator[Row]:
    """Yield a row for each model of each contest, the best model first."""
    for number, names in enumerate(contests(fitted, with_hidden=with_hidden), start=1):
        for row in _contest_rows([fitted.judged[name] for name in names], fitted):
            criterion = fitted.judged[names[0]].criterion
            yield {"contest": number, "criterion": criterion, **_NO_WORDS, **row}


def _contest_rows(records: list[ModelRecord], fitted: Fitted) -> Iterator[Row]:
    errors = {r.model: errors_of(fitted, r.model) for r in records if not r.from_criterion}
    if errors:
        shared, ranked = _rankable(errors)
        every_epoch = pd.concat(errors.values()).pipe(lambda rows: rows[~rows.index.duplicated()])
        on_shared = {name: errors[name].loc[shared] for name in errors if name in ranked}
        order = sorted(on_shared, key=lambda name: root_mean_square(on_shared[name]["error"]))
        for rank, name in enumerate(order, start=1):
            row = _compare(fitted, name, order[0], on_shared[name], on_shared[order[0]])
            bias = on_shared[name]["error"].mean()
            yield row | {"rank": rank, "bias": bias, "lacks": _lacks(errors[name], every_epoch)}
        for name in errors:
            if name in ranked:
                continue
            count = len(shared.intersection(errors[name].index))
            why = f"it has only {count:,} of the {len(shared):,} epochs that the others share"
            yield {"model": name, "lacks": _lacks(errors[name], every_epoch), "not_ranked": why}
    for record in records:
        if record.from_criterion:
            why = f"it uses {listing(record.from_criterion)}, from the criterion's own measurement"
            yield {"model": record.model, "not_ranked": why}


def _rankable(errors: Mapping[str, pd.DataFrame]) -> tuple[pd.Index, list[str]]:
    """The shared epochs, and the models that share them, taken from the fullest down."""
    fullest, *others = sorted(errors, key=lambda name: -len(errors[name]))
    shared, ranked = errors[fullest].index, [fullest]
    for name in others:
        remaining = shared.intersection(errors[name].index, sort=False)
        if len(remaining) >= _LEAST_SHARED * len(errors[fullest]):
            shared = remaining
            ranked.append(name)
    return shared, ranked


def _compare(
    fitted: Fitted, model: str, reference: str, errors: pd.DataFrame, baseline: pd.DataFrame
) -> Row:
    groups = pd.factorize(errors["participant"])[0]
    first, second = errors["error"].to_numpy(), baseline["error"].to_numpy()
    row = {"model": model, "reference": reference, "n": len(first)}
    row |= {"n_participants": groups.max() + 1, "rmse": root_mean_square(first)}
    if model == reference:
        return row
    refitted = any(fitted.judged[name].is_refitted for name in (model, reference))
    difference, method = rmse_difference(first, second, groups, refitted=refitted)
    row |= {"rmse_reference": root_mean_square(second), "rmse_difference": difference.value}
    return row | {"ci_low": difference.ci_low, "ci_high": difference.ci_high, "ci_method": method}


def _lacks(errors: pd.DataFrame, every_epoch: pd.DataFrame) -> str:
    """Return, in words, the estimates that other models of the contest have and this one lacks."""
    if not (missing := len(every_epoch) - len(errors)):
        return ""
    wholly = []
    for column, word in {"activity": "", "participant": "participant "}.items():
        present = {"", *errors[column].unique()}
        if absent := [name for name in every_epoch[column].unique() if name not in present]:
            wholly.append(f"all of {word}{listing(absent, 5)}")
    text = f"{missing:,} of the {len(every_epoch):,} estimates"
    return f"{text} ({'; '.join(wholly)})" if wholly else text


def _group_names(keys: Mapping[str, object]) -> list[list[str]]:
    groups: dict[object, list[str]] = {}
    for name, key in keys.items():
        groups.setdefault(key, []).append(name)
    return list(groups.values())
