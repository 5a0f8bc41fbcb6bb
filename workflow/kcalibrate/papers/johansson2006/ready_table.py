"""A table like the paper's Table 4, in MJ or in kcal."""

import pandas as pd

from kcalibrate.base.errors import InputError
from kcalibrate.config.model import Model
from kcalibrate.config.stages import ModelSettings
from kcalibrate.daily.units import IN_KCAL, DailyUnit, kcal_in_each
from kcalibrate.models.outcome import Outcome
from kcalibrate.models.single import run_model
from kcalibrate.papers.johansson2006.methods import LABELS

OUTCOMES = {"tee": "tee_mj_d", "paee": "paee_kj_kg_d"}
_IN_KCAL = {"rmr_mj_d": IN_KCAL["rmr_mj_d"]} | {
    f"{method}_{column}": f"{method}_{IN_KCAL[column]}"
    for method in ("dlw", *LABELS)
    for column in OUTCOMES.values()
}


def is_like_table4(table: pd.DataFrame) -> bool:
    return any(name in table for pair in list(_IN_KCAL.items())[1:] for name in pair)


def in_both_units(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with a column in joules or kcal added where it has only the other."""
    added = {}
    for joules, kcal in _IN_KCAL.items():
        for name in (name for name in (joules, kcal) if name in table):
            if not pd.api.types.is_numeric_dtype(table[name]):
                place = f"the table's column '{name}'"
                raise InputError(place, "a cell is no number", "Correct it.")
        if joules in table and kcal not in table:
            added[kcal] = table[joules] * kcal_in_each(joules)
        elif kcal in table and joules not in table:
            added[joules] = table[kcal] / kcal_in_each(joules)
    return table.assign(**added)


def judge(table: pd.DataFrame, unit: DailyUnit, settings: ModelSettings) -> dict[str, Outcome]:
    """Judge each method's column against doubly labelled water, as any device's would be."""
    table = in_both_units(table)
    columns = {what: IN_KCAL[name] if unit == "kcal" else name for what, name in OUTCOMES.items()}
    models = {
        f"{method}_{what}": Model(
            column=f"{method}_{column}", criterion=f"dlw_{column}", label=f"{label}, {what.upper()}"
        )
        for what, column in columns.items()
        for method, label in LABELS.items()
        if {f"{method}_{column}", f"dlw_{column}"} <= set(table)
    }
    return {
        name: run_model(name, model, table, None, settings, {}) for name, model in models.items()
    }
