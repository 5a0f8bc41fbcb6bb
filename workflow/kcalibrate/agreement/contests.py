"""The one comparison of models: two at a time, on the epochs that those two share."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.agreement.statistics.differences import cost_of_choosing, differences
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.models.tables import Fitted

LEAST_SHARED = 0.5  # a model is ranked if it has this share of the fullest model's epochs


def contests(fitted: Fitted, *, with_hidden: bool) -> list[list[str]]:
    """Return the contests, each of the models for one criterion and one choice of activities.

    Those that are hidden from the figures take part only `with_hidden`, or if all are.
    """
    records, groups = fitted.judged.values(), dict[object, list[str]]()
    for r in [record for record in records if record.plotted or with_hidden] or records:
        groups.setdefault((r.criterion, r.method == "daily", repr(r.scope)), []).append(r.model)
    return list(groups.values())


def shared_rows(tables: Iterable[pd.DataFrame]) -> pd.Index:
    """Return the epochs that all these tables, indexed by `row`, have in common."""
    return pd.concat([table[[]] for table in tables], axis=1, join="inner").index


def shared_pairs(fitted: Fitted, models: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Return each model's predictions on the epochs that all of them have, for a paper's table."""
    pairs = {model: fitted.predictions_of(model).set_index("row") for model in models}
    shared = shared_rows(pairs.values()) if pairs else []
    return {model: table.loc[shared] for model, table in pairs.items()}


class Contest:
    """The errors of some models with one criterion."""

    def __init__(self, fitted: Fitted, models: list[str]) -> None:
        self.models, self._records = models, fitted.judged
        errors, epochs = {}, pd.DataFrame(columns=["participant", "measured"])
        for model in models:
            pairs = fitted.predictions_of(model).set_index("row")
            error = pairs["predicted"] - pairs["measured"]
            errors[model] = error.where(error.abs() > ROUNDING * pairs["measured"].abs().max(), 0)
            new = pairs.loc[~pairs.index.isin(epochs.index), ["participant", "measured"]]
            epochs = pd.concat([epochs, new])
        self._errors = {name: e.reindex(epochs.index).to_numpy(float) for name, e in errors.items()}
        self._people = pd.factorize(epochs["participant"])[0]
        self._measured = epochs["measured"].to_numpy(float)

    @cached_property
    def _shared(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """For each two models: the epochs that they share, and the first's squared errors there."""
        errors = np.array(list(self._errors.values()))
        has = np.isfinite(errors).astype(float)
        counts, squares = has @ has.T, np.nan_to_num(errors) ** 2 @ has.T
        return tuple(pd.DataFrame(v, self.models, self.models) for v in (counts, squares))

    @cached_property
    def n_pairs(self) -> int:
        return int(np.count_nonzero(np.triu(self._shared[0], 1)))

    def shared(self, model: str, other: str) -> int:
        return int(self._shared[0].at[model, other])

    @cached_property
    def order(self) -> list[str]:
        """The ranked models. From the fullest down, each goes below the last that is no worse.

        So a model with fewer epochs never changes the order of those with more.
        """
        squares, order = self._shared[1], list[str]()
        by_size = sorted(self.models, key=lambda name: -self.shared(name, name))
        least = LEAST_SHARED * self.shared(by_size[0], by_size[0])
        for new in (name for name in by_size if self.shared(name, by_size[0]) >= least):
            places = [
                place
                for place, old in enumerate(order, start=1)
                if squares.at[old, new] <= squares.at[new, old] * (1 + ROUNDING)
            ]
            order.insert(max(places, default=0), new)
        return order

    def compare(self, model: str, other: str, comparisons: int) -> dict[str, dict[str, Any]]:
        """Return a row of pairwise.csv for each statistic; none if the two share no epoch.

        Intervals and P allow for so many `comparisons`.
        """
        first, second = self._errors[model], self._errors[other]
        if not (both := np.isfinite(first) & np.isfinite(second)).any():
            return {}
        people = pd.factorize(self._people[both])[0]
        size = {"model": model, "other": other, "n": both.sum(), "n_participants": people.max() + 1}
        refitted = self._records[model].is_refitted or self._records[other].is_refitted
        rows = differences(
            first[both], second[both], self._measured[both], people, comparisons, refitted=refitted
        )
        return {str(row["statistic"]): size | row for row in rows}

    def cost_of_choosing(self) -> float:
        """Return the factor by which the first model's RMSE is too low for having been chosen."""
        if len(self.order) == 1:
            return 1
        has = np.isfinite(self._errors[self.order[0]])
        errors = np.array([self._errors[name][has] for name in self.order])
        return cost_of_choosing(errors, pd.factorize(self._people[has])[0])


def compared(fitted: Fitted, standings: pd.DataFrame, model: str, other: str) -> dict[str, Any]:
    """Return the difference of any two models' RMSE, allowing for the contest if both are in one."""
    rows = standings[standings["model"].isin([model, other])]
    comparisons = rows["n_comparisons"].max() if rows["contest"].duplicated().any() else 1
    return Contest(fitted, [model, other]).compare(model, other, comparisons).get("rmse", {})
