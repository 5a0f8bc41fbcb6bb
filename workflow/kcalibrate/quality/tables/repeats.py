"""One value in more of a column's bouts than chance would give, as when a cell is dragged down."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.base.names import key
from kcalibrate.quality.tables.cells import cell_flags
from kcalibrate.quality.tables.twins import rounding_of
from kcalibrate.quantities.columns import quantity_of
from kcalibrate.record.flags import Flag

_BOUT = ["participant", "session", "activity"]
_FEWEST, _BY_CHANCE = 3, 1e-4
_LEAST_SPREAD = 0.02  # of the value


def is_a_measure(name: str, *, is_named_so: bool) -> bool:
    """Whether a column was measured, and is no setting such as a speed, which people do share."""
    quantity = quantity_of(key(name))
    return is_named_so or bool(quantity and quantity.measures != "body")


def repeated_values(table: pd.DataFrame, name: str) -> Iterator[Flag]:
    """Flag a value that fills one person's activities, or that many people share in one."""
    rows = table[table[name].notna() & (table["activity"] != "")]
    bouts = rows.drop_duplicates([*_BOUT, name])
    if bouts.empty:
        return
    counts = bouts.groupby(_BOUT[:2])[["activity", name]].nunique().query(f"activity >= {_FEWEST}")
    filled = counts.index[counts[name] == 1]
    if len(filled) < len(counts) / 2:
        for person, session in filled:
            value = bouts.query("participant == @person and session == @session")[name].iloc[0]
            text = f"{name} is {value:g} in every activity. Was it filled down, or was the sensor stuck?"
            yield Flag("frozen", text, value).about(name).of(person, session)
    for activity, value, count in _shared_values(bouts, name):
        same = rows[(rows["activity"] == activity) & (rows[name] == value)]
        copies = same[same["participant"] != same["participant"].iloc[0]]
        yield from cell_flags(copies, name, "frozen", f"as in {count} people. Was it filled down?")


def _shared_values(bouts: pd.DataFrame, name: str) -> Iterator[tuple[str, float, int]]:
    """Yield each activity's commonest value, where too many people have it.

    The chance of a match is that of the activity's other values, or of rounded normal ones if that
    is higher. A column's lowest value may be a device's floor, and counts for nothing.
    """
    from scipy.special import bdtrc

    by_activity = bouts.groupby("activity")[name]
    spread = (by_activity.std() / by_activity.mean().abs()).median()
    if not spread > 0:  # looked up for each activity, and not measured
        return
    step, lowest = rounding_of(bouts[name]), max(bouts[name].min(), 0)
    for activity, rows in bouts.groupby("activity"):
        counts = rows.drop_duplicates(["participant", name])[name].value_counts()
        value, count, others = counts.index[0], int(counts.iloc[0]), counts.iloc[1:]
        if count < _FEWEST or value <= lowest:
            continue
        sd = max(min(spread * value, rows[name].std() or np.inf), _LEAST_SPREAD * value)
        seen = others.max() / counts.sum() if (others > 1).any() else 0
        chance = min(1, max(step / (np.sqrt(2 * np.pi) * sd), seen))
        tried = len(counts) * by_activity.ngroups
        if tried * bdtrc(count - 2, counts.sum() - 1, chance) < _BY_CHANCE:
            yield str(activity), float(value), count
