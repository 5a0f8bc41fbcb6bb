"""Flags on impossible days, but not by equations that are only ranked and may suit nobody."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import pandas as pd

from kcalibrate.daily.implausible import impossible_days
from kcalibrate.daily.tables import Daily
from kcalibrate.models.outcome import Outcome
from kcalibrate.quality.flags import Flag


def flags_of_days(
    daily: Daily, outcomes: Mapping[str, Outcome], ranked: Collection[str], traits: pd.DataFrame
) -> list[Flag]:
    """Return the flags of the study's own models. A ranked equation gets cautions instead."""
    if daily.free_living.empty:
        return []
    estimated = list(daily.free_living["model"].unique())
    only_ranked = [name for name in estimated if name in ranked]
    for name in only_ranked:
        flags = list(impossible_days(_for_models(daily, [name]), outcomes, traits))
        outcomes[name].record.n_with_impossible_days = len({flag.participant for flag in flags})
        for flag in flags:
            outcomes[name].note("caution", f"{flag.participant}: {flag.text}")
    chosen = [name for name in estimated if name not in ranked]
    return list(impossible_days(_for_models(daily, chosen), outcomes, traits))


def _for_models(daily: Daily, models: list[str]) -> Daily:
    days, people = (table[table["model"].isin(models)] for table in (daily.days, daily.free_living))
    return replace(daily, days=days, free_living=people)
