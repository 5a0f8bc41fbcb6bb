"""Time in each class of intensity."""

from collections.abc import Sequence

import numpy as np

from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.runs import Runs
from kcalibrate.quantities.conversion import scale_of, total_kj_min
from kcalibrate.quantities.units import AEE_J_MIN_KG_PER_MET

CLASS_MINUTES = ["sedentary_min", "light_min", "moderate_min", "vigorous_min"]


def in_met(total: Floats, output: str, mass_kg: Floats, rmr_kj_min: Floats, rq: float) -> Floats:
    """Convert total kJ/min to MET. If the model gave activity energy, anyone's rest is 1 MET."""
    if scale_of(output, rq).is_net:
        return 1 + 1000 * (total - rmr_kj_min) / mass_kg / AEE_J_MIN_KG_PER_MET
    return total / total_kj_min(1.0, "met", mass_kg, 0, rq)


def class_minutes(
    met: Floats, estimated: Mask, days: Runs, cuts_met: Sequence[float]
) -> dict[str, Floats]:
    """Each day's estimated minutes by class; a cut belongs to the class above it. NaN without mass."""
    met = np.round(met, 9)
    at_least = [estimated, *(estimated & (met >= cut) for cut in cuts_met)]
    counts = -np.diff([days.sums(minutes) for minutes in at_least], axis=0, append=0)
    is_unknown = days.sums(estimated & np.isnan(met)) > 0
    return dict(zip(CLASS_MINUTES, np.where(is_unknown, np.nan, counts), strict=True))
