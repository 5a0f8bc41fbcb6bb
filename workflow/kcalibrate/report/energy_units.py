"""Showing a paper's joules in kcal, in a study that reports in kcal. Files keep their units."""

from typing import NamedTuple

from kcalibrate.agreement.results import Results
from kcalibrate.quantities.units import factor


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
    into_kcal = factor(energy, "kcal")
    if results.daily.unit != "kcal" or not into_kcal:
        return ShownUnit(unit, 1)
    return ShownUnit(f"kcal{slash}{per}", into_kcal)


def criterion_unit(results: Results, model: str) -> ShownUnit:
    return shown_unit(results, results.criterion(model).unit)
