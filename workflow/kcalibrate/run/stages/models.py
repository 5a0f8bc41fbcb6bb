"""From the dataset to each model's predictions, and to its days.

It has three steps, so that the middle one, which reads the minutes, can be a job for each batch:
`prepare_models`, `daily.batch.estimate_days` and `conclude_models`.
"""

from dataclasses import dataclass, replace

import pandas as pd

from kcalibrate.base.storage.store import stack
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.batch import DayPlan, estimate_days
from kcalibrate.daily.dropouts import people_without_estimates
from kcalibrate.daily.estimates import against_water, daily_estimates
from kcalibrate.daily.fitness import ask_if_active_energy, caution_if_impossible_days
from kcalibrate.daily.flagged import without_flagged
from kcalibrate.daily.tables import BatchDays, Daily
from kcalibrate.dataset.days.cleaning import cleaning_notes
from kcalibrate.dataset.days.wear import lost_days
from kcalibrate.dataset.screening.lineage import Lineage
from kcalibrate.dataset.screening.verdicts import WITH_FLAGGED
from kcalibrate.dataset.sensors import with_own_sensors
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.cut_points.running import run_cut_points
from kcalibrate.models.cut_points.tables import CutPointRun
from kcalibrate.models.implausible import caution_if_impossible
from kcalibrate.models.otherwise import changed, lab_pairs
from kcalibrate.models.outcome import ModelRun
from kcalibrate.models.saving.of_config import add_recipes
from kcalibrate.models.study import run_models, samples_of
from kcalibrate.models.tables import Fitted, take_pairs
from kcalibrate.papers.folders import code_of, personal_terms
from kcalibrate.quality.people.traits import numeric_traits
from kcalibrate.record.exclusions import Exclusion
from kcalibrate.record.flags import Flag
from kcalibrate.record.of_models import NoDailyMean


@dataclass(frozen=True)
class Prepared:
    """The models, fitted and judged in the lab."""

    settings: ModelSettings
    samples: pd.Series | None
    run: ModelRun
    cut_points: CutPointRun
    plan: DayPlan
    # Each sensitivity analysis's packed pairs, unless they are the run's.
    otherwise: dict[str, pd.DataFrame | None]


def fit_models(dataset: Dataset, settings: ModelSettings, place: str) -> tuple[Fitted, Daily]:
    """Do all three steps in this process, and keep every minute."""
    prepared = prepare_models(dataset, settings, place)
    days = estimate_days(prepared.plan, dataset.packed_minutes, write=None, kept=None)
    return conclude_models(prepared, dataset, days)


def prepare_models(dataset: Dataset, settings: ModelSettings, place: str) -> Prepared:
    settings = with_own_sensors(settings, dataset.sensors)
    if settings.criterion not in dataset.features:  # a paper that can do without it
        settings = settings.model_copy(update={"criterion": ""})
    samples, split = samples_of(dataset, settings, place)
    of_the_paper = code_of(settings.paper).models
    otherwise = {  # first, so that no two sets of all models' pairs are held unpacked
        name: lab_pairs(dataset.otherwise(name), dataset, settings, of_the_paper)
        for name in dataset.other_participants
    }
    run = run_models(dataset, samples, settings, place, of_the_paper)
    add_recipes(run.outcomes, dataset, samples, settings)
    run.notes.extend([split] if split else [])
    for terms in personal_terms().values():
        terms.review(run.outcomes, dataset, settings)
    cut_points = run_cut_points(dataset, samples, settings, place)
    plan = DayPlan.of(dataset, run.outcomes, cut_points.thresholds, settings)
    return Prepared(settings, samples, run, cut_points, plan, otherwise)


def conclude_models(prepared: Prepared, dataset: Dataset, days: BatchDays) -> tuple[Fitted, Daily]:
    settings, run, plan = prepared.settings, prepared.run, prepared.plan
    every_day, notes = daily_estimates(plan, days, run.outcomes)
    flags = dataset.record.of(Flag)
    left_out = [flag for flag in flags if flag.outcome == "left out"]
    doubted = [flag for flag in flags if flag.outcome == "stays" and flag.weight != "remark"]

    def days_without(spoilt: list[Flag], people: pd.DataFrame) -> tuple[Daily, list[Exclusion]]:
        if every_day.worn_days.empty:
            return every_day, []
        lineage = Lineage.of(dataset.supply, dataset.record, settings.models, {}, list(people))
        records = {name: outcome.record for name, outcome in run.outcomes.items()}
        return without_flagged(every_day, spoilt, records, lineage, people, plan)

    daily, lost_to_flags = days_without(left_out, dataset.participants)
    by_water = against_water(daily, run.outcomes, dataset.participants)
    otherwise = {}
    traits = numeric_traits(dataset.participants)
    for outcome in (run.outcomes | by_water).values():
        caution_if_impossible(outcome, traits)
    main = take_pairs(run.outcomes | by_water)
    in_the_lab = main[~main["model"].isin(by_water)]
    for name, lab in prepared.otherwise.items():
        people = dataset.other_participants[name]
        its_days = days_without([] if name == WITH_FLAGGED else left_out + doubted, people)[0]
        pairs = take_pairs(against_water(its_days, run.outcomes, people))
        otherwise[name] = changed(main, stack([pairs, in_the_lab if lab is None else lab]))
    run.notes.extend([*notes, *_review_days(daily, prepared, traits)])
    run.outcomes.update(by_water)
    facts = [
        *lost_days(daily.worn_days, plan.rules),
        *cleaning_notes(daily.worn_days),
        *lost_to_flags,
    ]
    fitted = Fitted.of(
        run,
        prepared.cut_points,
        replace(dataset, record=dataset.record + facts),
        prepared.samples,
        main,
        otherwise,
    )
    return fitted, daily.marked([flag.participant for flag in left_out + doubted])


def _review_days(daily: Daily, prepared: Prepared, traits: pd.DataFrame) -> list[NoDailyMean]:
    """Add cautions to the models whose days are implausible, and return notes on who has no mean."""
    if "model" not in daily.days:
        return []
    outcomes = prepared.run.outcomes
    for name, days in daily.days.groupby("model", sort=False):
        if prepared.plan.models[str(name)].is_own_total and prepared.settings.flagged == "exclude":
            ask_if_active_energy(outcomes[str(name)], days, traits)
        caution_if_impossible_days(outcomes[str(name)], days, traits)
    return people_without_estimates(daily.days, daily.worn_days, daily.free_living, outcomes)
