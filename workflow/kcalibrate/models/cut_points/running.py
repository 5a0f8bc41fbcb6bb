"""Running a study's cut-points: deriving its own, and setting given ones on the cohort."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.storage.store import stack
from kcalibrate.catalogue.applying import outside_range
from kcalibrate.catalogue.cut_points.sets import CLASSES, FITTED, CutPointSet
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.circular import comes_from
from kcalibrate.models.cut_points.intensity import NoMetError, epochs_in_met
from kcalibrate.models.cut_points.tables import CLASSIFIED, THRESHOLDS, CutPointRun
from kcalibrate.models.published import sensors_taken
from kcalibrate.models.validation import VALIDATION
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.quantities.columns import grows_with_epoch
from kcalibrate.quantities.counts import why_other_counts
from kcalibrate.quantities.sites import is_elsewhere
from kcalibrate.record.notes import Notice, left_out
from kcalibrate.record.of_models import CutPointsDoNotRise, CutPointsElsewhere, WithoutMet
from kcalibrate.record.steps import SumsScaled
from kcalibrate.words.names import joined

Row = dict[str, Any]


def run_cut_points(
    dataset: Dataset, samples: pd.Series | None, settings: ModelSettings, place: str
) -> CutPointRun:
    asked, notes = settings.cut_points, list[Notice]()
    given = list(_given_rows(dataset, settings, place, notes))
    rows, classified, used = list[Row](), [], []
    features = list(dict.fromkeys([*asked.features, *(row["feature"] for row in given)]))
    every = _intensities(dataset, settings, place, notes) if features else pd.DataFrame()
    for feature in features if len(every) else ():
        epochs = every.assign(value=dataset.features[feature]).dropna(subset="value")
        is_held = epochs["participant"].map({} if samples is None else samples) == VALIDATION
        if feature in asked.features:
            from kcalibrate.models.cut_points.deriving import derive  # which loads SciPy

            if comes_from(feature, settings.criterion, dataset):
                cause = f"{feature} comes from the same measurement as the criterion"
                refuse(InputError(f"{place}.cut_points.features", cause, "Name another feature."))
            derived = list(derive(feature, epochs[~is_held], settings))
            of_all = {"feature": feature, "source": FITTED, "epoch_s": _epoch_s(epochs, dataset)}
            rows += [it.row | of_all | {"wrong_site": False} for it in derived]
            epochs = epochs.assign(**{it.row["class"]: it.held_out for it in derived})
            notes += _notes_on(feature, [it.row for it in derived])
        judged = epochs if samples is None else epochs[is_held]
        used.append(epochs.index if feature in asked.features else judged.index)
        classified.append(judged.assign(feature=feature, row=judged.index + 1))
    thresholds = pd.DataFrame(rows + given, columns=THRESHOLDS.names)
    cuts_met = dict(zip(CLASSES, map(float, asked.class_cuts_met), strict=True))
    return CutPointRun(
        thresholds.assign(cut_met=thresholds["class"].map(cuts_met)),
        stack([CLASSIFIED.table(), *(it.reindex(columns=CLASSIFIED.names) for it in classified)]),
        used,
        notes,
    )


def _intensities(
    dataset: Dataset, settings: ModelSettings, place: str, notes: list[Notice]
) -> pd.DataFrame:
    """Return the lab's epochs in METs, if there are any. A mere ranking does not stop a run."""
    if not settings.criterion or dataset.features.empty:
        return pd.DataFrame()
    try:
        epochs, taken = epochs_in_met(dataset, settings)
    except NoMetError as why:
        if settings.cut_points.is_asked_for:
            refuse(InputError(f"{place}.cut_points", str(why), why.remedy))
        notes.append(left_out("The ranking of cut-points", why))
        return pd.DataFrame()
    notes += [taken, *([WithoutMet(taken.lacking)] if taken.lacking else [])]
    return epochs


def _epoch_s(epochs: pd.DataFrame, dataset: Dataset) -> float:
    scaled = dataset.record.distinct(SumsScaled)
    return scaled[0].epoch_s if scaled else round(60 * epochs["minutes"].median(), 3)


def _notes_on(feature: str, rows: list[Row]) -> Iterator[Notice]:
    for row in (row for row in rows if "reason" in row):
        yield left_out(f"The cut-point of {feature} for {row['class']} intensity", row["reason"])
    if (np.diff([row["threshold"] for row in rows if "threshold" in row]) <= 0).any():
        yield CutPointsDoNotRise(feature)


def _given_rows(
    dataset: Dataset, settings: ModelSettings, place: str, notes: list[Notice]
) -> Iterator[Row]:
    """Yield the thresholds of the published and the user's sets, as far as the cohort suits them."""
    named = settings.cut_points.named
    for name, cuts in settings.cut_points.sets.items():
        if cuts.column not in dataset.features:
            continue
        if why := _other_counts(cuts, dataset, settings) or _other_sums(cuts, dataset):
            if name in named:
                refuse(InputError(f"{place}.cut_points", f"{name}: {why}", "Choose another set."))
            continue
        label = cuts.label or name
        _, sites = sensors_taken([cuts.column], dataset.sensors, settings.site)
        elsewhere = [site for site in sites if is_elsewhere(cuts.site, site)]
        if elsewhere and name in named:
            notes.append(CutPointsElsewhere(label, cuts.site, joined(elsewhere)))
        row = cuts.model_dump(include=set(THRESHOLDS.names))
        row |= {"feature": cuts.column, "source": name, "label": label}
        row |= {"wrong_site": bool(elsewhere), "outside_ages_percent": _outside_ages(cuts, dataset)}
        yield from (row | {"class": n, "threshold": it} for n, it in cuts.thresholds.items())


def _other_counts(cuts: CutPointSet, dataset: Dataset, settings: ModelSettings) -> str | None:
    if not cuts.counts_maker:
        return None
    supply = dataset.supply
    makers = set(supply.loc[supply["feature"] == cuts.column, "counts_maker"])
    makers = makers or {settings.counts_maker}
    whys = (why_other_counts(cuts.counts_maker, it, "`counts_maker`") for it in makers)
    return min(filter(None, whys), default=None)


def _other_sums(cuts: CutPointSet, dataset: Dataset) -> str | None:
    lengths_s = dataset.features["end_s"] - dataset.features["start_s"]
    if grows_with_epoch(cuts.feature) and ((lengths_s - cuts.epoch_s).abs() > 1e-3).any():
        return f"{cuts.feature} grows with the epoch, so `windows.epoch_s` must be {cuts.epoch_s:g}"
    return None


def _outside_ages(cuts: CutPointSet, dataset: Dataset) -> float:
    ages_y = numeric_traits(dataset.participants.query("analysed"))["age_y"].dropna()
    if ages_y.empty or cuts.ages == (None, None):
        return np.nan
    return 100 * float(outside_range(cuts.reading, "age_y", ages_y.to_numpy(float)).mean())
