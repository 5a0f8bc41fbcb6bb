"""Which minutes of a free-living record were worn, and which days count."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from kcalibrate.base.findings import Exclusion
from kcalibrate.base.packed import pack, unpack
from kcalibrate.base.store import stack
from kcalibrate.config.schema import FreeLiving
from kcalibrate.dataset.daily_cleaning import ASLEEP, DEAD_STRAP, MARKS, cleaned, is_moving
from kcalibrate.windows.days import MINUTE, MINUTE_S

DAY = ["participant", "session", "day"]
WORN_MINUTE = ["participant", "session", *MINUTE, "start_s"]
DAY_COLUMNS = [*DAY, "date", "start_s", "length_min", "in_record_min", "worn_min"]
DAY_COLUMNS += ["worn_without_hr_min", "absent_s", *(f"{mark}_min" for mark in MARKS)]
DAY_COLUMNS += ["reason", "valid"]


def with_wear(
    packed: pd.DataFrame, rules: FreeLiving, offers: Collection[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The packed minutes, cleaned and with `worn`, and their days."""
    parts, days = [], []
    for part in unpack(packed):
        minutes = part[[*WORN_MINUTE, *part.columns.drop([*WORN_MINUTE, "activity", "end_s"])]]
        minutes = minutes.astype({"in_record": bool, "recorded_s": float})
        minutes = cleaned(minutes.copy(), rules, offers)  # in one block, however many its columns
        minutes = minutes.assign(worn=worn(minutes, rules).astype(bool))
        parts.append(pack([minutes]))
        days.append(day_table(minutes, rules))
    return stack(parts), stack(days)


def worn(minutes: pd.DataFrame, rules: FreeLiving) -> pd.Series:
    """A minute is idle without a heart rate and without movement. It is not worn if it has no
    data at all, or lies in a long enough run of idle minutes.
    """
    known = [name for name in (rules.heart, *rules.still) if name in minutes]
    has_data = (
        minutes[known].notna().any(axis=1)
        if known
        else minutes["recorded_s"] >= MINUTE_S * rules.min_coverage
    )
    idle = (
        minutes[rules.heart].isna()
        if rules.heart in minutes
        else pd.Series(bool(known), minutes.index)
    )
    idle &= ~is_moving(minutes, rules)
    record = minutes.groupby(["participant", "session"], sort=False).ngroup()
    run = ((idle != idle.shift()) | (record != record.shift())).cumsum()
    longer_min = rules.nonwear_without_strap_min or rules.nonwear_min
    least_min = np.where(lacks_strap(minutes, rules.heart), longer_min, rules.nonwear_min)
    is_off = idle & (run.groupby(run).transform("size") >= least_min)
    return has_data & ~is_off & ~minutes[ASLEEP]


def lacks_strap(minutes: pd.DataFrame, heart: str) -> pd.Series:
    """Where the want of a heart rate does not show that the devices were off."""
    return minutes[DEAD_STRAP] | (heart not in minutes)


def day_table(minutes: pd.DataFrame, rules: FreeLiving) -> pd.DataFrame:
    """A row a day. `absent_s` counts the seconds without data between the first and last sample."""
    heart = minutes.get(rules.heart, np.nan)
    days = minutes.assign(
        absent_s=(MINUTE_S - minutes["recorded_s"]).where(minutes["in_record"], 0),
        without_hr=minutes["worn"] & pd.isna(heart),
    ).groupby(DAY, sort=False)
    table = days.agg(
        date=("date", "first"),
        start_s=("start_s", "first"),
        length_min=("worn", "size"),
        in_record_min=("in_record", "sum"),
        worn_min=("worn", "sum"),
        worn_without_hr_min=("without_hr", "sum"),
        absent_s=("absent_s", "sum"),
        **{f"{mark}_min": (mark, "sum") for mark in MARKS},
    ).reset_index()
    table["reason"] = [_why_not(day, rules) for day in table.to_dict("records")]
    return table.assign(valid=table["reason"] == "")


def _why_not(day: dict[str, float], rules: FreeLiving) -> str:
    if day["in_record_min"] < rules.min_day_share * day["length_min"] - 1e-9:
        return (
            f"the record spans {day['in_record_min']} of the day's {day['length_min']} minutes "
            f"(minimum {rules.min_day_share:.0%})"
        )
    if day["worn_min"] < rules.min_wear_min:
        return f"worn for {day['worn_min']} minutes (minimum {rules.min_wear_min})"
    return ""


def lost_days(days: pd.DataFrame) -> list[Exclusion]:
    return [
        Exclusion(
            participant=day.participant,
            session=day.session,
            activity=f"day {day.day}",
            stage="features",
            reason=day.reason,
            scope="day",
            start_s=day.start_s,
            end_s=day.start_s + MINUTE_S * day.length_min,
        )
        for day in days[~days["valid"]].itertuples()
    ]
