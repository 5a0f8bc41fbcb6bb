"""From the dataset to each model's predictions, and to its days.

It has three steps, so that the middle one, which reads the minutes, can be a job for each batch:
`prepare_models`, `daily.batch.estimate_days` and `conclude_models`.
"""

from dataclasses import dataclass, replace

import pandas as pd

from kcalibrate.config.schema import FreeLiving
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.batch import DayPlan, estimate_days
from kcalibrate.daily.estimates import against_water, daily_estimates
from kcalibrate.daily.implausible import flags_of_days
from kcalibrate.daily.tables import BatchDays, Daily
from kcalibrate.dataset.checks import days_without_heart
from kcalibrate.dataset.days.cleaning import cleaning_notes
from kcalibrate.dataset.days.wear import lost_days
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.implausible import caution_if_impossible, scale_flags
from kcalibrate.models.outcome import ModelRun
from kcalibrate.models.study import run_models, samples_of
from kcalibrate.models.tables import Fitted
from kcalibrate.models.unflagged import in_doubt, unflagged_pairs
from kcalibrate.papers.folders import code_of, personal_terms
from kcalibrate.quality.people.traits import numeric_traits


@dataclass(frozen=True)
class Prepared:
    """The models, fitted and judged in the lab."""

    settings: ModelSettings
    samples: pd.Series | None
    run: ModelRun
    plan: DayPlan


def fit_models(dataset: Dataset, settings: ModelSettings, place: str) -> tuple[Fitted, Daily]:
    """Do all three steps in this process, and keep every minute."""
    prepared = prepare_models(dataset, settings, place)
    days = estimate_days(prepared.plan, dataset.packed_minutes, write=None, kept=None)
    return conclude_models(prepared, dataset, days)


def prepare_models(dataset: Dataset, settings: ModelSettings, place: str) -> Prepared:
    if settings.criterion not in dataset.features:  # a paper that can do without it
        settings = settings.model_copy(update={"criterion": ""})
    samples, split = samples_of(dataset, settings, place)
    run = run_models(dataset, samples, settings, place, code_of(settings.paper).models)
    run.notes.extend([split] if split else [])
    for terms in personal_terms().values():
        terms.review(run.outcomes, dataset, settings)
    return Prepared(settings, samples, run, DayPlan.of(dataset, run.outcomes, settings))


def conclude_models(prepared: Prepared, dataset: Dataset, days: BatchDays) -> tuple[Fitted, Daily]:
    settings, samples, run = prepared.settings, prepared.samples, prepared.run
    daily, notes = daily_estimates(prepared.plan, days, run.outcomes)
    dataset = _with_findings_of(daily.worn_days, dataset, prepared.plan.rules)
    run.outcomes.update(against_water(daily, run.outcomes, dataset.participants))
    run.notes.extend(notes)
    traits = numeric_traits(dataset.participants)
    ranked = [name for name, model in settings.models.items() if model.for_ranking]
    flags = list(flags_of_days(daily, run.outcomes, ranked, traits))
    for outcome in run.outcomes.values():
        caution_if_impossible(outcome, traits)
        flags += scale_flags(outcome)
    dataset = replace(dataset, record=dataset.record + flags)
    quality = dataset.quality
    paper_models = code_of(settings.paper).models
    unflagged = unflagged_pairs(run.outcomes, dataset, quality, samples, settings, paper_models)
    fitted = Fitted.of(run, dataset, samples, unflagged)
    return fitted, daily.marked(in_doubt(quality)["participant"])


def _with_findings_of(days: pd.DataFrame, dataset: Dataset, rules: FreeLiving) -> Dataset:
    if days.empty:
        return dataset
    facts = [*lost_days(days, rules), *cleaning_notes(days), *days_without_heart(days)]
    return replace(dataset, record=dataset.record + facts)
