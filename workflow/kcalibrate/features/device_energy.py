"""Energy that a watch estimates, beside that which a calorimeter measures."""

import numpy as np

from kcalibrate.base.findings import Note
from kcalibrate.cohort.sessions.session import Device
from kcalibrate.features.context import Context
from kcalibrate.quantities.channels import signals_of

_MOST_OUTSIDE_S = 60


def measures_gas(device: Device) -> bool:
    return any(signal in device for signal in signals_of("vo2"))


def note_long_totals(context: Context, signal: str) -> None:
    """Add a note if an epoch's energy is only its share of a lap's, or another long span's."""
    rows = context.device[signal]
    first = np.searchsorted(rows.end_s, context.start_s, side="right").clip(0, len(rows) - 1)
    start_s, end_s = rows.start_s[first], rows.end_s[first]
    shared_s = np.minimum(end_s, context.end_s) - np.maximum(start_s, context.start_s)
    outside_s = end_s - start_s - shared_s
    is_most = shared_s > (context.end_s - context.start_s) / 2
    if (is_most & (outside_s > np.maximum(shared_s / 2, _MOST_OUTSIDE_S))).any():
        text = (
            "A device gives energy as totals over spans, such as laps, that outlast the epochs. "
            "Each total was spread evenly, so the device cannot show changes within its span."
        )
        context.notes.append(Note("assumption", "Energy of a device", text))
