"""A criterion that is below what a body needs, or above what it can do."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.quality.people.traits import predicted_rest_kj_min
from kcalibrate.quality.signals.levels import STEP_S, WHO
from kcalibrate.quality.signals.sensors import long_runs, over_stretches
from kcalibrate.quantities.conversion import convert, scale_of
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.flags import Flag

LOWEST, HIGHEST = QUANTITIES["vo2_ml_min_kg"].plausible
_RQ = 0.85
MASK_OFF, _MASK_OFF_S = 1.2, 40
_SLEEP_AFTER_S = 4 * 3600  # in a longer recording, a large person asleep may reach the floor


def as_uptake_per_kg(values: pd.Series, name: str, traits: pd.DataFrame) -> pd.Series:
    """Any measure of intensity in mL/min/kg. `traits` has a row for each value."""
    given, wanted = scale_of(name, _RQ), scale_of("vo2_ml_min_kg", _RQ)
    return convert(values, given, wanted, lambda trait: traits[trait].to_numpy(float))


def for_a_usual_body(bouts: pd.DataFrame, traits: pd.DataFrame) -> pd.DataFrame:
    """Each `value`, in mL/min/kg, as it would be with the cohort's median rest.

    Per kilogram, a child's rest is up to twice an adult's.
    """
    rest = as_uptake_per_kg(predicted_rest_kj_min(traits), "ee_kj_min", traits)
    more = bouts["participant"].map(rest).astype(float)
    usual = bouts.groupby("activity")["value"].transform("median")
    factor = (1 + (more - more.median()) / usual).clip(0.5, 3).fillna(1)
    return bouts.assign(value=bouts["value"] / factor)


def implausible_steps(steps: pd.DataFrame, label: str) -> Iterator[Flag]:
    """Flag gas exchange that no body has. `steps` are levels in mL/min/kg, within the bouts."""
    steps = steps.drop_duplicates([*WHO, "start_s"]).sort_values("start_s", kind="stable")
    all_starts_s, all_values = (steps[name].to_numpy(float) for name in ("start_s", "value"))
    who: Any
    for who, rows in sorted(steps.groupby(WHO).indices.items()):
        starts_s, values = all_starts_s[rows], all_values[rows]
        minute = np.unique(starts_s // 60, return_inverse=True)[1]
        minutes = np.bincount(minute, values) / np.bincount(minute)
        above_zero = minutes[minutes > 0]
        low, high = np.quantile(above_zero, [0.1, 0.9]) if len(above_zero) else (np.nan, np.nan)
        if low < LOWEST and 5 <= len(minutes) < _SLEEP_AFTER_S / 60:
            text = (
                f"{label} is implausibly low: a tenth of its minutes are under {low:.2g} mL/min/kg "
                "of oxygen. Did the mask leak, or is the mass or the unit wrong?"
            )
            yield Flag("values", text, float(low)).of(*who)
        elif high > HIGHEST:
            text = f"{label} is implausibly high, at {high:.0f} mL/min/kg of oxygen."
            yield Flag("values", text, float(high)).of(*who)
        else:
            places = np.rint((starts_s - starts_s[0]) / STEP_S).astype(int)
            is_off = np.zeros(places[-1] + 1, bool)
            is_off[places] = values < MASK_OFF
            edges_s = starts_s[0] + STEP_S * np.arange(len(is_off) + 1)
            text = f"{label} is near zero for {{}}. Was the mask off?"
            spans_s = long_runs(is_off, edges_s, _MASK_OFF_S)
            yield from (
                flag.of(*who) for flag in over_stretches("sensor", spans_s, text.format, STEP_S)
            )
