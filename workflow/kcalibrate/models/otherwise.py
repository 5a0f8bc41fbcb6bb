"""Each model's pairs as they would be with, or without, what is flagged."""

from dataclasses import replace

import pandas as pd

from kcalibrate.base.faults import gathering
from kcalibrate.base.storage.packed import unpack
from kcalibrate.base.storage.store import stack
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.days.minutes import MinuteOutline
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.study import PaperModels, run_models, samples_of
from kcalibrate.models.tables import packed_part, take_pairs
from kcalibrate.windows.epochs import KEYS


def lab_pairs(
    other: Dataset, dataset: Dataset, settings: ModelSettings, paper_models: PaperModels | None
) -> pd.DataFrame | None:
    """Return, packed, the pairs that other epochs and traits give; None if those are the dataset's own.

    Models are fitted again, since one person's fault spoils the others' predictions too.
    """
    traits = dataset.participants.columns.drop("analysed")
    if other.features.equals(dataset.features) and other.participants[traits].equals(
        dataset.participants[traits]
    ):
        return None
    outcomes: dict[str, Outcome] = {}
    with gathering([]):  # a model that cannot be fitted to these has no such result
        other = replace(other, minute_outline=MinuteOutline())
        if len(other.features):
            samples = samples_of(other, settings, "")[0]
            outcomes = run_models(other, samples, settings, "", paper_models).outcomes
    return take_pairs(outcomes)


def changed(main: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Return the other part of each model whose packed pairs differ; one without rows where it has none."""
    columns, parts = [*KEYS, "measured", "predicted"], []
    for model, own in zip(main["model"], unpack(main), strict=True):
        part = other[other["model"] == model][-1:]
        part = part if len(part) else packed_part(model, own[:0])
        if len(own) and not next(unpack(part))[columns].equals(own[columns]):
            parts.append(part)
    return stack(parts) if parts else take_pairs({})
