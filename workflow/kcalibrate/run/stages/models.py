"""From the dataset to each model's predictions, and to its days."""

from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.estimates import Daily, against_water, daily_estimates
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.study import run_models, samples_of
from kcalibrate.models.tables import Fitted
from kcalibrate.papers.folders import code_of


def fit_models(dataset: Dataset, settings: ModelSettings, place: str) -> tuple[Fitted, Daily]:
    samples = samples_of(dataset, settings, place)
    run = run_models(dataset, samples, settings, place, code_of(settings.paper).models)
    daily, notes = daily_estimates(dataset, run.outcomes, settings)
    run.outcomes.update(against_water(daily.free_living, run.outcomes, dataset.participants))
    run.notes.extend(notes)
    return Fitted.of(run, dataset, samples), daily
