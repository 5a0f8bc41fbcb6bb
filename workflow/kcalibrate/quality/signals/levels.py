"""A visit's signals in coarse steps, kept for the checks that need the bouts or the cohort."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.base.storage.stage import Columns
from kcalibrate.cohort.sessions.session import Device, Session
from kcalibrate.quality.signals.series import ENERGY, UPTAKE, Summary, grid, means, span_s
from kcalibrate.signals.signal import ACCELERATION, Signal

SESSION = ["participant", "session"]
WHO = [*SESSION, "device"]
LEVELS = Columns(*WHO, "signal", "start_s", "end_s", "value", packed=True)  # a part a session
STEP_S = 20
_AROUND_S, LONGEST_VISIT_S = 3 * 3600, 12 * 3600
_SLOWEST_HZ = 5
_MOVEMENT = (ACCELERATION, "acc_dynamic_g", "counts")


def around_the_cart(summaries: Mapping[str, Summary]) -> tuple[float, float] | None:
    """The part of a session that concerns the lab, if it has gas exchange."""
    uptakes = [summary.uptake for summary in summaries.values() if summary.uptake]
    edges_s = [edge_s for uptake in uptakes for edge_s in span_s(uptake)]
    return (min(edges_s) - _AROUND_S, max(edges_s) + _AROUND_S) if edges_s else None


def levels(session: Session, summaries: Mapping[str, Summary]) -> pd.DataFrame:
    """Return each signal's means in steps of `STEP_S`, unless it is a record of days."""
    around_s = around_the_cart(summaries)
    rows: list[tuple[object, ...]] = []
    for label, summary in summaries.items():
        device = session.devices[label]
        kinds = (
            (UPTAKE, summary.uptake),
            (ENERGY, None if summary.uptake else summary.energy),
            (("hr_bpm",), summary.heart_rate),
            (_MOVEMENT, None if _is_aliased(device) else summary.movement),
        )
        for names, whole in kinds:
            signal = whole.between(*around_s) if whole and around_s else whole
            if not signal or (not around_s and np.ptp(span_s(signal)) > LONGEST_VISIT_S):
                continue
            edges_s = grid(*span_s(signal), STEP_S)
            name = next((name for name in names if name in device), names[0])
            who = (session.participant, session.name, label, name)
            steps = np.column_stack([edges_s[:-1], edges_s[1:], means(signal, edges_s)])
            rows += [(*who, *step) for step in steps[~np.isnan(steps[:, 2])].tolist()]
    return LEVELS.table(rows)


def _is_aliased(device: Device) -> bool:
    """Whether raw acceleration is so slow that it sees or misses a stride by chance."""
    return ACCELERATION in device and (device[ACCELERATION].rate_hz or 0) < _SLOWEST_HZ


def lowest_heart_rate(heart_rate: Signal) -> float:
    """Return the heart rate that a tenth of the minutes are under."""
    minutes = means(heart_rate, grid(*span_s(heart_rate), 60))
    return float(np.nanpercentile(minutes, 10)) if np.isfinite(minutes).any() else np.nan


def in_bouts(steps: pd.DataFrame, bouts: pd.DataFrame) -> pd.DataFrame:
    """The steps that lie within a bout, with its activity and its times."""
    listed = bouts.groupby(SESSION).indices
    first_s, last_s = (bouts[edge].to_numpy(float) for edge in ("start_s", "end_s"))
    start_s, end_s = (steps[edge].to_numpy(float) for edge in ("start_s", "end_s"))
    none = np.zeros(0, int)
    pairs = [(none, none)]
    for who, own in sorted(steps.groupby(SESSION).indices.items()):
        theirs = listed.get(who, none)
        is_within = (start_s[own, None] >= first_s[theirs]) & (end_s[own, None] <= last_s[theirs])
        step, bout = np.nonzero(is_within)
        pairs.append((own[step], theirs[bout]))
    step, bout = map(np.concatenate, zip(*pairs, strict=True))
    within = steps.iloc[step].reset_index(drop=True)
    activity = bouts["activity"].array[bout]
    return within.assign(activity=activity, bout_start_s=first_s[bout], bout_end_s=last_s[bout])
