"""The curves from a signal to PAI. Each field has a value for every person."""

from typing import NamedTuple

import numpy as np

from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.models.combined import branch_of


class AccCurve(NamedTuple):
    flex: Floats
    walk_to: Floats
    run_from: Floats
    walk_slope: Floats
    walk_intercept: Floats
    run_slope: Floats
    run_intercept: Floats
    fitted_up_to: Floats  # minus infinity for a person who is unlike all that were fitted

    def at_joints(self) -> tuple[Floats, Floats, Floats]:
        """PAI at the flex point, the end of walking and the start of running, never falling."""
        at_flex = np.maximum(self.walk_intercept + self.walk_slope * self.flex, 0)
        walking = np.maximum(self.walk_intercept + self.walk_slope * self.walk_to, at_flex)
        running = np.maximum(self.run_intercept + self.run_slope * self.run_from, walking)
        return at_flex, walking, running

    def at(self, acc: Floats, who: Ints) -> Floats:
        """Return PAI on a curve of four pieces: origin to flex point, walking, a bridge, and running."""
        curve = AccCurve(*(field[who] for field in self))
        at_flex, walking, running = curve.at_joints()
        gap = curve.run_from - curve.walk_to
        across = (acc - curve.walk_to) / np.where(gap > 0, gap, 1)
        return np.select(
            [acc < curve.flex, acc <= curve.walk_to, acc < curve.run_from],
            [
                at_flex * np.maximum(acc, 0) / np.where(curve.flex > 0, curve.flex, 1),
                np.maximum(curve.walk_intercept + curve.walk_slope * acc, at_flex),
                walking + across * (running - walking),
            ],
            np.maximum(curve.run_intercept + curve.run_slope * acc, running),
        )


class HrCurve(NamedTuple):
    slope: Floats
    intercept: Floats
    flex: Floats
    zero: Floats
    low: Floats  # the line holds from here to `high`, and goes on with `slope_beyond`
    high: Floats
    slope_beyond: Floats
    fitted_up_to: Floats

    def at(self, hras: Floats, who: Ints) -> Floats:
        """Return PAI from heart rate above sleep, running straight to zero below the flex point."""
        slope, intercept, flex, zero, low, high, slope_beyond, _ = (field[who] for field in self)
        x = np.maximum(hras, flex)
        inside = np.clip(x, low, high)
        pai = intercept + slope * inside + slope_beyond * (x - inside)
        share = np.maximum(hras - zero, 0) / np.where(flex > zero, flex - zero, np.inf)
        return np.maximum(np.where(hras < flex, pai * share, pai), 0)


class Branches(NamedTuple):
    moving_from: Floats
    transition: Floats
    flex: Floats

    def at(self, acc: Floats, hras: Floats, who: Ints) -> Ints:
        return branch_of(acc, hras, *(field[who] for field in self))
