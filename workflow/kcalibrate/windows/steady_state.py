"""Whether oxygen uptake has settled in a window."""

import numpy as np

from kcalibrate.base.errors import InputError, listing
from kcalibrate.cohort.sessions.session import Session
from kcalibrate.quantities.channels import signals_of
from kcalibrate.signals.signal import Signal

_METABOLIC = signals_of("vo2") + signals_of("ee")


def metabolic_signal(session: Session, criterion: str) -> Signal | None:
    """Return VO2, or else energy expenditure, from the device that gives the criterion."""
    metabolic = {
        name: channel
        for name, device in session.devices.items()
        if (channel := next((signal for signal in _METABOLIC if signal in device), None))
    }
    named = [name for name in session.devices if criterion.startswith(f"{name}_")]
    measuring = [name for name, signal in metabolic.items() if signal in signals_of("vo2")]
    named = named or (measuring if len(measuring) == 1 else [])
    if not named and len(metabolic) > 1:
        raise InputError(
            f"participant {session.participant}, session {session.name}",
            f"the steady-state test could use any of the devices {listing(metabolic)}",
            f"Name the device in the criterion, as in {next(iter(metabolic))}_{criterion}.",
        )
    name = max(named or metabolic, key=len, default="")
    return session.devices[name][metabolic[name]] if name in metabolic else None


def change_per_min(signal: Signal, start_s: float, end_s: float) -> float:
    """Return the least-squares slope a minute as a share of the mean; NaN under three samples.

    Each breath weighs by the time it covers.
    """
    middle_s = (signal.start_s + signal.end_s) / 2
    inside = (middle_s >= start_s) & (middle_s < end_s)
    values, weights = signal.values[inside], (signal.end_s - signal.start_s)[inside]
    if len(values) < 3 or (mean := np.average(values, weights=weights)) <= 0:
        return np.nan
    minutes = (middle_s[inside] - np.average(middle_s[inside], weights=weights)) / 60
    return float((weights * minutes) @ values / (weights @ minutes**2) / mean)
