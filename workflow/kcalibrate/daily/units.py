"""Daily results in kcal, beside those in MJ."""

from typing import Literal, NamedTuple

import pandas as pd

from kcalibrate.config.stages import ModelSettings
from kcalibrate.dataset.body_water import TEE_IN_KCAL
from kcalibrate.quantities.named_units import is_in_kcal
from kcalibrate.quantities.units import KJ_PER_KCAL

DailyUnit = Literal["MJ", "kcal"]
IN_KCAL = {
    "tee_mj_d": "tee_kcal_d",
    "paee_kj_kg_d": "paee_kcal_kg_d",
    "rmr_mj_d": "rmr_kcal_d",
    "dlw_tee_mj_d": "dlw_tee_kcal_d",
    "dlw_paee_kj_kg_d": "dlw_paee_kcal_kg_d",
}


class Shown(NamedTuple):
    column: str
    unit: str
    decimals: int


TEE_IN = {"MJ": Shown("tee_mj_d", "MJ/day", 1), "kcal": Shown("tee_kcal_d", "kcal/day", 0)}
PAEE_IN = {
    "MJ": Shown("paee_kj_kg_d", "kJ/kg/day", 1),
    "kcal": Shown("paee_kcal_kg_d", "kcal/kg/day", 1),
}


def daily_unit(settings: ModelSettings, people: pd.DataFrame) -> DailyUnit:
    """Return the unit of days: as chosen, else that of the criterion, the water or the devices."""
    if settings.free_living and settings.free_living.unit:
        return settings.free_living.unit
    if settings.criterion:
        return "kcal" if is_in_kcal(settings.criterion) else "MJ"
    columns = [model.column for model in settings.models.values() if model.column]
    return "kcal" if TEE_IN_KCAL in people or any(map(is_in_kcal, columns)) else "MJ"


def kcal_in_each(column: str) -> float:
    """Return the kcal in one MJ or kJ of a daily column."""
    return (1000 if "_mj_" in column else 1) / KJ_PER_KCAL


def with_kcal(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        **{
            kcal: table[name] * kcal_in_each(name)
            for name, kcal in IN_KCAL.items()
            if name in table
        }
    )
