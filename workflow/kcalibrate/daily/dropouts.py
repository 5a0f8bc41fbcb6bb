"""People with free-living records for whom a model has no daily mean, and why."""

from collections.abc import Mapping

import pandas as pd

from kcalibrate.dataset.days.wear import DAY
from kcalibrate.models.outcome import Outcome
from kcalibrate.record.of_models import NoDailyMean


def people_without_estimates(
    days: pd.DataFrame,
    worn_days: pd.DataFrame,
    people: pd.DataFrame,
    outcomes: Mapping[str, Outcome],
) -> list[NoDailyMean]:
    """Return a note for each set of people who are lost to the same models for the same reason."""
    days = days.merge(worn_days[DAY].assign(is_worn=worn_days["valid"]), on=DAY)
    lost = people.loc[people["tee_mj_d"].isna(), ["model", "participant"]]
    models: dict[tuple[str, str], list[str]] = {}
    for (model, name), theirs in days.merge(lost).groupby(["model", "participant"], sort=False):
        outcome = outcomes[model]
        models.setdefault((name, _reason(name, theirs, outcome)), []).append(outcome.record.label)
    names: dict[tuple[tuple[str, ...], str], list[str]] = {}
    for (name, why), labels in models.items():
        names.setdefault((tuple(labels), why), []).append(name)
    return [NoDailyMean(tuple(who), labels, why) for (labels, why), who in names.items()]


def _reason(name: str, days: pd.DataFrame, outcome: Outcome) -> str:
    for lost in outcome.exclusions:
        if lost.participant == name and not lost.session and not days["estimated_min"].any():
            return str(lost.reason)
    if days["valid"].any() or not days["is_worn"].any():
        return "too few days are valid (days.csv says why)"
    return str(days.loc[days["is_worn"].astype(bool), "reason"].mode()[0])
