"""What the step and walk tests give that needs the raw signals, not just their epochs."""

import numpy as np
import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.stages import PaperSettings
from kcalibrate.features.heart import clean_beats
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import at_rest
from kcalibrate.features.trunk import along_trunk
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.signals.beats import heart_rate
from kcalibrate.signals.signal import ACCELERATION, Signal
from kcalibrate.windows.epochs import ELAPSED
from kcalibrate.windows.groups import group_of

SEARCH_PER_MIN = 4


def measure(recorded: Recorded, epochs: pd.DataFrame, settings: PaperSettings) -> pd.DataFrame:
    """Adds the step rate to the step test's epochs, and the tests' measures to the person."""
    options, heart = Options(**settings.options), roles.feature("hras_bpm", settings.substitute)
    bouts = recorded.bouts.assign(
        group=group_of(recorded.bouts["activity"], settings.activity_groups)
    )
    try:
        recorded.derive({"rest_hr_bpm": at_rest(recorded, "hr_bpm", heart)})
    except UnsupportedError:
        recorded.derive({"rest_hr_bpm": np.nan})
    if bout := next(bouts[bouts["group"] == roles.WALK_TEST].itertuples(), None):
        start_s = max(bout.start_s, bout.end_s - options.walk_last_s)
        _variability(recorded, "walk", bout.session, start_s, bout.end_s, heart)
    if bout := next(bouts[bouts["group"] == roles.STEP].itertuples(), None):
        start_s, end_s = (min(bout.start_s + time_s, bout.end_s) for time_s in options.step_hrv_s)
        _variability(recorded, "step", bout.session, start_s, end_s, heart)
        recorded.derive(
            {
                "step_duration_min": (bout.end_s - bout.start_s) / 60,
                "step_recovery_hras_bpm": _recovery(
                    recorded, bout.session, bout.end_s, heart, options
                ),
            }
        )
        stepping = epochs[
            (epochs["session"] == bout.session) & (epochs["activity"] == bout.activity)
        ]
        acc = roles.feature("acc_m_s2", settings.substitute)
        epochs[roles.STEP_RATE] = _step_rates(recorded, bout.session, stepping, acc, options)
    return epochs


def _variability(
    recorded: Recorded, test: str, session: str, start_s: float, end_s: float, device_of: str
) -> None:
    for name in ("rmssd_ms", "lf_ms2", "hf_ms2", "lf_hf_ratio"):
        recorded.derive({f"{test}_{name}": recorded.over(session, name, start_s, end_s, device_of)})


def _recovery(
    recorded: Recorded, session: str, end_s: float, device_of: str, options: Options
) -> float:
    """Heart rate above sleep a minute after the test, from a quadratic through the recovery."""
    source = recorded.preferred_supplier(session, "hr_bpm", device_of)
    if not source or np.isnan(
        recorded.over(session, "hr_bpm", end_s, end_s + options.recovery_s, device_of)
    ):
        return np.nan
    context = recorded.context(session, source, np.array([end_s]), np.array([end_s + 1]))
    device = context.device
    rates = device["hr_bpm"] if "hr_bpm" in device else heart_rate(clean_beats(context))
    rates = rates.between(end_s, end_s + options.recovery_s)
    sleeping = recorded.person.traits.get("shr_bpm")
    if len(rates) < 4 or not isinstance(sleeping, float):
        return np.nan
    curve = np.polynomial.Polynomial.fit((rates.start_s + rates.end_s) / 2 - end_s, rates.values, 2)
    return float(curve(options.recovery_at_s) - sleeping)


def prescribed_rate(middle_s: np.ndarray, options: Options) -> np.ndarray:
    times_s, rates = zip(*sorted(options.step_rates), strict=True)
    return np.interp(middle_s, times_s, rates)


def _step_rates(
    recorded: Recorded, session: str, epochs: pd.DataFrame, device_of: str, options: Options
) -> pd.Series:
    source = recorded.preferred_supplier(session, "acc_m_s2", device_of)
    if (
        epochs.empty
        or not source
        or ACCELERATION not in recorded.sessions[session].devices[source.device]
    ):
        return pd.Series(np.nan, epochs.index)
    start_s, end_s = epochs["start_s"].to_numpy(), epochs["end_s"].to_numpy()
    trunk = along_trunk(recorded.context(session, source, start_s, end_s))
    expected = prescribed_rate(epochs[ELAPSED].to_numpy() + (end_s - start_s) / 2, options)
    rates = map(step_rate_per_min, map(trunk.between, start_s, end_s), expected)
    return pd.Series(list(rates), epochs.index)


def step_rate_per_min(epoch: Signal, prescribed: float) -> float:
    """The peak of the power spectrum within four lifts a minute of the prescribed rate.

    Fifteen seconds resolve only four a minute, so the transform is padded to a fiftieth of one.
    """
    if len(epoch.unbroken()) != 1 or len(epoch) < 16 or not epoch.rate_hz:
        return np.nan
    size = max(len(epoch), round(epoch.rate_hz * 60 * 50))
    power = np.abs(np.fft.rfft((epoch.values - epoch.values.mean()) * np.hanning(len(epoch)), size))
    per_min = 60 * np.fft.rfftfreq(size, 1 / epoch.rate_hz)
    near = np.flatnonzero(np.abs(per_min - prescribed) <= SEARCH_PER_MIN)
    return float(per_min[near[power[near].argmax()]]) if len(near) else np.nan
