"""Flags as `kcalibrate check` prints them."""

import pandas as pd

from kcalibrate.base.storage.store import stack
from kcalibrate.record.flags import by_check, people_in, place_of

_FINDING = ["participant", "session", "device", "activity", "start_s", "end_s", "severity", "text"]


def grouped_warnings(of_studies: list[pd.DataFrame], most: int | None) -> list[str]:
    """Return a warning for each kind of flag, the gravest first. Equal findings share a line."""
    warnings = []
    for kind, severity, flags in by_check(stack(of_studies).drop_duplicates(_FINDING)):
        flags = flags.assign(where=[place_of(flag) for flag in flags.itertuples()])
        alike = list(flags.groupby(["where", "text"], sort=False))
        lines = [f"Warning: {kind.title} ({severity}): {people_in(flags)}"]
        for (where, text), same in alike[:most]:
            who = people_in(same, 6 if most else len(same))
            lines.append(f"{', '.join(filter(None, [who, where]))}: {text}")
        if most and len(alike) > most:
            lines.append(f"And {len(alike) - most} more, which --all lists.")
        if (is_left_out := flags["outcome"] == "left out").any():
            lines.append(
                f"{'This' if is_left_out.all() else 'Some of this'} is left out of the main result."
            )
        warnings.append("\n  ".join([*lines, f"To do: {flags['remedy'].iloc[0]}"]))
    return warnings
