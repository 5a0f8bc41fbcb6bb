"""Running a study's models."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import pandas as pd

from kcalibrate.base.errors import InputError, UnsupportedError, listing
from kcalibrate.base.faults import refuse
from kcalibrate.base.findings import left_out
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.calibration import run_calibrated
from kcalibrate.models.circular import comes_from
from kcalibrate.models.group_model import GroupModel
from kcalibrate.models.minutes import minute_estimator
from kcalibrate.models.outcome import ModelRun, Outcome
from kcalibrate.models.published import record_minutes_outside, say_if_minutes_are_outside
from kcalibrate.models.rescaling import Rescaling, into_criterions_unit
from kcalibrate.models.single import run_model, unjudged
from kcalibrate.models.validation import (
    DEVELOPMENT,
    FEWEST_TO_FIT,
    VALIDATION,
    split_samples,
    too_few,
)
from kcalibrate.windows.epochs import KEYS

# A paper's own models, from the dataset and each participant's sample in a hold-out.
PaperModels = Callable[[Dataset, pd.Series | None, ModelSettings], ModelRun]


def samples_of(dataset: Dataset, settings: ModelSettings, place: str) -> pd.Series | None:
    """Return each participant's sample in a hold-out, or None if the study has none."""
    if settings.validation != "holdout":
        return None
    people = dataset.participants
    criteria = {settings.criterion, *(model.criterion for model in settings.models.values())}
    epochs = dataset.features
    if measured := [name for name in epochs if name in criteria]:
        epochs = epochs.dropna(subset=measured, how="all")
    in_the_lab = people["participant"].isin(epochs["participant"].unique())
    return split_samples(people[in_the_lab], settings.development_share, place)


def run_models(
    dataset: Dataset,
    samples: pd.Series | None,
    settings: ModelSettings,
    place: str,
    paper_models: PaperModels | None,
) -> ModelRun:
    """Run the paper's models, and then those of the config."""
    models = {name: settings.models[name] for name in dataset.supported}
    if models and (settings.criterion or len(dataset.features)):
        fitting = any(model.formula for model in models.values())
        _refuse_too_few(dataset.features, samples, settings.validation, fitting, place)
    run = paper_models(dataset, samples, settings) if paper_models else ModelRun({}, {}, [])
    if taken := [name for name in models if name in run.outcomes]:
        cause = "the paper has a model of this name"
        raise InputError(f"{place}.models.{taken[0]}", cause, "Rename it.")
    for name, model in models.items():
        try:
            if model.calibrate:
                group = GroupModel(model.calibrate, dataset, samples, settings, _run_one)
                run.outcomes.update(run_calibrated(name, model, group))
            else:
                run.outcomes[name] = _run_one(name, model, dataset, samples, settings, run.outcomes)
        except UnsupportedError as why:
            if not model.optional:
                remedy = "Add participants or data, or simplify the model."
                if model.calibrate:
                    remedy = "Check `calibrate` against the cohort's epochs, or add data."
                elif model.column:
                    remedy = (
                        "Give it a column, and a criterion in the same unit, that share epochs; "
                        "or add what converts the one to the other."
                    )
                refuse(InputError(f"{place}.models.{name}", str(why), remedy))
            run.notes.append(left_out(f"Model {model.label or name}", why))
    return run


def _run_one(
    name: str,
    model: Model,
    dataset: Dataset,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: Mapping[str, Outcome],
) -> Outcome:
    """Run a model on the lab's epochs if there is a criterion, and on any free-living minutes."""
    criterion = model.criterion or settings.criterion
    rescaling, epochs = None, dataset.features
    if criterion and model.column:
        rescaling = into_criterions_unit(model.column, criterion, dataset, settings.energy.rq)
        dataset = replace(
            dataset, features=epochs.assign(**{model.column: rescaling.apply(epochs)})
        )
    parts = [earlier[part] for part in model.parts() if part in earlier]
    if criterion and any(part.predictions is None for part in parts):  # all epochs calibrated them
        outcome = unjudged(name, model)
        outcome.record.criterion, outcome.record.validation = criterion, "individual"
    elif criterion:
        outcome = run_model(name, model, dataset.features, samples, settings, earlier)
    else:
        outcome = unjudged(name, model)
    record = outcome.record
    if rescaling:
        _record_rescaling(rescaling, epochs, outcome)
    shown = [name for name in record.predictors if name in dataset.features]
    record.from_criterion += [name for name in shown if comes_from(name, criterion, dataset)]
    if record.from_criterion:
        text = (
            f"It uses {listing(record.from_criterion)}, from the same measurement as {criterion}, so "
            "its agreement means nothing. If another device gave that, put the device's name before it."
        )
        outcome.note("caution", text)
    if model.definition and model.definition.is_elsewhere(settings.site):
        outcome.note(
            "caution", f"Made for a sensor at the {model.definition.site}, not the {settings.site}."
        )
    if dataset.minute_outline.people:
        part = earlier.get(model.combine.from_acc) if model.combine else None
        gives = model.definition.output if model.definition else model.column
        outcome.output = criterion or gives or (part.output if part else "")
        try:
            outcome.minutes = minute_estimator(
                model, dataset, samples, settings, earlier, rescaling
            )
            if model.definition:
                outcome.reviews += [record_minutes_outside, say_if_minutes_are_outside]
        except UnsupportedError as why:
            if not criterion:
                raise
            outcome.notes.append(left_out(f"Daily estimates of {outcome.record.label}", why))
    return outcome


def _record_rescaling(rescaling: Rescaling, epochs: pd.DataFrame, outcome: Outcome) -> None:
    """Record how a device's column was converted, and the epochs in which it could not be."""
    if rescaling.sentence:
        outcome.record.converted = rescaling.sentence
        outcome.note("caution" if rescaling.is_overruled else "assumption", rescaling.sentence)
    lacks = rescaling.lacks(epochs)
    outcome.unpredicted += list(lacks.index)
    outcome.exclude_predictions(epochs.loc[lacks.index, KEYS].assign(reason=lacks))


def _refuse_too_few(
    features: pd.DataFrame, samples: pd.Series | None, validation: str, fitting: bool, place: str
) -> None:
    count = features["participant"].nunique() if samples is None else sum(samples == DEVELOPMENT)
    remedy = "Add participants, or set `validation: none` for results that are in sample."
    if fitting and count < FEWEST_TO_FIT[validation]:
        raise InputError(f"{place}.validation", too_few(count, validation), remedy)
    if samples is not None and not any(samples == VALIDATION):
        cause = "too few participants: none with usable data is in the validation sample"
        raise InputError(f"{place}.validation", cause, remedy)
