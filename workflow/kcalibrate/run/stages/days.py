"""From a batch's minutes to its days, and to its share of minutes.csv."""

from pathlib import Path

import pandas as pd

from kcalibrate.daily.batch import DayPlan, estimate_days
from kcalibrate.daily.tables import BatchDays
from kcalibrate.papers.folders import code_of
from kcalibrate.run.minute_files import writing_minutes


def days_of_batch(plan: DayPlan, packed: pd.DataFrame, folder: Path, minutes_as: str) -> BatchDays:
    """Estimate a batch's days and write its minutes to `folder`. Only a paper's columns stay."""
    with writing_minutes(folder, minutes_as, simulated=plan.simulated) as write:
        return estimate_days(plan, packed, write, kept=code_of(plan.paper).minute_columns)
