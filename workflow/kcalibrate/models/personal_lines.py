"""Which epochs calibrate a person, and the line that they give."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from kcalibrate.base.arrays import Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import matches
from kcalibrate.base.storage.stage import Columns
from kcalibrate.config.model import Calibrate, Model
from kcalibrate.fits.own_line import OwnLine, Shrinkage, best_shrinkage, own_line, own_offset
from kcalibrate.quantities.quantity import EPOCH_MIN
from kcalibrate.windows.groups import among

CALIBRATION = Columns(
    *("model", "participant", "how", "calibrated", "reason", "n_calibration", "n_judged"),
    *("intercept", "slope", "estimate_low", "estimate_high", "level_weight", "slope_weight"),
    *("rmse", "rmse_uncalibrated", "extrapolated_percent", "minutes_extrapolated_percent"),
)
_FEWEST_OTHERS = 2


@dataclass(frozen=True)
class PersonalLine:
    """A person's calibration. `reason` says why it has no line, or not the kind asked for."""

    line: OwnLine | None
    how: str = ""
    epochs: int = 0
    reason: str = ""
    shrinkage: Shrinkage | None = None

    def cells(self) -> dict[str, Any]:
        """Return the person's cells of calibration.csv."""
        cells: dict[str, Any] = {"how": self.how, "calibrated": self.line is not None}
        cells |= {"reason": self.reason, "n_calibration": self.epochs}
        if line := self.line:
            cells |= {"intercept": line.intercept, "slope": line.slope}
            cells |= {"estimate_low": line.low, "estimate_high": line.high}
        if weights := self.shrinkage:
            cells |= {"level_weight": weights.level_weight, "slope_weight": weights.slope_weight}
        return cells


def calibrating(epochs: pd.DataFrame, model: Model) -> Mask:
    """Mark the epochs that `calibrate` selects. Each person's must be in order of time."""
    how = model.calibrate
    assert how is not None
    if how.activities:
        chosen = among(epochs, how.activities)
    else:
        chosen = among(epochs, model.activities) | among(epochs, model.judge_on or [])
    if how.sessions:
        sessions = [name for name in epochs["session"].unique() if matches(name, how.sessions)]
        chosen &= epochs["session"].isin(sessions).to_numpy()
    if how.first_s:
        so_far_s = (_lengths_s(epochs) * chosen).groupby(epochs["participant"]).cumsum()
        chosen &= (so_far_s < how.first_s + 1e-3).to_numpy()
    return chosen


def _lengths_s(epochs: pd.DataFrame) -> pd.Series:
    lengths_s = (epochs["end_s"] - epochs["start_s"]).astype(float)
    if EPOCH_MIN in epochs:
        lengths_s = lengths_s.fillna(60 * epochs[EPOCH_MIN])
    if lengths_s.isna().any():
        raise UnsupportedError("`calibrate.first_s` needs each row's start_s and end_s")
    return lengths_s


def personal_line(
    test: pd.DataFrame, how: Calibrate, others: Callable[[], pd.DataFrame]
) -> PersonalLine:
    """Return a person's line, from `predicted` and `measured` in their calibrating epochs.

    `others` gives those columns and `calibrates` for the other people. Where a slope cannot be
    had, the person's offset stands in.
    """
    if test.empty:
        return PersonalLine(None, reason=f"no usable epoch is in {how.where()}")
    x, y = test["predicted"].to_numpy(float), test["measured"].to_numpy(float)
    try:
        if how.how == "line":
            return PersonalLine(own_line(x, y), "line", len(x))
        if how.how == "shrunk":
            shrinkage = _shrinkage(others())
            return PersonalLine(shrinkage.line(x, y), "shrunk", len(x), shrinkage=shrinkage)
    except UnsupportedError as why:
        return PersonalLine(own_offset(x, y), "offset", len(x), str(why))
    return PersonalLine(own_offset(x, y), "offset", len(x))


def _shrinkage(others: pd.DataFrame) -> Shrinkage:
    """Return the shrinkage that works best in the other people."""
    others = others.dropna(subset="predicted")
    people = pd.factorize(others["participant"])[0]
    by_person = others.groupby(people)["calibrates"]
    first_halves = by_person.cumcount() < by_person.transform("size") / 2
    # Where all of their epochs calibrate, the first half of each person's predicts the second.
    for calibrates in (others["calibrates"], first_halves):
        has_both = calibrates.groupby(people).nunique() == 2
        if has_both.sum() >= _FEWEST_OTHERS:
            x, y = (others[name].to_numpy(float) for name in ("predicted", "measured"))
            return best_shrinkage(x, y, people, calibrates.to_numpy(bool))
    raise UnsupportedError(f"shrinking needs {_FEWEST_OTHERS} other people with several epochs")


def on_their_lines(
    estimates: pd.Series, people: pd.Series, lines: dict[str, PersonalLine]
) -> tuple[pd.Series, pd.Series]:
    """The calibrated estimates, and where a person's own slope is used beyond their test."""
    x = estimates.to_numpy(float)
    calibrated, outside = np.full(len(x), np.nan), np.zeros(len(x), bool)
    for person, rows in people.groupby(people).indices.items():
        personal = lines.get(str(person))
        if personal and personal.line:
            calibrated[rows] = personal.line.at(x[rows])
            outside[rows] = personal.line.is_outside(x[rows]) & (personal.how != "offset")
    return pd.Series(calibrated, estimates.index), pd.Series(outside, estimates.index)
