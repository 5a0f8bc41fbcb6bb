"""What the models stage hands on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import pandas as pd

from kcalibrate.base.findings import (
    Exclusions,
    Notes,
    exclusion_table,
    in_reading_order,
    note_table,
)
from kcalibrate.base.packed import pack, unpack
from kcalibrate.base.stage import Columns, NamedTables, Stage
from kcalibrate.base.store import stack
from kcalibrate.dataset.tables import About, Dataset, Participants
from kcalibrate.fits.stepwise import Step
from kcalibrate.models.outcome import ModelRun
from kcalibrate.models.record import ModelRecord, model_table
from kcalibrate.windows.epochs import KEYS

_INFERENCE = ("se", "ci_low", "ci_high", "p", "df")
_COEFFICIENTS = Columns(
    "model", "term", "estimate", *_INFERENCE, *(f"{name}_clustered" for name in _INFERENCE)
)
_STEPS = Columns("model", "step", *Step._fields)
_PREDICTIONS = Columns(
    "model", *KEYS, "measured", "predicted", "extrapolated", "branch", packed=True
)


@dataclass(frozen=True)
class Fitted(Stage):
    records: list[ModelRecord]
    coefficients: Annotated[pd.DataFrame, _COEFFICIENTS]
    steps: Annotated[pd.DataFrame, _STEPS]
    packed_predictions: Annotated[pd.DataFrame, _PREDICTIONS]  # a part for each `model`
    paper_tables: NamedTables
    # The dataset's, brought up to date.
    about: About
    participants: Participants
    exclusions: Exclusions
    notes: Notes

    @classmethod
    def of(cls, run: ModelRun, dataset: Dataset, samples: pd.Series | None) -> Self:
        outcomes, people = run.outcomes, dataset.participants
        if samples is not None:
            people = people.assign(sample=people["participant"].map(samples))
        exclusions = [row for outcome in outcomes.values() for row in outcome.exclusions]
        notes = run.notes + [note for outcome in outcomes.values() for note in outcome.notes]
        return cls(
            records=[outcome.record for outcome in outcomes.values()],
            coefficients=_by_model({n: o.coefficients for n, o in outcomes.items()}, _COEFFICIENTS),
            steps=_by_model({name: outcome.steps for name, outcome in outcomes.items()}, _STEPS),
            packed_predictions=_packed({name: o.predictions for name, o in outcomes.items()}),
            paper_tables=run.tables,
            about=dataset.about,
            participants=people,
            exclusions=in_reading_order(stack([dataset.exclusions, exclusion_table(exclusions)])),
            notes=stack([dataset.notes, note_table(notes)]),
        )

    @cached_property
    def models(self) -> pd.DataFrame:
        return model_table(self.records)

    @cached_property
    def judged(self) -> dict[str, ModelRecord]:
        """The models that were judged against a criterion."""
        return {record.model: record for record in self.records if record.judged_on}

    def predictions_of(self, model: str) -> pd.DataFrame:
        """No rows if it has none."""
        packed = self.packed_predictions
        return next(unpack(packed[packed["model"] == model]), _PREDICTIONS.table())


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
