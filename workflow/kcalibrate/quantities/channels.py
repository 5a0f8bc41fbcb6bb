"""Channels, and the units in which a file may give them. Values are converted once, on reading."""

import re
from typing import NamedTuple

from kcalibrate.quantities.registry import QUANTITIES


class Conversion(NamedTuple):
    """The signal that a channel becomes, and the factor into that signal's unit."""

    signal: str
    factor: float


def signals_of(channel: str) -> tuple[str, ...]:
    """The signals that a channel can become, that of the whole body first."""
    return tuple(name for name, quantity in QUANTITIES.items() if quantity.channel == channel)


CHANNELS = {
    channel: {
        unit: Conversion(signal, factor)
        for signal in signals_of(channel)
        for unit, factor in QUANTITIES[signal].file_units.items()
    }
    for channel in filter(None, (quantity.channel for quantity in QUANTITIES.values()))
}


def conversion(channel: str, unit: str) -> Conversion | None:
    """How to read a channel given in this unit; None if the unit is unknown for it.

    A channel that we do not know is carried along as it is.
    """
    if channel not in CHANNELS:
        return Conversion(channel, 1)
    return {_spelling(known): how for known, how in CHANNELS[channel].items()}.get(_spelling(unit))


def _spelling(unit: str) -> str:
    plain = unit.lower().replace("²", "2").replace("\u00b5", "u").replace("\u03bc", "u")
    return re.sub(r"[\s^]", "", plain)
