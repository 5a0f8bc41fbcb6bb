"""Time in each class of intensity."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.quantities.conversion import scale_of, total_kj_min
from kcalibrate.quantities.units import AEE_J_MIN_KG_PER_MET

CLASS_MINUTES = ["sedentary_min", "light_min", "moderate_min", "vigorous_min"]


def in_met(total: Floats, output: str, mass_kg: Floats, rmr_kj_min: Floats, rq: float) -> Floats:
    """From total kJ/min. Where the model gave activity energy, rest is 1 MET whoever rests."""
    if scale_of(output, rq).is_net:
        return 1 + 1000 * (total - rmr_kj_min) / mass_kg / AEE_J_MIN_KG_PER_MET
    return total / total_kj_min(1.0, "met", mass_kg, 0, rq)


def class_minutes(met: Floats, estimated: pd.Series, cuts_met: Sequence[float]) -> pd.DataFrame:
    """1 in each estimated minute's class; a cut belongs to the class above it. NaN without mass."""
    classes = np.digitize(np.round(met, 9), cuts_met)
    counts = np.where(np.isnan(met), np.nan, 1)
    return pd.DataFrame(
        {
            name: np.where(estimated, counts * (classes == number), 0)
            for number, name in enumerate(CLASS_MINUTES)
        },
        estimated.index,
    )
