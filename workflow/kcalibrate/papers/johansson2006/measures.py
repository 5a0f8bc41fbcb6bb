"""What the maximal test gives."""

import numpy as np
import pandas as pd

from kcalibrate.config.stages import PaperSettings
from kcalibrate.features.person import Recorded
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.windows.groups import group_of


def measure(recorded: Recorded, epochs: pd.DataFrame, settings: PaperSettings) -> pd.DataFrame:
    """VO2max is the highest rolling mean. The other signals are taken over the same time."""
    options = Options(**settings.options)
    groups = group_of(recorded.bouts["activity"], settings.activity_groups)
    length_s, vo2 = options.vo2max_s, settings.substitute.get("vo2_ml_min", "vo2_ml_min")
    bout = next(recorded.bouts[groups == "maximal"].itertuples(), None)
    if bout is None:
        return epochs
    source = recorded.supplier(bout.session, vo2)
    start_s = np.arange(bout.start_s, bout.end_s - length_s + 1e-3)
    if source is None or not len(start_s):
        return epochs
    context = recorded.context(bout.session, source, start_s, start_s + length_s)
    means = recorded.measure(source, context)[0]
    if np.isnan(means).all():
        return epochs
    peak_s = start_s[np.nanargmax(means)]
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
    rer = at_peak.pop("vco2_ml_min") / np.nanmax(means)
    recorded.derive({f"max_{name}": value for name, value in at_peak.items()})
    recorded.derive({"max_vo2_ml_min": float(np.nanmax(means)), "max_rer": float(rer)})
    recorded.derive({"max_last_rise_ml_min": last - before})
    return epochs
