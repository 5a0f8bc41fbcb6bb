"""Showing a paper's joules in kcal, in a study that reports in kcal. Files keep their units."""

from typing import NamedTuple

from kcalibrate.quantities.units import KJ_PER_KCAL
from kcalibrate.report.results import Results

_KJ_IN_EACH = {"J": 1e-3, "kJ": 1, "MJ": 1e3}


class ShownUnit(NamedTuple):
    unit: str
    factor: float  # from the paper's unit into this one

    def decimals(self, in_joules: int) -> int:
        """Return the decimals that show as much in this unit as `in_joules` do in the paper's."""
        if self.factor > 1:
            return max(0, in_joules - 2)
        if self.factor < 0.01:
            return in_joules + 4
        return in_joules + 1 if self.factor < 1 else in_joules


def shown_unit(results: Results, unit: str) -> ShownUnit:
    """Return `kcal/min` for `kJ/min` and the like in a study in kcal, and else the same unit."""
    energy, slash, per = unit.partition("/")
    if results.daily.unit != "kcal" or energy not in _KJ_IN_EACH:
        return ShownUnit(unit, 1)
    return ShownUnit(f"kcal{slash}{per}", _KJ_IN_EACH[energy] / KJ_PER_KCAL)


def criterion_unit(results: Results, model: str) -> ShownUnit:
    return shown_unit(results, results.criterion(model).unit)
