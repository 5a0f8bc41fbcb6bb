"""Running a study's models."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.findings import Note, exclusion_table, in_reading_order, left_out, note_table
from kcalibrate.base.store import Tables, stack
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.estimates import daily_estimates
from kcalibrate.models.minutes import minute_estimates
from kcalibrate.models.outcome import Outcome, gather
from kcalibrate.models.single import run_model, unjudged
from kcalibrate.models.validation import (
    DEVELOPMENT,
    FEWEST_TO_FIT,
    VALIDATION,
    split_samples,
    too_few,
)


class PaperModels(NamedTuple):
    outcomes: dict[str, Outcome]
    tables: Tables  # for the paper's exhibits
    notes: list[Note]


# A paper's own models, from the feature table, the participants, and the samples of a hold-out.
OwnModels = Callable[[Tables, pd.Series | None, ModelSettings], PaperModels]


def run_models(
    cohort: Tables, settings: ModelSettings, place: str, own: OwnModels | None = None
) -> Tables:
    """The models' tables, and `participants`, `exclusions` and `notes` brought up to date."""
    features, people = cohort["features"], cohort["participants"].copy()
    models = {name: settings.models[name] for name in cohort["supported"]["model"]}
    samples = None
    if settings.validation == "holdout":
        samples = split_samples(
            people[people["participant"].isin(features["participant"].unique())],
            settings.development_share,
            place,
        )
        people["sample"] = people["participant"].map(samples)
    if models and (settings.criterion or len(features)):
        fitting = any(model.formula for model in models.values())
        _refuse_too_few(features, samples, settings.validation, fitting, place)
    outcomes, extra, notes = own(cohort, samples, settings) if own else PaperModels({}, {}, [])
    for name in outcomes.keys() & models.keys():
        raise InputError(
            f"{place}.models.{name}", "the paper has a model of this name", "Rename it."
        )
    for name, model in models.items():
        try:
            outcomes[name] = _run(name, model, cohort, samples, settings, outcomes)
        except UnsupportedError as why:
            if not model.optional:
                remedy = "Add participants or data, or simplify the model."
                raise InputError(f"{place}.models.{name}", str(why), remedy) from None
            notes.append(left_out(f"Model {model.label or name}", why))
    daily, judged, remarks = daily_estimates(cohort, outcomes, settings)
    outcomes, notes = outcomes | judged, notes + remarks
    exclusions = [row for outcome in outcomes.values() for row in outcome.exclusions]
    notes += [note for outcome in outcomes.values() for note in outcome.notes]
    return (
        extra
        | daily
        | gather(outcomes)
        | {
            "about": cohort["about"],
            "participants": people,
            "exclusions": in_reading_order(
                stack([cohort["exclusions"], exclusion_table(exclusions)])
            ),
            "notes": stack([cohort["notes"], note_table(notes)]),
        }
    )


def _run(
    name: str,
    model: Model,
    cohort: Tables,
    samples: pd.Series | None,
    settings: ModelSettings,
    earlier: dict[str, Outcome],
) -> Outcome:
    """In the lab if there is a criterion, and on free-living minutes if there are any."""
    criterion = model.criterion or settings.criterion
    if criterion:
        outcome = run_model(name, model, cohort["features"], samples, settings, earlier)
    else:
        outcome = unjudged(name, model)
    if model.definition and model.definition.is_elsewhere(settings.site):
        outcome.note(
            "caution", f"Made for a sensor at the {model.definition.site}, not the {settings.site}."
        )
    if len(cohort["days"]):
        part = earlier.get(model.combine.from_acc) if model.combine else None
        gives = model.definition.output if model.definition else model.column
        outcome.output = criterion or gives or (part.output if part else "")
        try:
            outcome.minutes = minute_estimates(model, cohort, samples, settings, earlier)
        except UnsupportedError as why:
            if not criterion:
                raise
            outcome.notes.append(left_out(f"Daily estimates of {outcome.record.label}", why))
    return outcome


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
