"""What a model adds to a study's tables."""

from dataclasses import dataclass, field

import pandas as pd

from kcalibrate.base.findings import Exclusion, Note, NoteKind
from kcalibrate.base.packed import pack, unpack
from kcalibrate.base.store import Tables, stack
from kcalibrate.fits.stepwise import Step
from kcalibrate.models.record import ModelRecord, model_table
from kcalibrate.windows.epochs import KEYS

_INFERENCE = ["se", "ci_low", "ci_high", "p", "df"]
COLUMNS = {
    "coefficients": ["model", "term", "estimate", *_INFERENCE]
    + [f"{name}_clustered" for name in _INFERENCE],
    "steps": ["model", "step", *Step._fields],
}
_PREDICTIONS = ["model", *KEYS, "measured", "predicted", "extrapolated", "branch"]


@dataclass
class Outcome:
    record: ModelRecord
    predictions: pd.DataFrame | None = None
    coefficients: pd.DataFrame | None = None
    steps: pd.DataFrame | None = None
    exclusions: list[Exclusion] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    # Its estimates, packed in the same parts as the cohort's minutes.
    minutes: pd.DataFrame | None = None
    output: str = ""  # the quantity that they estimate

    def note(self, kind: NoteKind, text: str) -> None:
        self.notes.append(Note(kind, f"Model {self.record.label}", text))


def gather(outcomes: dict[str, Outcome]) -> Tables:
    """The tables of `COLUMNS` for all models, and `packed_predictions` of those that have any."""
    judged = [name for name, outcome in outcomes.items() if outcome.predictions is not None]
    pairs = (
        o.predictions.assign(model=n) for n, o in outcomes.items() if o.predictions is not None
    )
    packed = pack(
        own.reindex(columns=_PREDICTIONS).astype(dict.fromkeys([*KEYS[:3], "branch"], "str"))
        for own in (pairs if judged else [pd.DataFrame()])
    )
    tables = {"packed_predictions": packed.assign(model=judged or "")}
    for table, columns in COLUMNS.items():
        parts = [pd.DataFrame(columns=columns)]
        for name, outcome in outcomes.items():
            own = getattr(outcome, table)
            parts += [] if own is None else [own.assign(model=name)]
        tables[table] = stack(parts).reindex(columns=columns)
    return tables | {"models": model_table(outcome.record for outcome in outcomes.values())}


def judged_models(tables: Tables) -> list[str]:
    return list(tables["packed_predictions"].query("rows > 0")["model"])


def predictions_of(tables: Tables, model: str) -> pd.DataFrame:
    """No rows if it has none."""
    packed = tables["packed_predictions"]
    return next(unpack(packed[packed["model"] == model]), pd.DataFrame(columns=_PREDICTIONS))
