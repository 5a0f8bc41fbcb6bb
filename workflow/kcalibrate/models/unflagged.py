"""Each model's pairs as they would be without the people and bouts that are flagged."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.faults import gathering
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.days.minutes import MinuteOutline
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.study import PaperModels, run_models


def in_doubt(quality: pd.DataFrame) -> pd.DataFrame:
    """The flags that put a person, or some of their data, in doubt."""
    return quality[(quality["severity"] != "remark") & (quality["participant"] != "")]


def flagged_epochs(dataset: Dataset, quality: pd.DataFrame) -> Mask:
    """Mark the flagged epochs. A flag on a stretch of time covers each bout that it touches."""
    features, is_flagged = dataset.features, np.zeros(len(dataset.features), bool)
    epochs_of = features.groupby("participant").indices
    bouts_of = dataset.bouts.groupby(["participant", "session"]).indices
    sessions, activities = features["session"].to_numpy(), features["activity"].to_numpy()
    start_s, end_s = (features[edge].to_numpy(float) for edge in ("start_s", "end_s"))
    for flag in in_doubt(quality).itertuples():
        rows = epochs_of.get(flag.participant, np.empty(0, int))
        if flag.session:
            rows = rows[sessions[rows] == flag.session]
        if len(dataset.bouts) and not np.isnan(flag.start_s):
            bouts = dataset.bouts.iloc[bouts_of.get((flag.participant, flag.session), [])]
            met = bouts[(bouts["start_s"] < flag.end_s) & (bouts["end_s"] > flag.start_s)]
            first_s, last_s = met["start_s"].min(), met["end_s"].max()
            rows = rows[(end_s[rows] > first_s) & (start_s[rows] < last_s)]
        elif flag.activity:
            rows = rows[activities[rows] == flag.activity]
        is_flagged[rows] = True
    return is_flagged


def unflagged_pairs(
    outcomes: Mapping[str, Outcome],
    dataset: Dataset,
    quality: pd.DataFrame,
    samples: pd.Series | None,
    settings: ModelSettings,
    paper_models: PaperModels | None,
) -> dict[str, pd.DataFrame | None]:
    """Return the pairs without flagged data, by affected model; no rows if too little is left.

    A fitted model is fitted again, since one person's fault spoils the others' predictions too.
    """
    is_flagged, people = flagged_epochs(dataset, quality), set(in_doubt(quality)["participant"])
    pairs: dict[str, pd.DataFrame | None] = {}
    to_refit = []
    for name, outcome in outcomes.items():
        if (judged := outcome.predictions) is None:
            continue
        if outcome.record.method == "daily":
            is_lost = judged["participant"].isin(people).to_numpy()
        elif outcome.record.calibrated_as in to_refit or (
            outcome.record.is_made_here and any(is_flagged[rows].any() for rows in outcome.used)
        ):
            is_lost = np.ones(len(judged), bool)
            to_refit.append(name)
        else:
            is_lost = is_flagged[judged.index]
        if is_lost.any():
            pairs[name] = judged[~is_lost]
    if to_refit and not is_flagged.all():
        needed = {*to_refit, *(part for o in outcomes.values() for part in o.record.parts)}
        rest = _unflagged(
            dataset, is_flagged, [name for name in dataset.supported if name in needed]
        )
        if samples is not None:
            samples = samples[samples.index.isin(rest.features["participant"])]
        configured = {outcomes[name].record.calibrated_as or name for name in to_refit}
        papers = paper_models if configured - set(dataset.supported) else None
        with gathering([]):  # a model that cannot be fitted to the rest has no such result
            again = run_models(rest, samples, settings, "", papers).outcomes
            pairs |= {name: again[name].predictions for name in to_refit if name in again}
    return pairs


def _unflagged(dataset: Dataset, is_flagged: Mask, models: list[str]) -> Dataset:
    features, people = dataset.features[~is_flagged].reset_index(drop=True), dataset.participants
    return replace(
        dataset,
        features=features,
        participants=people.assign(analysed=people["participant"].isin(features["participant"])),
        minute_outline=MinuteOutline(),
        supported=models,
    )
