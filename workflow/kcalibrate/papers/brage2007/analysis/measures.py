"""What the step and walk tests give that needs the raw signals, not just their epochs."""

from contextlib import suppress

import numpy as np
import pandas as pd

from kcalibrate.base.errors import InputError, UnsupportedError
from kcalibrate.base.names import matches
from kcalibrate.config.stages import PaperSettings
from kcalibrate.features.heart import clean_beats
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import PREDICTIONS, RMR, at_rest, predicted_note
from kcalibrate.features.trunk import along_trunk
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.levels import VARIABILITY
from kcalibrate.papers.brage2007.options import Options
from kcalibrate.record.notes import Note, left_out
from kcalibrate.signals.beats import heart_rate
from kcalibrate.signals.signal import ACCELERATION, Signal
from kcalibrate.windows.epochs import ELAPSED
from kcalibrate.windows.groups import GROUP, group_of

SEARCH_PER_MIN = 4
_MAKER = "Actiheart"
_RECOVERY_COVERAGE = 0.5
_RECOVERY_REACH_S = 5  # how far the quadratic may be read beyond its data
_ONLY_SLEEP = "the free-living records gave only sleeping heart rate; `free_living: {}` adds days"


def measure(recorded: Recorded, epochs: pd.DataFrame, settings: PaperSettings) -> pd.DataFrame:
    """Adds the step rate to the step test's epochs, and the tests' measures to the person."""
    options, heart = Options(**settings.options), roles.feature("hras_bpm", settings.substitute)
    acc = roles.feature("acc_m_s2", settings.substitute)
    groups = group_of(recorded.bouts["activity"], settings.activity_groups)
    bouts = recorded.bouts.assign(**{GROUP: groups})
    try:
        recorded.derive({"rest_hr_bpm": at_rest(recorded, "hr_bpm", heart)})
    except UnsupportedError:
        recorded.derive({"rest_hr_bpm": np.nan})
    recorded.derive({**heart_measures(recorded, bouts, heart, options)})
    if bout := next(bouts[bouts[GROUP] == roles.STEP].itertuples(), None):
        stepping = epochs[
            (epochs["session"] == bout.session) & (epochs["activity"] == bout.activity)
        ]
        epochs[roles.STEP_RATE] = step_rates(recorded, bout.session, stepping, acc, options)
    _refuse_other_counts(recorded, acc)
    sleep = recorded.settings.sleep
    if recorded.settings.free_living:
        _predict_lacking_rest(recorded)
    elif sleep and any(matches(session, sleep.sessions) for session in recorded.sessions):
        recorded.notes.append(left_out("Daily estimates", _ONLY_SLEEP))
    return epochs


def _refuse_other_counts(recorded: Recorded, acc: str) -> None:
    if recorded.settings.acceleration.m_s2_per_count != roles.M_S2_PER_COUNT:
        return
    for name, session in recorded.sessions.items():
        if not (source := recorded.supplier(name, acc)):
            continue
        maker = session.counts_makers.get(source.device, _MAKER)
        has_only_counts = {ACCELERATION, "acc_dynamic_g"}.isdisjoint(session.devices[source.device])
        if has_only_counts and maker.casefold() != _MAKER.casefold():
            raise InputError(
                f"device {source.device}, session {name}",
                f"these are {maker}'s counts, and the paper's equations and threshold of movement "
                f"take {_MAKER}'s",
                "Give their scale as `acceleration.m_s2_per_count`, or write null there to use heart "
                "rate alone.",
            )


def _predict_lacking_rest(recorded: Recorded) -> None:
    """Predict the resting expenditure of a person who has none, for the daily estimates alone.

    The epochs are made by this point, so no measured PAI rests on a prediction. PAEE does not
    depend on it. Mifflin's equation is tried first, since the paper advises it.
    """
    for method, (_, predict) in sorted(PREDICTIONS.items(), key=lambda item: item[0] != "mifflin"):
        if recorded.person.derived.get("rmr_method"):
            return
        with suppress(UnsupportedError):
            rmr_kj_min = predict(recorded.person, recorded.settings.energy.rq)
            recorded.derive({RMR: rmr_kj_min, "rmr_method": method})
            recorded.notes.append(predicted_note(method))


def heart_measures(
    recorded: Recorded, bouts: pd.DataFrame, heart: str, options: Options
) -> dict[str, float]:
    """Return heart-rate variability in the first walk and step test, and the latter's length and recovery."""
    spans, found = {}, {}
    if bout := next(bouts[bouts[GROUP] == roles.WALK_TEST].itertuples(), None):
        start_s = max(bout.start_s, bout.end_s - options.walk_last_s)
        spans["walk"] = (bout.session, start_s, bout.end_s)
    if bout := next(bouts[bouts[GROUP] == roles.STEP].itertuples(), None):
        start_s, end_s = (min(bout.start_s + time_s, bout.end_s) for time_s in options.step_hrv_s)
        spans["step"] = (bout.session, start_s, end_s)
        found["step_duration_min"] = (bout.end_s - bout.start_s) / 60
        found["step_recovery_hras_bpm"] = _recovery_hras_bpm(
            recorded, bout.session, bout.end_s, heart, options
        )
    for test, (session, start_s, end_s) in spans.items():
        for name in VARIABILITY.values():
            found[f"{test}_{name}"] = recorded.over(session, name, start_s, end_s, heart)
    return found


def _recovery_hras_bpm(
    recorded: Recorded, session: str, end_s: float, device_of: str, options: Options
) -> float:
    """Heart rate above sleep a minute after the test, from a quadratic through the recovery.

    The quadratic bridges a gap, but is not read far beyond its data.
    """
    source = recorded.preferred_supplier(session, "hr_bpm", device_of)
    sleeping = recorded.person.traits.get("shr_bpm")
    if not source or not isinstance(sleeping, float):
        return np.nan
    until_s = end_s + options.recovery_s
    context = recorded.context(session, source, np.array([end_s]), np.array([until_s]))
    if np.isnan(recorded.measure(source, context, _RECOVERY_COVERAGE)[0][0]):
        return np.nan
    device = context.device
    rates = device["hr_bpm"] if "hr_bpm" in device else heart_rate(clean_beats(context))
    rates, at_s = rates.between(end_s, until_s), end_s + options.recovery_at_s
    if len(rates) < 4 or max(rates.start_s[0] - at_s, at_s - rates.end_s[-1]) > _RECOVERY_REACH_S:
        return np.nan
    curve = np.polynomial.Polynomial.fit((rates.start_s + rates.end_s) / 2 - end_s, rates.values, 2)
    return float(curve(options.recovery_at_s) - sleeping)


def reference_note(test: str, options: Options) -> Note:
    """Return the note on what a test without calorimetry is assumed to cost."""
    if test == "walk":
        text = f"Taken to cost {options.walk_pai:g} J/min/kg. The paper's was at 3.2 km/h."
        return Note("assumption", "Walk test without calorimetry", text)
    rates = ", ".join(f"{rate:g} at {time_s:g} s" for time_s, rate in sorted(options.step_rates))
    text = (
        f"Taken to cost {options.pai_per_lift_work:g} times the lift work rate, on a step of "
        f"{options.step_height_cm:g} cm unless the participants sheet has `step_height_cm`. Body "
        f"lifts a minute: {rates}."
    )
    return Note("assumption", "Step test without calorimetry", text)


def prescribed_rate(middle_s: np.ndarray, options: Options) -> np.ndarray:
    times_s, rates = zip(*sorted(options.step_rates), strict=True)
    return np.interp(middle_s, times_s, rates)


def step_rates(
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

    Fifteen seconds resolve only four a minute, so the spectrum is taken at each fiftieth of one.
    """
    from scipy.signal import zoom_fft

    if len(epoch.unbroken()) != 1 or len(epoch) < 16 or not epoch.rate_hz:
        return np.nan
    size = max(len(epoch), round(epoch.rate_hz * 60 * 50))
    per_min = 60 * np.fft.rfftfreq(size, 1 / epoch.rate_hz)
    near = per_min[np.abs(per_min - prescribed) <= SEARCH_PER_MIN]
    if len(near) < 2:
        return np.nan
    tapered = (epoch.values - epoch.values.mean()) * np.hanning(len(epoch))
    spectrum = zoom_fft(tapered, near[[0, -1]], len(near), fs=60 * epoch.rate_hz, endpoint=True)
    return float(near[np.abs(spectrum).argmax()])
