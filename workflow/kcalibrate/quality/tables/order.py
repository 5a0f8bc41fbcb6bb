"""A column that is out of step with its table's rows: it slipped, or was sorted by itself."""

from collections.abc import Iterator
from math import lgamma, log

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.runs import Runs
from kcalibrate.record.flags import Flag

_BY_CHANCE = 1e-6
_FEWEST_PEOPLE = 3
_FARTHEST_ROWS, _FEWEST_BOUTS, _ROWS_A_SHIFT = 10, 8, 4
_FAR_BETTER, _BEYOND_CHANCE_Z, _UNRELATED = 0.2, 2.5, 0.25


def sorted_alone(table: pd.DataFrame, name: str) -> list[Flag]:
    """Flag a column that only rises, or only falls, through several people's rows.

    Had the whole table been sorted by it, people's rows would no longer stand together.
    """
    rows = table.dropna(subset=name)
    people = Runs.of(rows["participant"])
    if len(people.firsts) != rows["participant"].nunique():
        return []
    values = rows[name].to_numpy(float)
    for sign, verb in ((1, "rises"), (-1, "falls")):
        runs = Runs.beginning_at(np.append(True, sign * np.diff(values) < 0))
        for first, last in zip(
            *(ends[runs.lengths > 6] for ends in (runs.firsts, runs.lasts)), strict=True
        ):
            is_whole = (people.firsts >= first) & (people.lasts <= last)
            is_varied = is_whole & (values[people.firsts] != values[people.lasts])
            orders = lgamma(len(np.unique(values[first : last + 1])) + 1)
            if is_varied.sum() >= _FEWEST_PEOPLE and log(len(rows)) - orders < log(_BY_CHANCE):
                text = (
                    f"{name} only {verb} from line {rows.index[first]} to {rows.index[last]}, through "
                    f"{is_whole.sum()} people's rows. Was that column sorted by itself?"
                )
                return [Flag("order", text, last - first + 1).about(name)]
    return []


def slipped(table: pd.DataFrame, name: str, criterion: str) -> Iterator[Flag]:
    """Flag a stretch of rows in which a column fits the criterion of other rows clearly better.

    Ranks are compared, so that neither the column's unit nor its bias matters.
    """
    measured, own = (table[it].rank(pct=True).reset_index(drop=True) for it in (criterion, name))
    labels = table[["participant", "session", "activity"]].reset_index(drop=True)
    as_given, found = (own - measured).to_numpy(), []
    for shift in (sign * rows for rows in range(1, _FARTHEST_ROWS + 1) for sign in (1, -1)):
        shifted = own.shift(-shift).to_numpy() - measured.to_numpy()
        gains = _FAR_BETTER * as_given**2 - shifted**2
        first, after = _best_stretch(np.nan_to_num(gains))
        rows = first + np.flatnonzero(np.isfinite(gains[first:after]))
        # One person's estimates may happen to fit their neighbour, so a far shift takes more rows.
        if len(rows) < max(_FEWEST_BOUTS, _ROWS_A_SHIFT * abs(shift)):
            continue
        errors = pd.DataFrame({"as_given": as_given[rows], "shifted": shifted[rows]}, rows)
        if _is_clear(errors, measured[rows], labels.loc[rows]):
            found.append((-gains[rows].sum(), abs(shift), shift, first, after - 1))
    if found:
        _, size, shift, first, last = min(found)
        distance = f"{size} rows" if size > 1 else "one row"
        text = (
            f"From about line {table.index[first]} to {table.index[last]}, {name} fits {criterion} "
            f"clearly better if it is moved {'up' if shift > 0 else 'down'} by {distance}. Did one "
            "of them slip?"
        )
        yield Flag("order", text, shift).about(name)


def _is_clear(errors: pd.DataFrame, measured: pd.Series, labels: pd.DataFrame) -> bool:
    """Whether a shift brings a close fit in many bouts, and not just by undoing people's biases."""
    squares = errors**2
    gains = (squares["as_given"] - squares["shifted"]).groupby([labels[n] for n in labels]).sum()
    if len(gains) < _FEWEST_BOUTS or gains.sum() < _BEYOND_CHANCE_Z * np.sqrt(gains @ gains):
        return False
    unrelated = 2 * measured.var()  # the mean squared difference of ranks that have no relation
    as_given, shifted = squares.mean()
    people = errors.groupby(labels["participant"])
    within = ((errors - people.transform("mean")) ** 2).sum()
    return bool(
        shifted < _FAR_BETTER * unrelated
        and as_given > _UNRELATED * unrelated
        and within["shifted"] <= 2 * _FAR_BETTER * within["as_given"]
    )


def _best_stretch(gains: Floats) -> tuple[int, int]:
    """Return the first index of the stretch with the largest sum, and the one after its last."""
    sums = np.append(0, np.cumsum(gains))
    after = int((sums - np.minimum.accumulate(sums)).argmax())
    return int(sums[: after + 1].argmin()), after
