"""From a model's estimates for each minute to its days."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.runs import Runs
from kcalibrate.config.schema import FreeLiving
from kcalibrate.daily.intensity import CLASS_MINUTES, class_minutes, in_met
from kcalibrate.daily.units import with_kcal
from kcalibrate.dataset.days.cleaning import DEAD_ACCELEROMETER, DEAD_STRAP
from kcalibrate.quality.people.intensity import HIGHEST
from kcalibrate.quantities.conversion import total_kj_min

THERMIC_SHARE = 0.1  # of a TEE that includes the thermic effect of food


class Totals(NamedTuple):
    kj_min: Floats
    is_estimated: np.ndarray  # the other minutes count as rest
    by_day: dict[str, np.ndarray]


class Wearers(NamedTuple):
    """Some minutes, their days, and the body behind each minute."""

    minutes: pd.DataFrame
    days: Runs
    mass_kg: Floats
    rmr_kj_min: Floats

    def totals(self, estimates: Floats, unit: str, rules: FreeLiving, rq: float) -> Totals:
        """Return minute and day totals. An unworn, unestimated or negative minute is rest."""
        minutes, days, mass_kg, rmr = self
        worn, total = minutes["worn"].to_numpy(), total_kj_min(estimates, unit, mass_kg, rmr, rq)
        is_finite, negative = np.isfinite(total), worn & (total < 0)
        estimated = worn & is_finite & ~negative
        too_high = estimated & (total > total_kj_min(HIGHEST, "vo2_ml_min_kg", mass_kg, 0, rq))
        dead = worn & (minutes[DEAD_ACCELEROMETER].to_numpy() | minutes[DEAD_STRAP].to_numpy())
        filled, met = np.where(estimated, total, rmr), in_met(total, unit, mass_kg, rmr, rq)
        sums = {
            "estimated_min": days.sums(estimated),
            "lost_min": days.sums(dead & ~is_finite),
            "negative_min": days.sums(negative),
            "too_high_min": days.sums(too_high),
            "kj": days.sums(filled),
        }
        return Totals(
            filled, estimated, sums | class_minutes(met, estimated, days, rules.class_cuts_met)
        )


def paee_kj_kg_d(
    tee_mj_d: pd.Series, rmr_mj_d: pd.Series, mass_kg: pd.Series, *, fed: bool
) -> pd.Series:
    """Return PAEE, (0.9 TEE - RMR) / mass; without the 0.9 if TEE has no thermic effect of food."""
    share_left = 1 - THERMIC_SHARE if fed else 1
    return 1000 * (tee_mj_d * share_left - rmr_mj_d) / mass_kg


def model_days(
    name: str, sums: pd.DataFrame, days: pd.DataFrame, people: pd.DataFrame, rules: FreeLiving
) -> pd.DataFrame:
    """Return a model's totals for each day of 23, 24 or 25 hours, from its row of `sums`."""
    days = days.join(sums.drop(columns=CLASS_MINUTES))
    days.insert(0, "model", name)
    days["tee_mj_d"] = rules.tee_factor * days.pop("kj") / 1000
    traits = people.loc[days["participant"]].set_index(days.index)
    rmr_mj = traits["rmr_kj_min"] * days["length_min"] / 1000
    days["paee_kj_kg_d"] = paee_kj_kg_d(
        days["tee_mj_d"], rmr_mj, traits["mass_kg"], fed=rules.tee_factor > 1
    )
    for last in ("negative_min", "too_high_min"):
        days[last] = days.pop(last)
    for failed, reason in (
        (days["lost_min"] > rules.max_dead_min, "a sensor that the model needs was dead or off"),
        (days["estimated_min"] < rules.min_wear_min, "too few minutes have what the model needs"),
        (
            days["tee_mj_d"].isna(),
            "minutes without an estimate need a resting expenditure; see `rest.method`",
        ),
    ):
        days.loc[failed & days["valid"], ["valid", "reason"]] = [False, reason]
    days.loc[days["estimated_min"] == 0, ["tee_mj_d", "paee_kj_kg_d"]] = np.nan
    return with_kcal(days).join(sums[CLASS_MINUTES])
