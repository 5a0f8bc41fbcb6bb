"""How many of the criterion's epochs each model has its inputs for, before any is left out."""

from collections.abc import Mapping

import pandas as pd

from kcalibrate.base.storage.store import stack
from kcalibrate.config.model import Model
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.dataset.own_rest import at_own_rest
from kcalibrate.dataset.support import needs_of
from kcalibrate.dataset.tables import AVAILABILITY
from kcalibrate.record.exclusions import OnPurpose
from kcalibrate.windows.groups import among


def availability(
    candidates: Candidates, models: Mapping[str, Model], settings: TableSettings
) -> pd.DataFrame:
    """Count the epochs of each model. A device's 0 is a reading, and is counted apart."""
    epochs, counts = candidates.epochs, [AVAILABILITY.table()]
    for name, model in models.items():
        if not (model.criterion or settings.criterion):
            continue
        criterion, *inputs = needs_of(model, settings, candidates.estimates)
        rows = epochs[epochs[criterion].notna() & among(epochs, model.judge_on or model.activities)]
        rows = rows[~at_own_rest(model, criterion, rows, candidates.inputs.record, settings.models)]
        rows = rows[~rows.index.isin(_left_out_on_purpose(candidates, inputs))]
        marks = rows[["participant", "activity"]].assign(
            n=1,
            n_lost=rows[inputs].isna().any(axis=1),
            n_zero=rows[model.column].eq(0) if model.column else False,
        )
        sums = marks.groupby(["participant", "activity"], sort=False).sum().reset_index()
        counts.append(sums.assign(model=name)[AVAILABILITY.names])
    return stack(counts)


def _left_out_on_purpose(candidates: Candidates, names: list[str]) -> list[int]:
    """Return the epochs in which a decision or a flag has taken an input, which no device lost."""
    reasons = (candidates.reasons[name] for name in names if name in candidates.reasons)
    return [row for whys in reasons for row, why in whys.items() if isinstance(why, OnPurpose)]
