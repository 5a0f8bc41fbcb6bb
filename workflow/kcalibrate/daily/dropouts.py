"""People with free-living records for whom a model has no daily mean, and why."""

from collections.abc import Mapping

import pandas as pd

from kcalibrate.base.errors import listing
from kcalibrate.base.findings import Note
from kcalibrate.models.outcome import Outcome


def people_without_estimates(
    days: pd.DataFrame, people: pd.DataFrame, outcomes: Mapping[str, Outcome]
) -> list[Note]:
    """A note for each set of people who are lost to the same models for the same reason."""
    lost = people.loc[people["tee_mj_d"].isna(), ["model", "participant"]]
    models: dict[tuple[str, str], list[str]] = {}
    for (model, name), theirs in days.merge(lost).groupby(["model", "participant"], sort=False):
        outcome = outcomes[model]
        models.setdefault((name, _reason(name, theirs, outcome)), []).append(outcome.record.label)
    names: dict[tuple[str, str], list[str]] = {}
    for (name, why), labels in models.items():
        names.setdefault((listing(labels, 5), why), []).append(name)
    return [
        Note("caution", "People without a daily mean", f"{listing(who, 12)}, by {labels}: {why}.")
        for (labels, why), who in names.items()
    ]


def _reason(name: str, days: pd.DataFrame, outcome: Outcome) -> str:
    for lost in outcome.exclusions:
        if lost.participant == name and not lost.session and not days["estimated_min"].any():
            return lost.reason
    reasons = days.loc[~days["valid"], "reason"]
    if days["valid"].any() or reasons.str.contains(r"\d").all():
        return "too few days are valid (days.csv says why)"
    return str(reasons[~reasons.str.contains(r"\d")].mode()[0])
