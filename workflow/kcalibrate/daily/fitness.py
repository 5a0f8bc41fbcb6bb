"""Whether a model suits days. Where its sums are implausible, the model is blamed, not the person."""

import pandas as pd

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.daily.totals import ACTIVE_KJ, BEYOND_KJ, BEYOND_MIN
from kcalibrate.models.outcome import Outcome
from kcalibrate.quality.people.traits import MOST_PAL, MOST_PAL_OF_A_DAY, activity_level
from kcalibrate.quantities.units import MINUTES_A_DAY
from kcalibrate.record.of_models import ImpossibleDays

_MOST_FROM_BEYOND = 1 / 3
_BELOW_REST, _BELOW_PREDICTED_REST, _FAR_BELOW_REST = 0.995, 0.8, 0.6


def why_unfit(tallies: pd.DataFrame, estimated_min: float) -> str:
    """Return why a model cannot be summed over days, or "". `tallies` are its own, by person."""
    beyond_min, beyond_kj, active_kj = tallies[[BEYOND_MIN, BEYOND_KJ, ACTIVE_KJ]].sum()
    if not beyond_min or (active_kj and beyond_kj <= _MOST_FROM_BEYOND * active_kj):
        return ""
    share = (
        f", and would give {beyond_kj / active_kj:.0%} of the activity energy" if active_kj else ""
    )
    return (
        f"it is unfit for days: {beyond_min / estimated_min:.0%} of the worn minutes lie outside the "
        f"range that it was made on{share}"
    )


def caution_if_impossible_days(outcome: Outcome, days: pd.DataFrame, traits: pd.DataFrame) -> None:
    """Count the people to whom a model gives minutes or days that no body has."""
    valid = days[days["valid"]]
    level = _levels(valid, traits)
    is_measured = valid["participant"].map(traits["rmr_kj_min"]).notna()
    least = is_measured.map({True: _BELOW_REST, False: _BELOW_PREDICTED_REST})
    usual = level.groupby(valid["participant"]).transform("mean")
    whose = {
        "negative": days.loc[days["negative_min"] > 0, "participant"],
        "too high": days.loc[days["too_high_min"] > 0, "participant"],
        "low": valid.loc[level < least, "participant"],
        "high": valid.loc[(level > MOST_PAL_OF_A_DAY) | (usual > MOST_PAL), "participant"],
    }
    outcome.record.n_with_impossible_days = len(set().union(*whose.values()))
    for fault, people in whose.items():
        if len(people):
            outcome.add(ImpossibleDays(fault, tuple(people.unique())))


def ask_if_active_energy(outcome: Outcome, days: pd.DataFrame, traits: pd.DataFrame) -> None:
    """Refuse a device's total that is far under rest on most days."""
    if (level := _levels(days[days["valid"]], traits).median()) < _FAR_BELOW_REST:
        refuse(
            InputError(
                f"model {outcome.record.model}",
                f"its days are {level:.0%} of resting expenditure, which no total is. Is it active energy?",
                "If so, read it as the channel `aee`, or list the device under `active_energy` in "
                "cohort.yaml. `flagged: keep` in the study analyses it as it is.",
            )
        )


def _levels(days: pd.DataFrame, traits: pd.DataFrame) -> pd.Series:
    tee_mj_d = days["tee_mj_d"] * MINUTES_A_DAY / days["length_min"]
    return activity_level(tee_mj_d, traits.loc[days["participant"]])
