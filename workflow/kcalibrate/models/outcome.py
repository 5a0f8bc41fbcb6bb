"""What a model adds to a study's tables."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from kcalibrate.base.findings import Exclusion, Note, NoteKind
from kcalibrate.fits.as_data import FinalFit
from kcalibrate.models.record import ModelRecord


@dataclass
class Outcome:
    record: ModelRecord
    predictions: pd.DataFrame | None = None
    used: list[pd.Index] = field(default_factory=list)  # the features' rows, fitted or judged
    unpredicted: list[int] = field(default_factory=list)  # those that it failed on
    coefficients: pd.DataFrame | None = None
    steps: pd.DataFrame | None = None
    final_fit: FinalFit | None = None
    calibration: pd.DataFrame | None = None
    exclusions: list[Exclusion] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    # Its estimates, packed in the same parts as the cohort's minutes.
    minutes: pd.DataFrame | None = None
    output: str = ""  # the quantity that they estimate

    def note(self, kind: NoteKind, text: str) -> None:
        self.notes.append(Note(kind, f"Model {self.record.label}", text))


class ModelRun(NamedTuple):
    """Some models' outcomes."""

    outcomes: dict[str, Outcome]
    tables: dict[str, pd.DataFrame]  # for a paper's exhibits
    notes: list[Note]
