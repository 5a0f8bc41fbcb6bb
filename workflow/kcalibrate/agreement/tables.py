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
from kcalibrate.base.storage.stage import Columns
from kcalibrate.record.views import StageWithRecord

_DIFFERENCE = ("rmse_difference", "ci_low", "ci_high", "ci_method")
COMPARISONS = Columns(
    "model", "reference", "n", "n_participants", "rmse", "rmse_reference", *_DIFFERENCE
)
STANDINGS = Columns(
    *("contest", "criterion", "rank", "model", "n", "n_participants", "rmse", "bias"),
    *(*_DIFFERENCE, "lacks", "not_ranked"),
)


@dataclass(frozen=True)
class Statistics(StageWithRecord):
    agreement: Annotated[pd.DataFrame, Columns("model", "subset", *STATISTICS)]
    individual: Annotated[pd.DataFrame, Columns("model", "participant", "n", "r", "bias", "rmse")]
    comparisons: Annotated[pd.DataFrame, COMPARISONS]
    standings: Annotated[pd.DataFrame, STANDINGS]
    subgroups: Annotated[pd.DataFrame, Columns("model", "variable", "subset", *STATISTICS)]
    classes: Annotated[pd.DataFrame, Columns("model", "measured", "predicted", "n")]
    limits_by_intensity: Annotated[pd.DataFrame, Columns("model", *BY_INTENSITY)]  # where needed
    # Of the models that flags could move.
    without_flagged: Annotated[pd.DataFrame, Columns("model", "refitted", *STATISTICS)]
    between_activities: Annotated[pd.DataFrame, Columns("model", *BETWEEN_ACTIVITIES)]
    mixed_limits: Annotated[pd.DataFrame, Columns("model", *MIXED_LIMITS)]
    class_detection: Annotated[pd.DataFrame, Columns("model", *DETECTION)]
    prediction_intervals: Annotated[pd.DataFrame, Columns("model", *PREDICTION_INTERVALS)]
    reliability: Annotated[pd.DataFrame, Columns("model", "subset", *RELIABILITY)]
    data_loss: Annotated[pd.DataFrame, Columns("model", "subset", *DATA_LOSS)]
    pairwise: Annotated[pd.DataFrame, Columns(*PAIRWISE)]
