"""Dividing a bout, such as a ramped test, into its phases."""

from collections.abc import Mapping
from dataclasses import replace

from kcalibrate.base.names import matches
from kcalibrate.windows.bouts import PlacedBout

Phases = Mapping[str, Mapping[str, tuple[float, float]]]


def phases_of(bout: PlacedBout, phases: Phases) -> list[PlacedBout]:
    """Return each phase as a bout of its own, cut short where the person stopped.

    The last pattern that fits the bout counts; with none, the bout stays whole.
    """
    fitting = [spans for pattern, spans in phases.items() if matches(bout.activity, [pattern])]
    if not fitting or bout.outside:
        return [bout]
    parts = []
    for name, (from_s, to_s) in fitting[-1].items():
        start_s, end_s = (min(bout.start_s + time_s, bout.end_s) for time_s in (from_s, to_s))
        ended = f"{bout.activity} ended after {bout.end_s - bout.start_s:g} s, before this phase"
        outside = ended if end_s <= start_s else ""
        parts.append(replace(bout, activity=name, start_s=start_s, end_s=end_s, outside=outside))
    return parts
