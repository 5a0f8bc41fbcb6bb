"""The work of one process."""

import pandas as pd

from benchmarks.coverage import real
from benchmarks.coverage.designs import DESIGNS
from benchmarks.coverage.shares import percentages
from benchmarks.coverage.trial import Trials


def of_design(number: int, studies: int) -> pd.Series:
    """Return the percentages of one design, simulated or real, whose number is its seed."""
    if number < len(DESIGNS):
        one, name = Trials(DESIGNS[number], number).one, ("simulated", str(DESIGNS[number]))
    else:
        cohort, model, people = real.DESIGNS[number - len(DESIGNS)]
        one = real.RealTrials(cohort, model, people, number).one
        name = ("real", f"{cohort}, {model}, {people} people")
    return pd.concat(percentages(one, studies)).rename(name)
