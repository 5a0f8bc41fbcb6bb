"""The ways of fitting, by the name that a config gives them."""

from collections.abc import Callable
from typing import NamedTuple

from kcalibrate.base.arrays import Floats
from kcalibrate.config.model import LEARNERS, Model
from kcalibrate.fits import branched, gls, learners, mixed, ols, random_slopes, stepwise
from kcalibrate.fits.problem import Fit, Problem


class Method(NamedTuple):
    fit: Callable[[Problem], Fit]
    # A shortcut to the coefficients without each participant, where there is an exact one.
    held_out: Callable[[Problem], Floats] | None = None


_METHODS = {
    "ols": Method(ols.fit, ols.held_out),
    "stepwise": Method(stepwise.fit),
    "branched": Method(branched.fit),
    "gls": Method(gls.fit),
    **dict.fromkeys(LEARNERS, Method(learners.fit)),
    "mixed": Method(mixed.fit, mixed.held_out),
}


def method_of(model: Model) -> Method:
    return Method(random_slopes.fit) if model.random_slopes else _METHODS[model.fit]
