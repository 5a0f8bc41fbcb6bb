"""The names under which the catalogue's equations ask for a person's calibration."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

# Columns of participants.csv. The last two list terms.
METHOD, ASSUMED, REPLACED = "calibration_method", "calibration_assumed", "calibration_replaced"


class OwnLine(NamedTuple):
    segment: str
    test: str
    calorimetry: bool

    def name_of(self, parameter: str) -> str:
        signal = f"acc_{self.segment}" if self.test == "treadmill" else "acc"
        gas = "vo2" if self.calorimetry else "no_vo2"
        return f"{'hr' if self.segment == 'hr' else signal}_{parameter}_{self.test}_{gas}"

    @property
    def parameters(self) -> tuple[str, ...]:
        return ("ratio",) if self.test == "walk" else ("slope", "intercept")

    @property
    def needs_the_group(self) -> bool:
        """Whether the line needs other people's PAI, as the paper prints none for the treadmill."""
        return self.test in ("treadmill", "walking") and not self.calorimetry


_SEGMENTS = {
    "treadmill": ("hr", "walk", "run"),
    "walking": ("hr",),
    "step": ("hr", "walk"),
    "walk": ("hr", "walk"),
}
LINES = [
    OwnLine(segment, test, calorimetry)
    for test, segments in _SEGMENTS.items()
    for segment, calorimetry in product(segments, (True, False))
]
OWN_LINES = {line.name_of(parameter): line for line in LINES for parameter in line.parameters}
OF_THE_HEART = ("step_duration_min", "step_recovery_hras_bpm", "walk_rmssd_ms")
TERMS = (*OWN_LINES, *OF_THE_HEART)


def people_with(people: pd.DataFrame, column: str, term: str) -> pd.Index:
    """Return the people in whose cell of `column` the term is listed."""
    if column not in people:
        return people.index[:0]
    return people.index[[term in str(cell).split() for cell in people[column]]]
