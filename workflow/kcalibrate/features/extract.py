"""Computing a study's features for a batch of participants."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.base.findings import Note, note_table
from kcalibrate.base.packed import pack
from kcalibrate.base.store import Tables, stack, stack_tables
from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.session import Session
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.features.context import Person
from kcalibrate.features.lookup import Supply, expand, offered
from kcalibrate.features.motion import working_rate_hz
from kcalibrate.features.person import Recorded
from kcalibrate.features.rest import RMR, add_rest, add_resting_heart_rate
from kcalibrate.features.sleep import add_sleep
from kcalibrate.quantities.columns import base_name, traits_behind
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.windows.epochs import KEYS, WINDOW

# A paper's own: takes a person's recordings and epochs, and returns the epochs with more columns.
OwnMeasures = Callable[[Recorded, pd.DataFrame], pd.DataFrame]

_SUPPLY = ["participant", "feature", "device", "rate_hz"]


def extract_features(
    cohort: Cohort,
    sessions: Iterable[Session],
    windows: Tables,
    settings: FeatureSettings,
    own: OwnMeasures | None = None,
) -> Tables:
    """Returns these tables:

    - `values`: the epochs, with a column for each feature that some device supplies;
    - `packed_minutes`: the same for the minutes of free-living records, a part for each `participant`;
    - `gaps`: for each value that could not be computed, the reason;
    - `derived`: what was worked out for each person, such as their resting expenditure;
    - `supply`: the device behind each feature and, where it matters, its sample rate;
    - `offers`: every name that the study could have used;
    - `notes`.
    """
    epochs, bouts, minutes = windows["epochs"], windows["bouts"], windows["minutes"]
    parts = [
        {
            "values": epochs.iloc[:0],
            "packed_minutes": pack([minutes.iloc[:0]]).assign(participant=""),
            "gaps": epochs[KEYS].iloc[:0].assign(feature="", reason=""),
            "derived": pd.DataFrame({"participant": []}, dtype="str"),
            "supply": pd.DataFrame(columns=_SUPPLY),
            "offers": pd.DataFrame({"name": []}, dtype="str"),
        }
    ]
    notes: list[Note] = []
    for name, visits in itertools.groupby(sessions, lambda session: session.participant):
        recorded = Recorded(
            Person(dict(cohort.participants[name])),
            {session.name: session for session in visits},
            bouts[bouts["participant"] == name],
            settings,
            cohort.bouts is not None or settings.windows_are_cut,
            cohort.description.timezone,
            notes,
        )
        if settings.free_living or any(
            base_name(n) == RMR or RMR in traits_behind(n) for n in settings.names
        ):
            add_rest(recorded)
        for like in [n for n in settings.names if base_name(n) == "hr_above_rest_bpm"][:1]:
            add_resting_heart_rate(recorded, like)
        if settings.sleep:
            heart = [n for n in settings.names if base_name(n) in ("hras_bpm", "hr_bpm")]
            add_sleep(recorded, settings.sleep, max(heart, key=len, default=""))
        found, records = [{"values": epochs.iloc[:0]}], []
        for session in recorded.sessions.values():
            mine = (epochs["participant"] == name) & (epochs["session"] == session.name)
            found += _session(recorded, session, epochs[mine])
            mine = (minutes["participant"] == name) & (minutes["session"] == session.name)
            if mine.any():
                records.append(_minutes(recorded, session, minutes[mine]))
        if records:
            found.append({"packed_minutes": pack([stack(records)]).assign(participant=name)})
        parts.append(stack_tables(found))
        if own:
            parts[-1]["values"] = own(recorded, parts[-1]["values"])
        parts.append({"derived": pd.DataFrame([{"participant": name, **recorded.person.derived}])})
    return stack_tables(parts) | {"notes": note_table(notes)}


def _session(recorded: Recorded, session: Session, epochs: pd.DataFrame) -> list[Tables]:
    names = expand(recorded.settings.names, session.devices)
    chosen = {name: source for name in names if (source := recorded.supplier(session.name, name))}
    supply = [
        (session.participant, name, source.device, _rate_hz(session, source, recorded.settings))
        for name, source in chosen.items()
    ]
    offers = [
        name
        for label, device in session.devices.items()
        for base in offered(device)
        for name in (base, f"{label}_{base}")
    ]
    parts = [
        {"supply": pd.DataFrame(supply, columns=_SUPPLY), "offers": pd.DataFrame({"name": offers})}
    ]
    for (_, first_s, last_s), window in epochs.groupby(["activity", *WINDOW], sort=False):
        start_s, end_s, columns = window["start_s"].to_numpy(), window["end_s"].to_numpy(), {}
        for name, source in chosen.items():
            context = recorded.context(session.name, source, start_s, end_s, (first_s, last_s))
            columns[name], reasons = recorded.measure(source, context)
            if reasons.any():
                gaps = window[KEYS].assign(feature=name, reason=reasons)
                parts.append({"gaps": gaps[reasons != ""]})
        parts.append({"values": window.assign(**columns)})
    return parts


def _minutes(recorded: Recorded, session: Session, minutes: pd.DataFrame) -> pd.DataFrame:
    """Day by day, and each minute by itself: a day is no one activity."""
    rules = recorded.settings.free_living
    assert rules is not None
    columns, days = {}, [day for _, day in minutes.groupby("day")]
    for name in expand([*recorded.settings.names, rules.heart, *rules.still], session.devices):
        if source := recorded.supplier(session.name, name):
            contexts = (
                recorded.context(
                    session.name, source, day["start_s"].to_numpy(), day["end_s"].to_numpy()
                )
                for day in days
            )
            columns[name] = np.concatenate(
                [
                    recorded.measure(
                        source, replace(own, is_one_activity=False), rules.min_coverage
                    )[0]
                    for own in contexts
                ]
            )
    return minutes.assign(**columns)


def _rate_hz(session: Session, source: Supply, settings: FeatureSettings) -> float:
    quantity = QUANTITIES.get(source.base)
    if not quantity or not quantity.grows_with_rate or source.rate_hz:
        return np.nan
    native_hz = session.devices[source.device][ACCELERATION].rate_hz or np.nan
    return working_rate_hz(native_hz, settings.acceleration.resample_hz)
