"""Which epochs and people stay, and why the others do not."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.findings import (
    Exclusion,
    Note,
    exclusion_table,
    in_reading_order,
    left_out,
    note_table,
)
from kcalibrate.base.names import matches
from kcalibrate.base.storage.store import stack
from kcalibrate.catalogue.estimate_columns import check_prefix
from kcalibrate.config.model import Model
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.availability import availability
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.dataset.support import needs_of, nothing_left, refuse_the_unusable, supported_models
from kcalibrate.dataset.tables import Dataset, OutlierRule
from kcalibrate.dataset.unmeasured import calibrating_unmeasured
from kcalibrate.quantities.columns import base_name
from kcalibrate.windows.epochs import KEYS
from kcalibrate.windows.groups import GROUP, among, group_of


def select(
    candidates: Candidates,
    settings: TableSettings,
    place: str,
    *,
    paper_has_models: bool,
    tests: tuple[str, ...] = (),
) -> Dataset:
    """Keep each epoch that has the criterion, and that at least one model can use.

    `tests` are the activity groups that calibrate a person without the criterion.
    """
    refuse_the_unusable(candidates, settings, place)
    epochs, inputs, people = candidates.epochs, candidates.inputs, candidates.participants
    if settings.activity_groups:
        epochs[GROUP] = group_of(epochs["activity"], settings.activity_groups)
    models, notes = supported_models(candidates, settings, place)
    outliers, rules = _outliers(candidates, settings, notes, place)
    columns = _required_rows_by_column(candidates, list(models.values()), settings)
    kept = _usable(candidates, list(models.values()), settings, paper_has_models)
    followed = candidates.minute_outline.people
    if tests and settings.criterion:
        kept |= calibrating_unmeasured(epochs, settings.criterion, tests, followed)
    kept &= ~epochs.index.isin(outliers)
    labels = [*KEYS, GROUP] if settings.activity_groups else KEYS
    features = epochs.loc[kept, list(dict.fromkeys([*labels, *columns, *candidates.carried]))]
    analysed = {*features["participant"], *followed}

    lost = _lost_values(candidates, columns, kept, outliers)
    exclusions = stack([inputs.exclusions, exclusion_table(lost)])
    absent = _lost_participants(people, analysed, exclusions, settings)
    exclusions = in_reading_order(stack([exclusions, exclusion_table(absent)]))
    if not analysed:
        raise nothing_left(exclusions, place)
    all_notes = stack([note_table(notes + _substitutions(settings)), inputs.notes])
    return Dataset(
        **vars(replace(inputs, exclusions=exclusions, notes=all_notes.drop_duplicates())),
        features=features.reset_index(drop=True),
        availability=availability(candidates, models, settings),
        minute_outline=candidates.minute_outline,
        packed_minutes=candidates.packed_minutes,
        participants=people.assign(analysed=people["participant"].isin(analysed)),
        supported=list(models),
        outlier_rules=rules,
    )


def _substitutions(settings: TableSettings) -> list[Note]:
    return [
        Note("caution", "Substituted feature", f"The formulas take {new} in place of {old}.")
        for old, new in settings.substitute.items()
        if base_name(new) != base_name(old)
    ]


def _required_rows_by_column(
    candidates: Candidates, models: list[Model], settings: TableSettings
) -> dict[str, Mask | None]:
    """Return the features that the study names, each with the epochs that require it, if any could."""
    epochs = candidates.epochs
    needed = [name for model in models for name in needs_of(model, settings, candidates.estimates)]
    required = {}
    for name in dict.fromkeys(filter(None, [settings.criterion, *needed, *settings.features])):
        if name not in epochs:  # only free-living minutes have it
            epochs[name] = np.nan
        is_predictor = any(model.takes_text(name) for model in models)
        numeric = not is_predictor and name not in settings.features
        candidates.refuse_stray_text(name, settings.cohort, numeric=numeric)
        required[name] = np.full(len(epochs), name in (settings.criterion, *settings.features))
    for model in models:
        for name in needs_of(model, settings, candidates.estimates):
            required[name] |= among(epochs, model.activities) | among(epochs, model.judge_on or [])
            if model.calibrate:
                required[name] |= among(epochs, model.calibrate.activities or [])
    optional = [
        name
        for pattern in settings.features_if_present
        for name in sorted(epochs)
        if matches(name, [pattern]) and epochs[name].notna().any()
    ]
    for model in (model for model in models if model.estimate_column in required):
        optional += [n for n in model.predictors() if n in epochs and epochs[n].notna().any()]
        optional += [n for n in epochs if n.startswith(check_prefix(model.estimate_column))]
    optional += [n for n in settings.ranges if n in epochs and not candidates.why_absent(n)]
    return {name: required.get(name) for name in (*required, *optional) if name not in KEYS}


def _usable(
    candidates: Candidates, models: list[Model], settings: TableSettings, paper_has_models: bool
) -> pd.Series:
    epochs = candidates.epochs
    needs = [needs_of(model, settings, candidates.estimates) for model in models]
    if paper_has_models or not needs:
        needs.append([settings.criterion] if settings.criterion else [])
    return pd.concat([epochs[names].notna().all(axis=1) for names in needs], axis=1).any(axis=1)


def _outliers(
    candidates: Candidates, settings: TableSettings, notes: list[Note], place: str
) -> tuple[dict[int, dict[str, list[str]]], list[OutlierRule]]:
    """Return the features outside `ranges`, by epoch and reason; and the rules that were applied."""
    epochs, rules = candidates.epochs, []
    outside: dict[int, dict[str, list[str]]] = {}
    for name, bounds in settings.ranges.items():
        if why := candidates.why_absent(name):
            if not settings.paper or not base_name(name):
                raise InputError(f"{place}.ranges", why, candidates.remedy(name))
            notes.append(left_out(f"The outlier rule on {name}", why))
            continue
        candidates.refuse_stray_text(name, settings.cohort, numeric=True)
        values = epochs.reindex(columns=[name]).loc[among(epochs, bounds.activities), name]
        sides = {"below": (bounds.min, values.lt), "above": (bounds.max, values.gt)}
        count = 0
        for side, (bound, beyond) in sides.items():
            if bound is None:
                continue
            for row in values.index[beyond(bound)]:
                reason = f"{values[row]:.4g} is {side} {bound:g}"
                outside.setdefault(row, {}).setdefault(reason, []).append(name)
                count += 1
        if name in epochs:
            rules.append(OutlierRule(name, bounds.min, bounds.max, bounds.activities, count))
    return outside, rules


def _lost_values(
    candidates: Candidates,
    names: dict[str, Mask | None],
    kept: pd.Series,
    faults: dict[int, dict[str, list[str]]],
) -> list[Exclusion]:
    """Return an exclusion for each epoch that lacks something, or has one of the `faults`.

    `names` gives the epochs in which each feature is required. One that is required nowhere is
    missed only where a device should have given it.
    """
    for name, required in names.items():
        why_missing = candidates.reasons.get(name, pd.Series())
        if required is not None:
            why_missing = candidates.reasons_for(name)
            why_missing = why_missing[(required | ~kept)[why_missing.index]]
        for row, reason in why_missing.items():
            faults.setdefault(row, {}).setdefault(reason, []).append(name)
    epochs = candidates.epochs.loc[list(faults), KEYS].to_dict("index")
    return [
        Exclusion(
            **epochs[row],
            stage="features",
            reason="; ".join(
                f"{listing(features)}: {reason}" for reason, features in reasons.items()
            ),
            scope="value" if kept[row] else "epoch",
        )
        for row, reasons in faults.items()
    ]


def _lost_participants(
    people: pd.DataFrame, analysed: set[str], exclusions: pd.DataFrame, settings: TableSettings
) -> list[Exclusion]:
    lost = []
    for name in people.loc[~people["participant"].isin(analysed), "participant"]:
        reasons = exclusions[exclusions["participant"] == name]
        if name in settings.exclude:
            stage, reason = "config", f"excluded in the config: {settings.exclude[name]}"
        elif reasons.empty:
            stage, reason = "ingest", "the cohort lists no recording"
        else:
            stage = reasons["stage"].iloc[-1]
            reason = f"no usable epoch ({reasons['reason'].mode()[0]})"
        lost.append(Exclusion(participant=name, stage=stage, reason=reason, scope="participant"))
    return lost
