"""What a model adds to a study's tables."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.fits.as_data import FinalFit
from kcalibrate.models.record import ModelRecord
from kcalibrate.models.saving.recipe import Recipe
from kcalibrate.quantities.named_units import Named
from kcalibrate.record.exclusions import Exclusion, NoEstimate, Why, reason_of
from kcalibrate.record.notes import DaysLeftOut, Note, NoteKind, Notice, OfModel
from kcalibrate.windows.epochs import KEYS

BEYOND = "beyond"  # a column of estimates: the minute is far outside the model's range of signals


class Estimator:
    """Gives some people's cleaned minutes an `estimate` and, if the model has any, a `branch`.

    Any further column is summed for each person, as a tally. It is pickled for the jobs on batches,
    and what it gives a person must not depend on who else is among the minutes.
    """

    def __init__(self, estimate: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
        self._estimate = estimate
        self._latest: tuple[pd.DataFrame, pd.DataFrame] | None = None

    def __call__(self, minutes: pd.DataFrame) -> pd.DataFrame:
        """Return the estimates. The latest are kept, since several models may rest on this one."""
        if not self._latest or self._latest[0] is not minutes:
            self._latest = minutes, self._estimate(minutes)
        return self._latest[1]


@dataclass
class Outcome:
    record: ModelRecord
    predictions: pd.DataFrame | None = None
    used: list[pd.Index | Mask] = field(default_factory=list)  # of the features, fitted or judged
    unpredicted: list[int] = field(default_factory=list)  # the rows that the model failed on
    coefficients: pd.DataFrame | None = None
    steps: pd.DataFrame | None = None
    final_fit: FinalFit | None = None
    recipes: list[Recipe] = field(default_factory=list)  # what other studies can apply of it
    rescaling: tuple[Named, Named] | None = None  # from and to which unit its column was converted
    calibration: pd.DataFrame | None = None
    exclusions: list[Exclusion] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)

    minutes: Estimator | None = None
    output: str = ""  # the quantity that `minutes` estimates
    # Each is called once all days are estimated, with the tallies by participant.
    reviews: list[Callable[[Self, pd.DataFrame], None]] = field(default_factory=list)

    def add(self, fact: OfModel) -> None:
        self.notes.append(replace(fact, model=self.record.model, label=self.record.label))

    def leave_out_days(self, why: Why) -> None:
        self.minutes = None
        self.notes.append(DaysLeftOut(self.record.label, reason_of(why), model=self.record.model))

    def note(self, kind: NoteKind, text: str) -> None:
        """Add a remark in a paper's own words."""
        self.notes.append(Note(kind, f"Model {self.record.label}", text, model=self.record.model))

    def exclude_predictions(self, epochs: pd.DataFrame) -> None:
        """List these epochs as having no prediction, each for its `reason`."""
        for row in epochs[[*KEYS, "reason"]].to_dict("records"):
            reason = NoEstimate(str(row.pop("reason")))
            self.exclusions.append(
                Exclusion("models", "prediction", reason, model=self.record.model, **row)
            )


class ModelRun(NamedTuple):
    """The outcomes of a run of models, by name, with the run's own tables and notes."""

    outcomes: dict[str, Outcome]
    tables: dict[str, pd.DataFrame]  # for a paper's exhibits
    notes: list[Notice]
