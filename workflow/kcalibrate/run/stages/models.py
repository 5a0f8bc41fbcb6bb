"""From the dataset to each model's predictions, and to its days."""

from kcalibrate.base.store import stack
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.estimates import Daily, against_water, daily_estimates
from kcalibrate.daily.ranked import flags_of_days
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.implausible import caution_if_impossible, scale_flags
from kcalibrate.models.study import run_models, samples_of
from kcalibrate.models.tables import Fitted
from kcalibrate.models.unflagged import in_doubt, unflagged_pairs
from kcalibrate.papers.folders import code_of, personal_terms
from kcalibrate.quality.flags import by_person, flag_table
from kcalibrate.quality.people import numeric_traits


def fit_models(dataset: Dataset, settings: ModelSettings, place: str) -> tuple[Fitted, Daily]:
    if settings.criterion not in dataset.features:  # a paper that can do without it
        settings = settings.model_copy(update={"criterion": ""})
    samples = samples_of(dataset, settings, place)
    paper_models = code_of(settings.paper).models
    run = run_models(dataset, samples, settings, place, paper_models)
    for terms in personal_terms().values():
        terms.review(run.outcomes, dataset, settings)
    daily, notes = daily_estimates(dataset, run.outcomes, settings)
    run.outcomes.update(against_water(daily, run.outcomes, dataset.participants))
    run.notes.extend(notes)
    traits = numeric_traits(dataset.participants)
    ranked = [name for name, model in settings.models.items() if model.for_ranking]
    flags = flags_of_days(daily, run.outcomes, ranked, traits)
    for outcome in run.outcomes.values():
        caution_if_impossible(outcome, traits)
        flags += scale_flags(outcome)
    quality = by_person(stack([dataset.quality, flag_table(flags)]))
    unflagged = unflagged_pairs(run.outcomes, dataset, quality, samples, settings, paper_models)
    return Fitted.of(run, dataset, samples, quality, unflagged), daily.marked(
        in_doubt(quality)["participant"]
    )
