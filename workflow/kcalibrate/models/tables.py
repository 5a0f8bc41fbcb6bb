"""What the models stage hands on."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
import pandas as pd

from kcalibrate.base.storage.packed import give_back_memory, pack, unpack
from kcalibrate.base.storage.stage import Columns, NamedTables
from kcalibrate.base.storage.store import stack
from kcalibrate.dataset.tables import Dataset, Participants
from kcalibrate.fits.as_data import FinalFit
from kcalibrate.fits.clustered import INFERENCE
from kcalibrate.fits.stepwise import Step
from kcalibrate.models.cut_points.tables import CLASSIFIED, THRESHOLDS, CutPointRun
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.personal_lines import CALIBRATION
from kcalibrate.models.record import ModelRecord, model_table
from kcalibrate.models.saving.recipe import Recipe
from kcalibrate.record.exclusions import Exclusion, Unused
from kcalibrate.record.record import Record
from kcalibrate.record.views import StageWithRecord
from kcalibrate.windows.epochs import KEYS
from kcalibrate.windows.groups import ALL

_COEFFICIENTS = Columns(
    *("model", "term", "estimate"),
    *(name + kind for kind in ("", "_clustered", "_cr2") for name in INFERENCE),
)
_STEPS = Columns("model", "step", *Step._fields)
_PREDICTIONS = Columns(
    "model", *KEYS, "measured", "predicted", "extrapolated", "branch", "row", packed=True
)
_FEW_PAIRS = 100_000  # about 10 MB
ESTIMATES = Columns(
    *("model", "subset", "quantity", "n", "n_participants"),
    *("mean", "sd", "min", "max", "extrapolated_percent"),
)


@dataclass(frozen=True)
class Fitted(StageWithRecord):
    records: list[ModelRecord]
    final_fits: dict[str, FinalFit]
    recipes: dict[str, list[Recipe]]
    coefficients: Annotated[pd.DataFrame, _COEFFICIENTS]
    steps: Annotated[pd.DataFrame, _STEPS]
    calibration: Annotated[pd.DataFrame, CALIBRATION]
    packed_predictions: Annotated[pd.DataFrame, _PREDICTIONS]  # a part for each `model`
    packed_otherwise: Annotated[
        pd.DataFrame, _PREDICTIONS
    ]  # those that an `analysis` of flags moves
    paper_tables: NamedTables
    thresholds: Annotated[pd.DataFrame, THRESHOLDS]
    classified: Annotated[pd.DataFrame, CLASSIFIED]
    unused: list[int]  # the features' rows that no model was fitted to, calibrated on or judged on
    participants: Participants  # with their samples, and `analysed` only if a model used them
    unnamed: list[str]  # as in the dataset

    @classmethod
    def of(
        cls,
        run: ModelRun,
        cut_points: CutPointRun,
        dataset: Dataset,
        samples: pd.Series | None,
        packed_predictions: pd.DataFrame,
        packed_otherwise: dict[str, pd.DataFrame],
    ) -> Self:
        outcomes, people = run.outcomes, dataset.participants
        if samples is not None:
            people = people.assign(sample=people["participant"].map(samples))
        exclusions = [row for outcome in outcomes.values() for row in outcome.exclusions]
        unused = _unused(dataset.features, outcomes.values(), cut_points.used)
        analysed = {*dataset.features["participant"].drop(unused), *dataset.minute_outline.people}
        dropped = people.loc[
            people["analysed"] & ~people["participant"].isin(analysed), "participant"
        ]
        left_out = _exclusions(dataset.features.loc[unused, KEYS], dropped, outcomes.values())
        notes = run.notes + [note for outcome in outcomes.values() for note in outcome.notes]
        notes += cut_points.notes
        return cls(
            records=[outcome.record for outcome in outcomes.values()],
            final_fits={name: o.final_fit for name, o in outcomes.items() if o.final_fit},
            recipes={name: o.recipes for name, o in outcomes.items() if o.recipes},
            coefficients=_by_model({n: o.coefficients for n, o in outcomes.items()}, _COEFFICIENTS),
            steps=_by_model({name: outcome.steps for name, outcome in outcomes.items()}, _STEPS),
            calibration=_by_model({n: o.calibration for n, o in outcomes.items()}, CALIBRATION),
            packed_predictions=packed_predictions,
            packed_otherwise=stack(
                packed.assign(analysis=name)
                for name, packed in (packed_otherwise or {"": take_pairs({})}).items()
            ),
            paper_tables=run.tables,
            thresholds=cut_points.thresholds,
            classified=cut_points.classified,
            unused=unused,
            unnamed=dataset.unnamed,
            participants=people.assign(analysed=people["participant"].isin(analysed)),
            record=dataset.record + Record.holding([*notes, *exclusions]) + left_out,
        )

    @cached_property
    def models(self) -> pd.DataFrame:
        return model_table(self.records)

    @cached_property
    def judged(self) -> dict[str, ModelRecord]:
        """The models that were judged against a criterion."""
        return {record.model: record for record in self.records if record.judged_on}

    @cached_property
    def estimated(self) -> dict[str, ModelRecord]:
        """The models that estimated the lab's epochs without a criterion."""
        return {record.model: record for record in self.records if record.estimated_on}

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """The table of estimates.csv: each of those models by activity, with people as the units."""
        rows = []
        for name, record in self.estimated.items():
            epochs = self.predictions_of(name)
            parts = dict(list(epochs[epochs["activity"] != ""].groupby("activity", sort=False)))
            for subset, part in (parts | {ALL: epochs}).items():
                means = part.groupby("participant")["predicted"].mean()
                sizes, spread = (len(part), len(means)), means.agg(["mean", "std", "min", "max"])
                outside = 100 * part["extrapolated"].mean()
                rows.append((name, subset, record.estimate_of, *sizes, *spread, outside))
        return ESTIMATES.table(rows)

    def predictions_of(self, model: str) -> pd.DataFrame:
        """Return a model's pairs of measured and predicted values; no rows if it has none."""
        if model in self._few_pairs:
            return self._few_pairs[model].copy(deep=False)
        packed = self.packed_predictions
        parts = unpack(packed[packed["model"] == model])
        return next(parts, _PREDICTIONS.table())

    @cached_property
    def _few_pairs(self) -> dict[str, pd.DataFrame]:
        """Each model's pairs, if all together are few enough to be kept unpacked."""
        packed = self.packed_predictions
        if packed["rows"].sum() > _FEW_PAIRS:
            return {}
        return dict(zip(packed["model"], unpack(packed), strict=True))


def _unused(
    features: pd.DataFrame, outcomes: Collection[Outcome], classified: list[pd.Index]
) -> list[int]:
    """Return the rows that no model used; none in a study that only asks for features or estimates."""
    used = [*classified, *(rows for outcome in outcomes for rows in outcome.used)]
    is_judging = any(it.used and not it.record.estimated_on for it in outcomes)
    is_unused = np.full(len(features), is_judging or bool(classified))
    for rows in used:
        is_unused[rows] = False
    return np.flatnonzero(is_unused).tolist()


def _exclusions(epochs: pd.DataFrame, people: pd.Series, outcomes: Iterable[Outcome]) -> Record:
    """Return exclusions for unused epochs and people. A failed prediction has its own already."""
    failed = epochs.index.isin([row for outcome in outcomes for row in outcome.unpredicted])
    epochs, people = epochs[~failed], people[~people.isin(epochs.loc[failed, "participant"])]
    lost = Record.at(epochs, Exclusion("models", "epoch", Unused()))
    return lost + Record.at(people.to_frame(), Exclusion("models", "participant", Unused()))


def _by_model(tables: dict[str, pd.DataFrame | None], columns: Columns) -> pd.DataFrame:
    parts = [table.assign(model=name) for name, table in tables.items() if table is not None]
    return stack([columns.table(), *parts]).reindex(columns=columns.names)


def take_pairs(outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """Return the outcomes' predictions, packed. Each gives up its own, so none is held twice."""
    parts = []
    for name, outcome in outcomes.items():
        if outcome.predictions is not None:
            parts.append(packed_part(name, outcome.predictions))
            outcome.predictions = None
    give_back_memory()
    return stack(parts or [packed_part("", pd.DataFrame())])


def packed_part(model: str, pairs: pd.DataFrame) -> pd.DataFrame:
    as_text = dict.fromkeys([*KEYS[:3], "branch"], "str")
    part = pairs.assign(model=model).reindex(columns=_PREDICTIONS.names).astype(as_text)
    return pack([part]).assign(model=model)
