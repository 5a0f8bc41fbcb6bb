"""How well each class of intensity is told from the others: class_detection.csv."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.across import Classes
from kcalibrate.agreement.statistics.averages import share_of
from kcalibrate.agreement.statistics.moments import Estimate, with_ends
from kcalibrate.agreement.statistics.ties import class_numbers
from kcalibrate.base.arrays import Ints, Mask

DETECTION = ["class", "n", "n_participants", *with_ends("sensitivity", "specificity")]


def detection_rows(pairs: pd.DataFrame, classes: Classes) -> Iterator[dict[str, object]]:
    """Yield each class's sensitivity and specificity in percent; `n` is the criterion's count."""
    people = pd.factorize(pairs["participant"])[0]
    measured, predicted = (
        class_numbers(classes.factors * pairs[side].to_numpy(float), classes.cuts)
        for side in ("measured", "predicted")
    )
    for number, name in enumerate(classes.names):
        is_in, is_predicted_in = measured == number, predicted == number
        yield {
            "class": name,
            "n": is_in.sum(),
            "n_participants": len(np.unique(people[is_in])),
            **_percent_right(is_predicted_in, is_in, people).named("sensitivity"),
            **_percent_right(~is_predicted_in, ~is_in, people).named("specificity"),
        }


def _percent_right(is_right: Mask, among: Mask, people: Ints) -> Estimate:
    if not among.any():
        return Estimate(np.nan)
    return share_of(is_right[among], pd.factorize(people[among])[0])
