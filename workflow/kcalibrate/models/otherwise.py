"""Each model's pairs as they would be with, or without, what is flagged."""

from dataclasses import replace

import pandas as pd

from kcalibrate.base.faults import gathering
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.days.minutes import MinuteOutline
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.study import PaperModels, run_models, samples_of
from kcalibrate.windows.epochs import KEYS

Pairs = dict[str, pd.DataFrame]  # by model


def lab_pairs(
    other: Dataset, dataset: Dataset, settings: ModelSettings, paper_models: PaperModels | None
) -> Pairs | None:
    """Return the pairs that other epochs and traits give; None if those are the dataset's own.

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
    return {name: it.predictions for name, it in outcomes.items() if it.predictions is not None}


def changed(main: Pairs, other: Pairs) -> Pairs:
    """Return the other pairs of each model for which they differ; no rows where it has none."""
    columns = [*KEYS, "measured", "predicted"]

    def plain(pairs: pd.DataFrame) -> pd.DataFrame:
        return pairs[columns].reset_index(drop=True)

    pairs = {name: other.get(name, own[:0]) for name, own in main.items()}
    return {name: it for name, it in pairs.items() if not plain(it).equals(plain(main[name]))}
