"""The feature table: what the cohort can support, and which epochs stay."""

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import InputError, listing, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.findings import (
    Exclusion,
    Note,
    exclusion_table,
    in_reading_order,
    left_out,
    note_table,
)
from kcalibrate.base.names import matches
from kcalibrate.base.packed import row_count
from kcalibrate.base.store import Tables, stack
from kcalibrate.config.model import Model
from kcalibrate.config.schema import FreeLiving
from kcalibrate.config.stages import TableSettings
from kcalibrate.dataset.candidates import Candidates
from kcalibrate.dataset.wear import lost_days, with_wear
from kcalibrate.quantities.columns import base_name
from kcalibrate.windows.epochs import KEYS
from kcalibrate.windows.groups import GROUP, among, group_of

ALL = "all"  # the subset of agreement.csv that holds every activity


def feature_table(candidates: Candidates, settings: TableSettings, place: str) -> Tables:
    """An epoch stays if it has the criterion and at least one model can use it.

    Returns `features`, `packed_minutes`, `days`, `participants`, `supported` (the models that can
    run), `about` (the cohort), and the tables passed on, with this stage's exclusions and notes added.
    """
    _refuse_the_unusable(candidates, settings, place)
    epochs = candidates.epochs
    if settings.activity_groups:
        epochs[GROUP] = group_of(epochs["activity"], settings.activity_groups)
    models, notes = _supported_models(candidates, settings, place)
    outliers = _outliers(candidates, settings, notes, place)
    notes += [
        Note("caution", "Substituted feature", f"The formulas take {new} in place of {old}.")
        for old, new in settings.substitute.items()
        if base_name(new) != base_name(old)
    ]
    needs = [_needs(model, settings) for model in models.values()]
    for name in (
        *(name for need in needs for name in need),
        *settings.features,
        settings.criterion,
    ):
        if name and name not in epochs:  # only free-living minutes have it
            epochs[name] = np.nan
    measured = [settings.criterion] if settings.criterion else []
    named = [*measured, *(name for need in needs for name in need), *settings.features]
    for name in dict.fromkeys(named):
        is_predictor = any(m.formula and name in m.predictors() for m in models.values())
        numeric = not is_predictor and name not in settings.features
        candidates.refuse_stray_text(name, settings.cohort, numeric=numeric)
    required = {
        name: np.full(len(epochs), name in (*measured, *settings.features)) for name in named
    }
    for model, need in zip(models.values(), needs, strict=True):
        for name in need:
            required[name] |= among(epochs, model.activities) | among(epochs, model.judge_on or [])
    named += [
        name
        for pattern in settings.features_if_present
        for name in sorted(epochs)
        if matches(name, [pattern]) and epochs[name].notna().any()
    ]
    named += [name for name in settings.ranges if name in epochs and not candidates.lack(name)]
    named = [name for name in dict.fromkeys(named) if name not in KEYS]
    needs += [measured] if settings.paper_has_models or not needs else []
    usable = [epochs[need].notna().all(axis=1) for need in needs]
    kept = pd.concat(usable, axis=1).any(axis=1)
    kept &= ~epochs.index.isin(outliers)
    columns = [*KEYS, *[GROUP] * bool(settings.activity_groups), *named, *candidates.carried]
    features = epochs.loc[kept, list(dict.fromkeys(columns))]
    lost = _lost_values(candidates, {name: required.get(name) for name in named}, kept, outliers)
    minutes, days = with_wear(candidates.packed_minutes, settings.free_living or FreeLiving())
    lost += lost_days(days)
    analysed = {*features["participant"], *days["participant"]}
    exclusions = stack([candidates.passed_on["exclusions"], exclusion_table(lost)])
    absent = _lost_participants(candidates.participants, analysed, exclusions, settings)
    exclusions = in_reading_order(stack([exclusions, exclusion_table(absent)]))
    if not analysed:
        raise _nothing_left(exclusions, place)
    about = candidates.description.model_dump(include={"title", "source", "licence"})
    about["simulated"] = candidates.description.simulated or settings.simulated
    return candidates.passed_on | {
        "features": features,
        "packed_minutes": minutes,
        "days": days,
        "participants": candidates.participants.assign(
            analysed=candidates.participants["participant"].isin(analysed)
        ),
        "supported": pd.DataFrame({"model": list(models)}, dtype="str"),
        "about": pd.DataFrame([about]),
        "exclusions": exclusions,
        "notes": stack([note_table(notes), candidates.passed_on["notes"]]).drop_duplicates(),
    }


def _needs(model: Model, settings: TableSettings) -> list[str]:
    return list(filter(None, [model.criterion or settings.criterion, *model.predictors()]))


def _refuse_the_unusable(candidates: Candidates, settings: TableSettings, place: str) -> None:
    people = list(candidates.participants["participant"])
    for name in settings.exclude:
        if name not in people:
            refuse(
                InputError(f"{place}.exclude", f"no participant '{name}'", suggest(name, people))
            )
    if candidates.epochs.empty and not row_count(candidates.packed_minutes):
        raise _nothing_left(candidates.passed_on["exclusions"], place)
    activities = set(candidates.epochs["activity"])
    if ALL in activities and len(activities) > 1:
        cause = f"an activity is called '{ALL}', which in results means every activity"
        raise InputError(settings.cohort, cause, "Rename it.")
    for where, names in {"criterion": [settings.criterion], "features": settings.features}.items():
        for name in filter(None, names):
            if lack := candidates.lack(name):
                cause = f"no epoch has {name}: {lack}"
                raise InputError(f"{place}.{where}", cause, candidates.remedy(name))


def _nothing_left(exclusions: pd.DataFrame, place: str) -> InputError:
    specific = exclusions[exclusions["scope"] != "participant"]
    reasons = listing(specific["reason"].value_counts().index, most=3)
    return InputError(
        place,
        f"no epoch is left to analyse (reasons: {reasons})",
        "Check the recordings, and the study's `windows`, `activities` and `exclude`.",
    )


def _supported_models(
    candidates: Candidates, settings: TableSettings, place: str
) -> tuple[dict[str, Model], list[Note]]:
    """A preset's model, or an equation whose conditions are not met, is left out with a note."""
    models: dict[str, Model] = {}
    notes, faults = [], []
    for name, model in settings.models.items():
        names = _needs(model, settings)
        lacking = next((own for own in names if candidates.lack(own)), None)
        obstacle = lacking and candidates.lack(lacking)
        if lacking in candidates.epochs or not lacking:
            obstacle = _wrong_epoch(model, candidates.epochs) or obstacle
        if model.combine and not {model.combine.from_acc, model.combine.from_hr} <= set(models):
            notes.append(
                left_out(f"Model {model.label or name}", "a model that it combines is left out")
            )
            continue
        if not obstacle:
            models[name] = model
            continue
        cause = f"no epoch has {lacking}: {obstacle}" if lacking else obstacle
        remedy = candidates.remedy(lacking) if lacking else "Set `windows.epoch_s` accordingly."
        faults.append(InputError(f"{place}.models.{name}", cause, remedy))
        if not (model.optional or (model.equation and (lacking or names[0]) in candidates.epochs)):
            refuse(faults[-1])
        notes.append(left_out(f"Model {model.label or name}", obstacle))
    if faults and not models and not settings.paper:
        raise faults[0]
    return models, notes


def _wrong_epoch(model: Model, epochs: pd.DataFrame) -> str | None:
    needed_s = model.definition.epoch_s if model.definition else None
    if needed_s is None:
        return None
    length_s = epochs["end_s"] - epochs["start_s"]
    wrong_s = length_s[(length_s - needed_s).abs() > 1e-3]
    if wrong_s.empty:
        return None
    return f"the equation holds for epochs of {needed_s:g} s, not {wrong_s.iloc[0]:g} s"


def _outliers(
    candidates: Candidates, settings: TableSettings, notes: list[Note], place: str
) -> dict[int, dict[str, list[str]]]:
    """By epoch and reason, the features that are outside the study's `ranges`."""
    epochs = candidates.epochs
    found: dict[int, dict[str, list[str]]] = {}
    for name, bounds in settings.ranges.items():
        if lack := candidates.lack(name):
            if not settings.paper or not base_name(name):
                raise InputError(f"{place}.ranges", lack, candidates.remedy(name))
            notes.append(left_out(f"The outlier rule on {name}", lack))
            continue
        candidates.refuse_stray_text(name, settings.cohort, numeric=True)
        values = epochs.reindex(columns=[name]).loc[among(epochs, bounds.activities), name]
        sides = {"below": (bounds.min, values.lt), "above": (bounds.max, values.gt)}
        for side, (bound, beyond) in sides.items():
            for row in values.index[beyond(bound)] if bound is not None else ():
                found.setdefault(row, {})[f"{values[row]:.4g} is {side} {bound:g}"] = [name]
    return found


def _lost_values(
    candidates: Candidates,
    names: dict[str, Mask | None],
    kept: pd.Series,
    lacks: dict[int, dict[str, list[str]]],
) -> list[Exclusion]:
    """One row for each epoch that lacks something, added to the faults in `lacks`.

    `names` gives the epochs in which each feature is required. One that is required nowhere is
    missed only where a device should have given it.
    """
    for name, required in names.items():
        found = candidates.reasons.get(name, pd.Series())
        if required is not None:
            found = candidates.reasons_for(name)
            found = found[(required | ~kept)[found.index]]
        for row, reason in found.items():
            lacks.setdefault(row, {}).setdefault(reason, []).append(name)
    epochs = candidates.epochs.loc[list(lacks), KEYS].to_dict("index")
    return [
        Exclusion(
            **epochs[row],
            stage="features",
            reason="; ".join(f"{listing(own)}: {reason}" for reason, own in reasons.items()),
            scope="value" if kept[row] else "epoch",
        )
        for row, reasons in lacks.items()
    ]


def _lost_participants(
    people: pd.DataFrame, analysed: set[str], exclusions: pd.DataFrame, settings: TableSettings
) -> list[Exclusion]:
    lost = []
    for name in people.loc[~people["participant"].isin(analysed), "participant"]:
        own = exclusions[exclusions["participant"] == name]
        if name in settings.exclude:
            stage, reason = "config", f"excluded in the config: {settings.exclude[name]}"
        elif own.empty:
            stage, reason = "ingest", "the recordings sheet lists no recording"
        else:
            stage, reason = own["stage"].iloc[-1], f"no usable epoch ({own['reason'].mode()[0]})"
        lost.append(Exclusion(participant=name, stage=stage, reason=reason, scope="participant"))
    return lost
