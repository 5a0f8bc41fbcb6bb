"""Computing a study's features for one participant."""

import statistics
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Floats
from kcalibrate.base.findings import Note, note_table
from kcalibrate.base.packed import pack
from kcalibrate.base.store import stack
from kcalibrate.cohort.session import Session
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.features.as_saved import seen_through
from kcalibrate.features.equations import Estimator, counts_maker
from kcalibrate.features.lookup import Supply, expand, meant, offered, suppliers
from kcalibrate.features.motion import working_rate_hz
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import RMR, add_rest, add_resting_heart_rate
from kcalibrate.features.sleep import add_sleep
from kcalibrate.features.tables import OFFERS, SUPPLY, Features
from kcalibrate.quantities.channels import signals_of
from kcalibrate.quantities.columns import (
    base_name,
    device_in,
    quantity_of,
    split_saved,
    traits_behind,
)
from kcalibrate.quantities.counts import are_counts
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.signals.stillness import lies_still
from kcalibrate.windows.days import LIES_STILL
from kcalibrate.windows.epochs import KEYS, WINDOW, Cut

# A paper's own: takes a person's recordings and epochs, and returns the epochs with more columns.
Measure = Callable[[Recorded, pd.DataFrame], pd.DataFrame]
_AEE = "aee_kj_min"


def with_features(
    tables: Features, recorded: Recorded, cut: Cut, measure: Measure | None
) -> Features:
    """The tables of one participant, filled in."""
    typed = [name for name in (*cut.epochs, *recorded.person.traits) if _is_energy(name)]
    for prefix, saved in recorded.settings.as_saved.items():
        other = recorded.as_saved[prefix] = seen_through(recorded, prefix, saved)
        _derive_traits(other, typed)
        recorded.derive({prefix + name: value for name, value in other.person.derived.items()})
    _derive_traits(recorded, typed)
    epochs, gaps, minutes = [tables.epochs], [tables.gaps], []
    supply, offers = [], []
    for session in recorded.sessions.values():
        names = _not_typed(
            expand(recorded.settings.names, session.devices), typed, session, recorded
        )
        sources = {n: source for n in names if (source := recorded.supplier(session.name, n))}
        supply += [
            (
                session.participant,
                name,
                source.device,
                _rate_hz(session, source, recorded.settings),
                (counts_maker(session, source.device) or "") if are_counts(name) else "",
            )
            for name, source in sources.items()
        ]
        offers += _offers(session)
        in_session = cut.epochs[cut.epochs["session"] == session.name]
        for _, window in in_session.groupby(["activity", *WINDOW], sort=False):
            measured, missing = _window(recorded, session.name, sources, window)
            epochs.append(measured)
            gaps += missing
        if len(record := cut.minutes[cut.minutes["session"] == session.name]):
            estimates, missing = _estimates_by_day(recorded, session.name, record)
            minutes.append(pd.concat([_minutes(recorded, session, record), estimates], axis=1))
            gaps += missing
    participant = next(iter(recorded.sessions.values())).participant
    if minutes:
        tables = replace(
            tables, packed_minutes=pack([stack(minutes)]).assign(participant=participant)
        )
    all_epochs = measure(recorded, stack(epochs)) if measure else stack(epochs)
    return replace(
        tables,
        epochs=all_epochs,
        gaps=stack(gaps),
        derived=pd.DataFrame([{"participant": participant, **recorded.person.derived}]),
        supply=SUPPLY.table(supply),
        offers=OFFERS.table(offers),
        notes=stack([tables.notes, note_table(recorded.notes)]),
    )


def _is_energy(name: str) -> bool:
    quantity = quantity_of(name)
    return quantity is not None and quantity.measures.endswith("energy")


def _not_typed(
    names: list[str], typed: list[str], session: Session, recorded: Recorded
) -> list[str]:
    """Energy that a sheet gives under a feature's name is not computed again."""
    for name in (name for name in typed if name in names and suppliers(name, session.devices)):
        text = "A sheet has a column of this name, which was taken in place of the recordings."
        recorded.notes.append(Note("assumption", name, text))
    return [name for name in names if name not in typed]


def _derive_traits(recorded: Recorded, typed: list[str]) -> None:
    """Those that the study's features or days need. `typed` is the sheets' energy."""
    settings = recorded.settings
    names = [name for name in settings.names if split_saved(name)[0] not in settings.as_saved]
    if settings.free_living or any(_needs_rest(recorded, name, typed) for name in names):
        add_rest(recorded)
    if above_rest := [name for name in names if "rest_hr_bpm" in traits_behind(name)]:
        add_resting_heart_rate(recorded, above_rest[0])
    if settings.sleep:
        heart = [name for name in names if base_name(name) in ("hras_bpm", "hr_bpm")]
        add_sleep(recorded, settings.sleep, max(heart, key=len, default=""))


def _needs_rest(recorded: Recorded, name: str, typed: list[str]) -> bool:
    """Rest lies between total and active energy, of which a device may give either or both."""
    if (base_name(name) or "").startswith("rmr_"):
        return name == RMR or name not in typed
    is_active = RMR in traits_behind(name)
    sources = [
        (session.devices[source.device], source.feature)
        for session in recorded.sessions.values()
        for written_out in expand([name], session.devices)
        for source in suppliers(written_out, session.devices)
    ]
    kinds = {RMR in traits_behind(other) for other in typed if device_in(other) == device_in(name)}
    if not sources and _is_energy(name):
        return is_active not in kinds and (is_active or bool(kinds))
    if is_active:
        return any(_AEE not in device for device, _ in sources)
    return any(set(feature.signals) & set(device) == {_AEE} for device, feature in sources)


def _offers(session: Session) -> list[str]:
    return [
        name
        for label, device in session.devices.items()
        for base in offered(device)
        for name in (base, f"{label}_{base}")
    ]


def _is_estimate(recorded: Recorded, session: str, name: str, source: Supply) -> bool:
    """A model takes it for one, or it is energy from another device than the criterion's."""
    settings, devices = recorded.settings, recorded.sessions[session].devices
    if name in settings.criteria:
        return False
    if name in settings.estimates:
        return True
    if not any(signal in devices[source.device] for signal in (*signals_of("ee"), _AEE)):
        return False
    measuring = {
        s.device
        for criterion in settings.criteria
        for s in meant(criterion, recorded.sessions[session], settings)
    }
    return bool(measuring) and source.device not in measuring


def _window(
    recorded: Recorded, session: str, sources: dict[str, Supply], epochs: pd.DataFrame
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """One window's epochs with their features, and for each feature its gaps."""
    start_s, end_s = epochs["start_s"].to_numpy(), epochs["end_s"].to_numpy()
    first_s, last_s = (epochs[edge].iloc[0] for edge in WINDOW)
    columns, gaps = {}, []
    for name, source in sources.items():
        context = recorded.context(session, source, start_s, end_s, (first_s, last_s))
        is_estimate = _is_estimate(recorded, session, name, source)
        columns[name], reasons = recorded.measure(source, context, is_estimate=is_estimate)
        if reasons.any():
            gaps.append(epochs[KEYS].assign(feature=name, reason=reasons)[reasons != ""])
    estimator = Estimator(recorded, session, epochs, (first_s, last_s), are_minutes=False)
    estimator.add_all()
    for name, reasons in estimator.reasons.items():
        if reasons.any():
            gaps.append(epochs[KEYS].assign(feature=name, reason=reasons)[reasons != ""])
    estimates = pd.DataFrame(estimator.columns, epochs.index)
    return pd.concat([epochs.assign(**columns), estimates], axis=1), gaps


def _estimates_by_day(
    recorded: Recorded, session: str, minutes: pd.DataFrame
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Of the equations that see the signals; and a gap for each that no minute of a day has."""
    estimates, gaps = [], []
    for _, day in minutes.groupby("day"):
        span_s = day["start_s"].iloc[0], day["end_s"].iloc[-1]
        estimator = Estimator(recorded, session, day, span_s, are_minutes=True)
        estimator.add_all()
        estimates.append(pd.DataFrame(estimator.columns, day.index))
        lost = {
            name: statistics.mode(why[day["in_record"].to_numpy(bool)])
            for name, why in estimator.reasons.items()
            if why.all()
        }
        if lost:
            first = day[KEYS].iloc[[0] * len(lost)]
            gaps.append(first.assign(feature=list(lost), reason=list(lost.values())))
    return pd.concat(estimates), gaps


def _minutes(recorded: Recorded, session: Session, minutes: pd.DataFrame) -> pd.DataFrame:
    """Day by day, and each minute by itself: a day is no one activity."""
    rules = recorded.settings.free_living
    assert rules is not None
    columns, days = {}, [day for _, day in minutes.groupby("day")]
    for name in expand([*recorded.settings.names, rules.heart, *rules.still], session.devices):
        if source := recorded.supplier(session.name, name):
            values, is_estimate = [], _is_estimate(recorded, session.name, name, source)
            for day in days:
                start_s, end_s = day["start_s"].to_numpy(), day["end_s"].to_numpy()
                context = recorded.context(session.name, source, start_s, end_s)
                context = replace(context, is_one_activity=False)
                values.append(
                    recorded.measure(source, context, rules.min_coverage, is_estimate=is_estimate)[
                        0
                    ]
                )
            columns[name] = np.concatenate(values)
    return minutes.assign(**columns, **_raw_nonwear(recorded, session, minutes))


def _raw_nonwear(recorded: Recorded, session: Session, minutes: pd.DataFrame) -> dict[str, Floats]:
    """Of the first sensor under `free_living.still` that has raw acceleration."""
    rules = recorded.settings.free_living
    for name in rules.still if rules and rules.raw_nonwear else ():
        source = recorded.supplier(session.name, name)
        if source and (acc := session.devices[source.device].get(ACCELERATION)):
            still = lies_still(acc, minutes["start_s"].to_numpy(), minutes["end_s"].to_numpy())
            return {LIES_STILL: still.astype(float)}
    return {}


def _rate_hz(session: Session, source: Supply, settings: FeatureSettings) -> float:
    quantity = QUANTITIES.get(source.base)
    if not quantity or not quantity.grows_with_rate or source.rate_hz:
        return np.nan
    native_hz = session.devices[source.device][ACCELERATION].rate_hz or np.nan
    return working_rate_hz(native_hz, settings.acceleration.resample_hz)
