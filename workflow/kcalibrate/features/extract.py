"""Computing a study's features for a batch of participants."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from kcalibrate.cohort.records import Cohort
from kcalibrate.cohort.session import Session
from kcalibrate.config.stages import FeatureSettings
from kcalibrate.errors import InputError, UnsupportedError, listing
from kcalibrate.features.context import Context
from kcalibrate.features.lookup import Supply, expand, offered, suppliers
from kcalibrate.features.motion import GROWS_WITH_RATE, working_rate_hz
from kcalibrate.features.physiology import ALWAYS_POSITIVE
from kcalibrate.findings import Note, note_table
from kcalibrate.readers.signal import ACCELERATION
from kcalibrate.store import Tables, stack
from kcalibrate.windows.epochs import KEYS, WINDOW

_SUPPLY = ["participant", "feature", "device", "rate_hz"]


def extract_features(
    cohort: Cohort, sessions: Iterable[Session], epochs: pd.DataFrame, settings: FeatureSettings
) -> Tables:
    """Returns these tables:

    - `values`: the epochs, with a column for each feature that some device supplies;
    - `gaps`: for each value that could not be computed, the reason;
    - `supply`: the device behind each feature and, where it matters, its sample rate;
    - `offers`: every name that the study could have used;
    - `notes`.
    """
    by_session = epochs.groupby(["participant", "session"]).indices
    tables, gaps = [epochs.iloc[:0]], [epochs[KEYS].iloc[:0].assign(feature="", reason="")]
    supply, offers = [], set()
    notes: list[Note] = []
    for session in sessions:
        chosen = _choose(session, settings.names)
        supply += [
            (session.participant, name, source.device, _rate_hz(session, source, settings))
            for name, source in chosen.items()
        ]
        for label, device in session.devices.items():
            offers |= {name for base in offered(device) for name in (base, f"{label}_{base}")}
        own = epochs.iloc[by_session.get((session.participant, session.name), [])]
        for (_, *window_s), window in own.groupby(["activity", *WINDOW], sort=False):
            contexts = {
                label: Context(
                    device,
                    cohort.participants[session.participant],
                    window["start_s"].to_numpy(),
                    window["end_s"].to_numpy(),
                    (window_s[0], window_s[1]),
                    settings,
                    cohort.bouts is not None or settings.windows_are_cut,
                    notes,
                )
                for label, device in session.devices.items()
            }
            for name, source in chosen.items():
                window[name], reasons = _compute(source, contexts[source.device])
                if reasons.any():
                    gaps.append(window[KEYS].assign(feature=name, reason=reasons)[reasons != ""])
            tables.append(window)
    return {
        "values": stack(tables),
        "gaps": stack(gaps),
        "supply": pd.DataFrame(supply, columns=_SUPPLY),
        "offers": pd.DataFrame({"name": sorted(offers)}, dtype="str"),
        "notes": note_table(notes),
    }


def _choose(session: Session, names: list[str]) -> dict[str, Supply]:
    chosen = {}
    for name in expand(names, session.devices):
        sources = suppliers(name, session.devices)
        if len(sources) > 1:
            raise InputError(
                f"participant {session.participant}, session {session.name}",
                f"several devices could supply {name}",
                f"In the config, write one of: {listing(f'{s.device}_{name}' for s in sources)}.",
            )
        if sources:
            chosen[name] = sources[0]
    return chosen


def _rate_hz(session: Session, source: Supply, settings: FeatureSettings) -> float:
    if source.base not in GROWS_WITH_RATE or source.rate_hz:
        return np.nan
    native_hz = session.devices[source.device][ACCELERATION].rate_hz or np.nan
    return working_rate_hz(native_hz, settings.acceleration.resample_hz)


def _compute(source: Supply, context: Context) -> tuple[np.ndarray, np.ndarray]:
    """Each epoch's value, or NaN and the reason."""
    reasons = np.full(len(context.start_s), "", dtype=object)
    try:
        values, coverage = source.feature.compute(replace(context, rate_hz=source.rate_hz))
    except UnsupportedError as why:
        return np.full(len(reasons), np.nan), reasons + str(why)
    needed = context.settings.min_coverage
    if source.base in ALWAYS_POSITIVE:
        reasons[values <= 0] = "the mean is not above zero"
    for i in np.flatnonzero(coverage < needed - 1e-9):
        share = np.floor(100 * coverage[i] + 1e-6)
        reasons[i] = f"too little data ({share:.0f}% of the epoch, minimum {needed:.0%})"
    return np.where(reasons == "", values, np.nan), reasons
