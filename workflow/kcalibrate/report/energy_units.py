"""Showing a paper's joules in kcal, in a study that reports in kcal. Files keep their units."""

from typing import NamedTuple

from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.report.results import Results

_KJ_IN_EACH = {"J": 1e-3, "kJ": 1, "MJ": 1e3}


class ShownUnit(NamedTuple):
    unit: str
    factor: float  # into it

    def decimals(self, in_joules: int) -> int:
        """That show as much as these do in the paper's unit."""
        if self.factor > 1:
            return max(0, in_joules - 2)
        return in_joules + (self.factor < 1) + 3 * (self.factor < 0.01)


def shown_unit(results: Results, unit: str) -> ShownUnit:
    """`kJ/min per g` becomes `kcal/min per g`. A unit that is no energy stays."""
    energy, slash, per = unit.partition("/")
    if results.daily.unit != "kcal" or energy not in _KJ_IN_EACH:
        return ShownUnit(unit, 1)
    return ShownUnit(f"kcal{slash}{per}", _KJ_IN_EACH[energy] / KJ_PER_KCAL)


def criterion_unit(results: Results, model: str) -> ShownUnit:
    return shown_unit(results, results.criterion(model).unit)
