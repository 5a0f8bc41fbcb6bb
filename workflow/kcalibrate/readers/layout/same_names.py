"""Two columns of one name, as where a cart gives VO2 both per kilogram and for the whole body."""

from collections.abc import Callable

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.base.errors import InputError, listing
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.readers.layout.description import Channel, Layout
from kcalibrate.tables.columns import Columns
from kcalibrate.tables.header import SameNameError


def told_apart(
    layout: Layout, fault: SameNameError, read: Callable[[Layout], Columns]
) -> tuple[Layout, str]:
    """Return the layout with the one position whose numbers suit the unit, and a warning."""
    name = next((n for n, source in layout.channels.items() if source.label == fault.name), "")
    if name:
        placed = {at: layout.channels[name].model_copy(update={"position": at}) for at in fault.at}
        alone = {at: layout.model_copy(update={"channels": {name: placed[at]}}) for at in placed}
        numbers = {at: read(alone[at]).numbers[placed[at].label] for at in placed}
        suiting = [at for at in placed if _suits(name, placed[at], numbers[at])]
        if len(suiting) == 1:
            (at,) = suiting
            warning = (
                f"The columns at positions {listing(fault.at)} are both called '{fault.name}'. Only "
                f"the numbers at {at} suit {placed[at].unit or 'it'}, so they were read. Add "
                f"`position: {at}` to the layout to confirm that."
            )
            channels = layout.channels | {name: placed[at]}
            return layout.model_copy(update={"channels": channels}), warning
    cause = f"two columns are called '{fault.name}', at positions {listing(fault.at)}"
    raise InputError(fault.place, cause, "Add the `position` of the right one in the layout.")


def _suits(name: str, source: Channel, numbers: Floats) -> bool:
    how, numbers = source.conversion(name), numbers[np.isfinite(numbers)]
    quantity = QUANTITIES.get(how.signal) if how and not source.kj_in_unit(name) else None
    if not (how and quantity and quantity.usual_median):
        return True
    median = np.median(numbers) if len(numbers) else np.nan
    value = (median * source.scale + source.offset) * how.factor
    return bool(quantity.usual_median.low <= value <= quantity.usual_median.high)
