"""Notes on what the statistics leave out, and on why a cell of theirs is empty."""

from collections.abc import Iterator

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.names import natural_order
from kcalibrate.models.tables import Fitted
from kcalibrate.record.notes import Note
from kcalibrate.windows.groups import ALL

_RETEST = "Test-retest reliability"
_MOST_NAMED = 12


def without_percent_errors(fitted: Fitted, agreement: pd.DataFrame) -> Iterator[Note]:
    lacking = agreement.loc[(agreement["subset"] == ALL) & agreement["mape"].isna(), "model"]
    for model in lacking:
        record = fitted.judged[model]
        if not record.plotted:
            continue
        measured = fitted.predictions_of(record.model)["measured"]
        text = (
            f"The criterion is 0 in {measured.eq(0).sum():,} of the {len(measured):,} pairs, and an "
            "error is no percentage of 0. Percent errors are empty in every row that has such a pair."
        )
        yield Note("left_out", f"Percent errors of {record.label}", text)


def outside_subgroups(fitted: Fitted, subgroups: pd.DataFrame) -> Iterator[Note]:
    """Yield a note on each subgroup column with empty cells, for the model that loses most."""
    for variable, rows in subgroups.groupby("variable", sort=False):
        placed = rows.groupby("model", sort=False)["n"].sum().astype(int)
        had = placed.index.to_series().map(lambda model: len(fitted.predictions_of(model)))
        if lost := (had - placed).max():
            model = (had - placed).idxmax()
            text = (
                f"The column is empty for {lost:,} of the {had[model]:,} pairs of "
                f"“{fitted.judged[model].label}”. Such pairs are in no subgroup."
            )
            yield Note("left_out", f"Agreement by {variable}", text)


def not_retested(fitted: Fitted, reliability: pd.DataFrame, sessions: list[str]) -> Iterator[Note]:
    """Yield notes on the people, activities and models not retested, as after a misspelt name."""
    if reliability.empty:
        return
    records = [record for record in fitted.judged.values() if record.method != "daily"]
    columns = ["participant", "activity", "session"]
    bouts = pd.concat(fitted.predictions_of(r.model)[columns].drop_duplicates() for r in records)
    bouts = bouts.drop_duplicates()
    compared = bouts[bouts["session"].isin(sessions)]
    repeated = compared[compared.duplicated(["participant", "activity"])]
    both = f"both {sessions[0]} and {sessions[1]}"
    for column, rows, cause in (
        ("participant", bouts, f"These participants have no activity in {both}"),
        ("activity", compared, f"No participant has these activities in {both}"),
    ):
        if names := sorted(set(rows[column]) - {"", *repeated[column]}, key=natural_order):
            text = f"{cause}, so they are left out: {listing(names, _MOST_NAMED)}."
            yield Note("left_out", _RETEST, text)
    retested = set(reliability["model"])
    for record in records:
        if record.plotted and record.model not in retested:
            text = f"It has no estimates of one participant's activity in {both}."
            yield Note("left_out", f"{_RETEST} of {record.label}", text)


def twin_devices(fitted: Fitted, pairwise: pd.DataFrame) -> Iterator[Note]:
    """Yield a caution for each two devices whose estimates never differ, and so have no P."""
    for names, rows in pairwise.groupby(["model", "other"], sort=False):
        first, second = (fitted.judged[name] for name in names)
        are_twins = (rows[["difference", "ci_low", "ci_high"]] == 0).all(axis=None)
        if are_twins and first.method == second.method == "column":
            text = (
                f"Their estimates are the same in all {rows['n'].iloc[0]:,} pairs that they share. "
                "Is one column a copy of the other?"
            )
            yield Note("caution", f"{first.label} and {second.label}", text)
