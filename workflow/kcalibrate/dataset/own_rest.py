"""Bouts in which an estimate holds the criterion's own measurement, as the person's rest."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.names import key
from kcalibrate.config.model import Model
from kcalibrate.quantities.columns import base_name, split_saved
from kcalibrate.quantities.conversion import REST
from kcalibrate.quantities.named_units import is_gross
from kcalibrate.record.record import Record
from kcalibrate.record.steps import Derived, RestAdded, RestTaken
from kcalibrate.signals.signal import TOLERANCE_S
from kcalibrate.windows.epochs import KEYS


def at_own_rest(
    model: Model, criterion: str, epochs: pd.DataFrame, record: Record, models: Mapping[str, Model]
) -> Mask:
    """Mark the epochs of the bouts that gave a resting expenditure which the model's estimate holds.

    There a device that reads 0 would agree perfectly. `models` has those that this one combines.
    """
    marks = np.zeros(len(epochs), bool)
    if not record.distinct(RestTaken) or not is_gross(criterion):
        return marks
    for part in model.parts():
        marks |= at_own_rest(models[part], criterion, epochs, record, models)
    if (bouts := _bouts_behind(model, criterion, record)).empty:
        return marks
    pairs = epochs[KEYS].assign(row=np.arange(len(epochs)))
    pairs = pairs.merge(bouts[KEYS], on=KEYS[:3], suffixes=("", "_of_bout"))
    is_elsewhere = (pairs["end_s"] < pairs["start_s_of_bout"] + TOLERANCE_S) | (
        pairs["start_s"] > pairs["end_s_of_bout"] - TOLERANCE_S
    )
    marks[pairs.loc[~is_elsewhere, "row"]] = True
    return marks


def _bouts_behind(model: Model, criterion: str, record: Record) -> pd.DataFrame:
    """Return the resting bouts whose value reaches the estimate: as an input, or within one."""
    names = model.predictors()
    prefixes = {
        prefix
        for prefix, name in map(split_saved, names)
        if (base_name(key(name)) or "").startswith("rmr_")
    }
    derived = {name for step in record.distinct(Derived) if step.adds_rest for name in step.columns}
    if REST in model.needs_to_convert(criterion) or derived & set(names):
        prefixes.add("")
    added = record.table(RestAdded, column=lambda step: step.column)
    people = added.loc[added["column"].isin(names), "participant"]
    bouts = record.table(RestTaken, prefix=lambda bout: bout.prefix)
    is_added = bouts["participant"].isin(people) & (bouts["prefix"] == "")
    return bouts[bouts["prefix"].isin(prefixes) | is_added]
