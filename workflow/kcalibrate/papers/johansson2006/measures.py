"""What the maximal test gives."""

from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.config.stages import PaperSettings
from kcalibrate.features.person import Recorded
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.windows.groups import group_of


def measure(recorded: Recorded, epochs: pd.DataFrame, settings: PaperSettings) -> pd.DataFrame:
    """Derive a person's VO2max, the highest rolling mean of any maximal test, and other signals then."""
    options = Options(**settings.options)
    groups = group_of(recorded.bouts["activity"], settings.activity_groups)
    length_s, vo2 = options.vo2max_s, settings.substitute.get("vo2_ml_min", "vo2_ml_min")
    tests = recorded.bouts[groups == "maximal"].itertuples()
    peaks = [(peak, bout) for bout in tests if (peak := _peak(recorded, bout, vo2, length_s))]
    if not peaks:
        return epochs
    (highest, peak_s), bout = max(peaks, key=lambda test: test[0])
    at_peak = {
        name: recorded.over(
            bout.session, name, peak_s, peak_s + length_s, settings.substitute.get(name, vo2)
        )
        for name in ("vco2_ml_min", "ee_kj_min", "hr_bpm", "counts_per_min")
    }
    last, before = (
        recorded.over(bout.session, vo2, bout.end_s - ago_s, bout.end_s - ago_s + 60)
        for ago_s in (60, 120)
    )
    rer = at_peak.pop("vco2_ml_min") / highest
    recorded.derive({f"max_{name}": value for name, value in at_peak.items()})
    recorded.derive({"max_vo2_ml_min": highest, "max_rer": float(rer)})
    recorded.derive({"max_last_rise_ml_min": last - before})
    return epochs


def _peak(recorded: Recorded, bout: Any, vo2: str, length_s: float) -> tuple[float, float] | None:
    """The highest rolling mean, and its start."""
    source = recorded.supplier(bout.session, vo2)
    start_s = np.arange(bout.start_s, bout.end_s - length_s + 1e-3)
    if source is None or not len(start_s):
        return None
    context = recorded.context(bout.session, source, start_s, start_s + length_s)
    means = recorded.measure(source, context)[0]
    if np.isnan(means).all():
        return None
    return float(np.nanmax(means)), start_s[np.nanargmax(means)]
