"""Channels, and the units in which a file may give them. Values are converted once, on reading."""

from typing import NamedTuple

from kcalibrate.quantities.registry import QUANTITIES


class Conversion(NamedTuple):
    """The signal that a channel becomes, and the factor into that signal's unit."""

    signal: str
    factor: float


def signals_of(channel: str) -> tuple[str, ...]:
    """Return the signals that a channel can become, that of the whole body first."""
    return tuple(name for name, quantity in QUANTITIES.items() if quantity.channel == channel)


CHANNELS = tuple(dict.fromkeys(q.channel for q in QUANTITIES.values() if q.channel))
WITHOUT_UNITS = ("hr", "counts", "breathing_rate")  # theirs goes without saying


def conversion(channel: str, unit: str) -> Conversion | None:
    """Return how to read a channel in this unit; None if the unit is unknown, or does not fit.

    A channel that we do not know is carried along as it is.
    """
    if channel not in CHANNELS:
        return Conversion(channel, 1)
    for signal in signals_of(channel):
        if channel in WITHOUT_UNITS and not unit.strip():
            return Conversion(signal, 1)
        if factor := QUANTITIES[signal].factor_from(unit):
            return Conversion(signal, factor)
    return None
