"""From a model's estimates for each minute to days, to people, and to doubly labelled water."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import Note, left_out
from kcalibrate.base.packed import pack, unpack, with_columns
from kcalibrate.base.stage import Columns, Stage
from kcalibrate.base.store import stack
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.dropouts import people_without_estimates
from kcalibrate.daily.intensity import CLASS_MINUTES, class_minutes, in_met
from kcalibrate.daily.units import IN_KCAL, DailyUnit, daily_unit, with_kcal
from kcalibrate.dataset.body_water import TEE
from kcalibrate.dataset.daily_cleaning import DEAD_ACCELEROMETER, DEAD_STRAP
from kcalibrate.dataset.tables import Dataset
from kcalibrate.dataset.wear import DAY, DAY_COLUMNS, WORN_MINUTE
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.single import with_predictions
from kcalibrate.quality.intensity import HIGHEST
from kcalibrate.quantities.columns import base_name
from kcalibrate.quantities.conversion import CONVERTIBLE, total_kj_min
from kcalibrate.quantities.units import KJ_PER_KCAL, MINUTES_A_DAY

THERMIC_SHARE = 0.1  # of a TEE that includes the thermic effect of food
PAEE = "dlw_paee_kj_kg_d"
_BY_PERSON = Columns(
    "model",
    "participant",
    "valid_days",
    "tee_mj_d",
    "paee_kj_kg_d",
    "rmr_mj_d",
    TEE,
    PAEE,
    "flagged",
    *IN_KCAL.values(),
    *CLASS_MINUTES,
)


@dataclass(frozen=True)
class Daily(Stage):
    packed_minutes: Annotated[
        pd.DataFrame, Columns(*WORN_MINUTE, "worn", more="features; estimates", packed=True)
    ]
    days: Annotated[
        pd.DataFrame, Columns(*DAY_COLUMNS, more="each model's totals, if any has them")
    ]
    free_living: Annotated[pd.DataFrame, _BY_PERSON]
    unit: DailyUnit  # in which they are reported

    def marked(self, flagged: pd.Series) -> Self:
        """With these people shown as flagged."""
        people = self.free_living
        return replace(self, free_living=people.assign(flagged=people["participant"].isin(flagged)))


def daily_estimates(
    dataset: Dataset, outcomes: Mapping[str, Outcome], settings: ModelSettings
) -> tuple[Daily, list[Note]]:
    packed, notes = dataset.packed_minutes, []
    people = dataset.participants.set_index("participant").reindex(
        columns=["mass_kg", "rmr_kj_min", TEE]
    )
    columns, days, unit = [], [], daily_unit(settings, dataset.participants)
    for name, outcome in outcomes.items():
        if outcome.minutes is None:
            continue
        try:
            by_minute, sums = _totals(
                name, packed, outcome.minutes, outcome.output, people, settings
            )
        except UnsupportedError as why:
            notes.append(left_out(f"Daily estimates of {outcome.record.label}", why))
            continue
        columns.append(_with_kcal_min(by_minute, name) if unit == "kcal" else by_minute)
        totals = _days(name, sums.drop(columns=CLASS_MINUTES), dataset.days, people, settings)
        days.append(with_kcal(totals).join(sums[CLASS_MINUTES], on=DAY))
    by_day = stack(days or [dataset.days])
    by_person = _people(by_day, people, settings) if days else _BY_PERSON.table()
    if days:
        notes += people_without_estimates(by_day, by_person, outcomes)
    return Daily(with_columns(packed, columns), by_day, by_person, unit), notes


def _with_kcal_min(packed: pd.DataFrame, model: str) -> pd.DataFrame:
    return pack(
        part.assign(**{f"{model}_kcal_min": part[f"{model}_kj_min"] / KJ_PER_KCAL})
        for part in unpack(packed)
    )


def _totals(
    name: str,
    packed: pd.DataFrame,
    estimates: pd.DataFrame,
    output: str,
    people: pd.DataFrame,
    settings: ModelSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A model's packed columns of minutes.csv, and each day's sums.

    A minute counts as rest if it is not worn, or has no estimate, or a negative one.
    """
    if (unit := base_name(output)) not in CONVERTIBLE:
        raise UnsupportedError(f"{output} is not a known measure of energy expenditure")
    assert settings.free_living is not None
    columns, sums = [], []
    for minutes, part_estimates in zip(unpack(packed), unpack(estimates), strict=True):
        mass_kg, rmr = (
            minutes["participant"].map(people[trait]).to_numpy(float)
            for trait in people.columns[:2]
        )
        total = total_kj_min(
            part_estimates["estimate"].to_numpy(float), str(unit), mass_kg, rmr, settings.energy.rq
        )
        negative = minutes["worn"] & (total < 0)
        estimated = minutes["worn"] & np.isfinite(total) & ~negative
        too_high = estimated & (
            total > total_kj_min(HIGHEST, "vo2_ml_min_kg", mass_kg, 0, settings.energy.rq)
        )
        filled = np.where(estimated, total, rmr)
        by_minute = pd.DataFrame({f"{name}_kj_min": filled})
        if "branch" in part_estimates:
            by_minute[f"{name}_branch"] = (
                part_estimates["branch"].astype("str").where(estimated, "rest")
            )
        columns.append(pack([by_minute]))
        dead = minutes["worn"] & (minutes[DEAD_ACCELEROMETER] | minutes[DEAD_STRAP])
        by_day = minutes[DAY].assign(
            estimated_min=estimated,
            lost_min=dead & ~np.isfinite(total),
            negative_min=negative,
            too_high_min=too_high,
            kj=filled,
        )
        met = in_met(total, str(unit), mass_kg, rmr, settings.energy.rq)
        by_day = by_day.join(class_minutes(met, estimated, settings.free_living.class_cuts_met))
        sums.append(by_day.groupby(DAY, sort=False).sum(skipna=False))
    if not any(part[["estimated_min", "negative_min", "lost_min"]].any(axis=None) for part in sums):
        raise UnsupportedError(
            "no worn minute has an estimate in kJ/min; it needs mass and, for AEE, rest"
        )
    return stack(columns), pd.concat(sums)


def paee_kj_kg_d(
    tee_mj_d: pd.Series, rmr_mj_d: pd.Series, mass_kg: pd.Series, *, fed: bool
) -> pd.Series:
    """(0.9 TEE - RMR) / mass; without the 0.9 if the TEE holds no thermic effect of food."""
    return 1000 * (tee_mj_d * (1 - THERMIC_SHARE * fed) - rmr_mj_d) / mass_kg


def _days(
    name: str,
    sums: pd.DataFrame,
    days: pd.DataFrame,
    people: pd.DataFrame,
    settings: ModelSettings,
) -> pd.DataFrame:
    """A day's own total, be it of 23, 24 or 25 hours."""
    rules = settings.free_living
    assert rules is not None
    days = days.join(sums, on=DAY)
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
    return days


def _people(days: pd.DataFrame, people: pd.DataFrame, settings: ModelSettings) -> pd.DataFrame:
    """Means of the valid days, for 24 hours."""
    rules = settings.free_living
    assert rules is not None
    kept = days.assign(**{n: days[n].where(days["valid"]) for n in ("tee_mj_d", "length_min")})
    sums = kept.groupby(["model", "participant"], sort=False)[
        ["valid", "tee_mj_d", "length_min"]
    ].sum()
    table = (
        sums.rename(columns={"valid": "valid_days"}).reset_index().join(people, on="participant")
    )
    enough = table["valid_days"] >= rules.min_valid_days
    table["tee_mj_d"] = (table["tee_mj_d"] * MINUTES_A_DAY / table["length_min"]).where(enough)
    table["rmr_mj_d"] = table["rmr_kj_min"] * MINUTES_A_DAY / 1000
    rest = (table["rmr_mj_d"], table["mass_kg"])
    table["paee_kj_kg_d"] = paee_kj_kg_d(table["tee_mj_d"], *rest, fed=rules.tee_factor > 1)
    table[PAEE] = paee_kj_kg_d(table[TEE], *rest, fed=True)
    classes = days[days["valid"]].groupby(["model", "participant"])[CLASS_MINUTES].mean()
    table = table.join(classes, on=["model", "participant"])
    table.loc[~enough, CLASS_MINUTES] = np.nan
    return with_kcal(table).assign(flagged=False)[_BY_PERSON.names]


def against_water(
    daily: Daily, outcomes: Mapping[str, Outcome], people: pd.DataFrame
) -> dict[str, Outcome]:
    """Each model's TEE and PAEE as models of their own, if doubly labelled water can judge them."""
    judged, by_person = {}, daily.free_living
    for what, released in (("TEE", "tee_mj_d"), ("PAEE", "paee_kj_kg_d")):
        column = IN_KCAL[released] if daily.unit == "kcal" else released
        criterion = f"dlw_{column}"
        for name, means in by_person.dropna(subset=criterion).groupby("model", sort=False):
            if means[column].isna().all():
                continue
            means = means.set_axis(
                pd.Index(people["participant"]).get_indexer(means["participant"])
            )
            source = outcomes[name].record
            record = ModelRecord(
                model=f"{name}_{what.lower()}",
                label=f"{source.label}, {what}",
                method="daily",
                specification=f"mean of the valid days of {name}",
                criterion=criterion,
                validation=source.validation,
                plotted=source.plotted,
                parts=[name],
            )
            rows = means[["participant"]].assign(
                session="", activity="", start_s=np.nan, end_s=np.nan, extrapolated=False
            )
            rows = rows.assign(
                measured=means[criterion], predicted=means[column], reason="too few valid days"
            )
            judged[record.model] = with_predictions(Outcome(record), rows)
    return judged
