"""Bringing a device's estimate to the criterion's unit, where their names say that they differ."""

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quantities.named_units import unit_in

_SAME_SCALE = (2 / 3, 1.5)


def into_criterions_unit(column: str, criterion: str, epochs: pd.DataFrame) -> tuple[float, str]:
    """The factor, and a sentence if there is anything to say.

    Numbers that are on the criterion's scale, and would not be after converting, overrule a name.
    """
    given, wanted = unit_in(column), unit_in(criterion)
    if not given or not wanted or (given.of, given.factor) == (wanted.of, wanted.factor):
        return 1, ""
    factor = given.factor / wanted.factor
    ratio = (epochs[column] / epochs[criterion]).median()
    is_convertible, (low, high) = given.of == wanted.of, _SAME_SCALE
    if low < ratio < high and not (is_convertible and low / 2 < ratio * factor < 2 * high):
        return (
            1,
            f"{column} is named as {given.text}, but was taken as {wanted.text}, as its size suggests.",
        )
    if not is_convertible:
        raise UnsupportedError(
            f"{column} is in {given.text}, but the criterion is in {wanted.text}"
        )
    return (
        factor,
        f"{column} was converted from {given.text} to {wanted.text} (times {factor:.6g}).",
    )
