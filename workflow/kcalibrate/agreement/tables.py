"""What the agreement stage hands on."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from kcalibrate.agreement.analyses.between import BETWEEN_ACTIVITIES
from kcalibrate.agreement.analyses.detection import DETECTION
from kcalibrate.agreement.analyses.loss import DATA_LOSS
from kcalibrate.agreement.analyses.mixed_limits import MIXED_LIMITS
from kcalibrate.agreement.analyses.pairwise import PAIRWISE
from kcalibrate.agreement.analyses.prediction import PREDICTION_INTERVALS
from kcalibrate.agreement.analyses.reliability import RELIABILITY
from kcalibrate.agreement.analyses.summary import STATISTICS
from kcalibrate.agreement.statistics.uneven import BY_INTENSITY
from kcalibrate.base.findings import Notes
from kcalibrate.base.storage.stage import Columns, Stage

AGREEMENT = Columns("model", "subset", *STATISTICS)
WITHOUT_FLAGGED = Columns("model", "refitted", *STATISTICS)
SUBGROUPS = Columns("model", "variable", "subset", *STATISTICS)
INDIVIDUAL = Columns("model", "participant", "n", "r", "bias", "rmse")
CLASSES = Columns("model", "measured", "predicted", "n")
LIMITS = Columns("model", *BY_INTENSITY)
BETWEEN = Columns("model", *BETWEEN_ACTIVITIES)
MIXED = Columns("model", *MIXED_LIMITS)
DETECTED = Columns("model", *DETECTION)
PREDICTED = Columns("model", *PREDICTION_INTERVALS)
RETESTED = Columns("model", "subset", *RELIABILITY)
LOST = Columns("model", "subset", *DATA_LOSS)
PAIRS = Columns(*PAIRWISE)
_DIFFERENCE = ("rmse_difference", "ci_low", "ci_high", "ci_method")
COMPARISONS = Columns(
    "model", "reference", "n", "n_participants", "rmse", "rmse_reference", *_DIFFERENCE
)
STANDINGS = Columns(
    *("contest", "criterion", "rank", "model", "n", "n_participants", "rmse", "bias"),
    *(*_DIFFERENCE, "lacks", "not_ranked"),
)


@dataclass(frozen=True)
class Statistics(Stage):
    agreement: Annotated[pd.DataFrame, AGREEMENT]
    individual: Annotated[pd.DataFrame, INDIVIDUAL]
    comparisons: Annotated[pd.DataFrame, COMPARISONS]
    standings: Annotated[pd.DataFrame, STANDINGS]
    subgroups: Annotated[pd.DataFrame, SUBGROUPS]
    classes: Annotated[pd.DataFrame, CLASSES]
    limits_by_intensity: Annotated[pd.DataFrame, LIMITS]  # of the models that need them
    without_flagged: Annotated[pd.DataFrame, WITHOUT_FLAGGED]  # of the models that flags could move
    between_activities: Annotated[pd.DataFrame, BETWEEN]
    mixed_limits: Annotated[pd.DataFrame, MIXED]
    class_detection: Annotated[pd.DataFrame, DETECTED]
    prediction_intervals: Annotated[pd.DataFrame, PREDICTED]
    reliability: Annotated[pd.DataFrame, RETESTED]
    data_loss: Annotated[pd.DataFrame, LOST]
    pairwise: Annotated[pd.DataFrame, PAIRS]
    notes: Notes  # those of the models stage, with this stage's added
