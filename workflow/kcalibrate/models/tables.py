"""What the models stage hands on."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
import pandas as pd

from kcalibrate.base.findings import (
    Exclusion,
    Exclusions,
    Notes,
    exclusion_table,
    in_reading_order,
    note_table,
)
from kcalibrate.base.storage.packed import pack, unpack
from kcalibrate.base.storage.stage import Columns, NamedTables, Stage
from kcalibrate.base.storage.store import stack
from kcalibrate.dataset.tables import Dataset, Participants
from kcalibrate.fits.as_data import FinalFit
from kcalibrate.fits.clustered import INFERENCE
from kcalibrate.fits.stepwise import Step
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.personal_lines import CALIBRATION
from kcalibrate.models.record import ModelRecord, model_table
from kcalibrate.quality.flags import Flags, quality_notes
from kcalibrate.windows.epochs import KEYS

_COEFFICIENTS = Columns(
    *("model", "term", "estimate"),
    *(name + kind for kind in ("", "_clustered", "_cr2") for name in INFERENCE),
)
_STEPS = Columns("model", "step", *Step._fields)
_PREDICTIONS = Columns(
    "model", *KEYS, "measured", "predicted", "extrapolated", "branch", "row", packed=True
)


@dataclass(frozen=True)
class Fitted(Stage):
    records: list[ModelRecord]
    final_fits: dict[str, FinalFit]
    coefficients: Annotated[pd.DataFrame, _COEFFICIENTS]
    steps: Annotated[pd.DataFrame, _STEPS]
    calibration: Annotated[pd.DataFrame, CALIBRATION]
    packed_predictions: Annotated[pd.DataFrame, _PREDICTIONS]  # a part for each `model`
    packed_unflagged: Annotated[pd.DataFrame, _PREDICTIONS]  # of the models that flags could move
    paper_tables: NamedTables
    unused: list[int]  # the features' rows that no model was fitted to, calibrated on or judged on
    # The dataset's tables, with what the models stage adds.
    participants: Participants
    exclusions: Exclusions
    quality: Flags
    notes: Notes

    @classmethod
    def of(
        cls,
        run: ModelRun,
        dataset: Dataset,
        samples: pd.Series | None,
        quality: pd.DataFrame,
        unflagged: dict[str, pd.DataFrame | None],
    ) -> Self:
        outcomes, people = run.outcomes, dataset.participants
        if samples is not None:
            people = people.assign(sample=people["participant"].map(samples))
        exclusions = [row for outcome in outcomes.values() for row in outcome.exclusions]
        unused = _unused(dataset.features, outcomes.values())
        analysed = {*dataset.features["participant"].drop(unused), *dataset.minute_outline.people}
        dropped = people.loc[
            people["analysed"] & ~people["participant"].isin(analysed), "participant"
        ]
        left_out = _exclusions(dataset.features.loc[unused, KEYS], dropped, outcomes.values())
        excluded = dataset.exclusions.query("stage == 'config'")["participant"]
        notes = run.notes + [note for outcome in outcomes.values() for note in outcome.notes]
        return cls(
            records=[outcome.record for outcome in outcomes.values()],
            final_fits={name: o.final_fit for name, o in outcomes.items() if o.final_fit},
            coefficients=_by_model({n: o.coefficients for n, o in outcomes.items()}, _COEFFICIENTS),
            steps=_by_model({name: outcome.steps for name, outcome in outcomes.items()}, _STEPS),
            calibration=_by_model({n: o.calibration for n, o in outcomes.items()}, CALIBRATION),
            packed_predictions=_packed({name: o.predictions for name, o in outcomes.items()}),
            packed_unflagged=_packed(unflagged),
            paper_tables=run.tables,
            unused=unused,
            participants=people.assign(analysed=people["participant"].isin(analysed)),
            exclusions=in_reading_order(
                stack([dataset.exclusions, exclusion_table(exclusions), left_out])
            ),
            quality=quality,
            notes=stack(
                [
                    note_table(quality_notes(quality[~quality["participant"].isin(excluded)])),
                    dataset.notes,
                    note_table(notes),
                ]
            ),
        )

    @cached_property
    def models(self) -> pd.DataFrame:
        return model_table(self.records)

    @cached_property
    def judged(self) -> dict[str, ModelRecord]:
        """The models that were judged against a criterion."""
        return {record.model: record for record in self.records if record.judged_on}

    def predictions_of(self, model: str) -> pd.DataFrame:
        """Return a model's pairs of measured and predicted values; no rows if it has none."""
        packed = self.packed_predictions
        return next(unpack(packed[packed["model"] == model]), _PREDICTIONS.table())


def _unused(features: pd.DataFrame, outcomes: Iterable[Outcome]) -> list[int]:
    """Return the rows that no model used; none in a study that only asks for features."""
    used = [rows for outcome in outcomes for rows in outcome.used]
    is_unused = np.full(len(features), bool(used))
    for rows in used:
        is_unused[rows] = False
    return np.flatnonzero(is_unused).tolist()


def _exclusions(
    epochs: pd.DataFrame, people: pd.Series, outcomes: Iterable[Outcome]
) -> pd.DataFrame:
    """Return exclusions for unused epochs and people. A failed prediction has its own already."""
    failed = epochs.index.isin([row for outcome in outcomes for row in outcome.unpredicted])
    epochs, people = epochs[~failed], people[~people.isin(epochs.loc[failed, "participant"])]
    reason = "no model is fitted to it or judged on it"
    epoch_rows = epochs.assign(stage="models", reason=reason, scope="epoch", model="")
    person_rows = exclusion_table(
        Exclusion(
            participant=name,
            stage="models",
            reason="no model uses their epochs",
            scope="participant",
        )
        for name in people
    )
    return stack([epoch_rows[person_rows.columns].astype(person_rows.dtypes), person_rows])


def _by_model(tables: dict[str, pd.DataFrame | None], columns: Columns) -> pd.DataFrame:
    parts = [table.assign(model=name) for name, table in tables.items() if table is not None]
    return stack([columns.table(), *parts]).reindex(columns=columns.names)


def _packed(predictions: dict[str, pd.DataFrame | None]) -> pd.DataFrame:
    judged = {name: pairs for name, pairs in predictions.items() if pairs is not None}
    judged = judged or {"": pd.DataFrame()}
    as_text = dict.fromkeys([*KEYS[:3], "branch"], "str")
    parts = (
        pairs.assign(model=name).reindex(columns=_PREDICTIONS.names).astype(as_text)
        for name, pairs in judged.items()
    )
    return pack(parts).assign(model=list(judged))
