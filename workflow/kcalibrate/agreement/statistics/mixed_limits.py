"""Mixed-effects limits of agreement (Parker et al. 2016 and 2020).

With activities as fixed effects (2016), the limits leave out how the bias differs between them.
With activities as random effects (2020), they hold for a new person in a new activity. Both papers
take the bias from a model with an effect for each person alone. Their intervals come from a
parametric bootstrap that knows no bouts; ours are built on those of `limits.py`, which do.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import chdtri, ndtri, stdtrit

from kcalibrate.agreement.statistics.components import Effect, MixedFit, MixedModel, activity_terms
from kcalibrate.agreement.statistics.limits import bland_altman
from kcalibrate.agreement.statistics.moments import (
    FEWEST_FOR_INTERVAL,
    Estimate,
    jackknife_variance,
    people_df,
    t_interval,
    with_ends,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

_Z = ndtri(0.975)
_FEWEST_RANDOM_ACTIVITIES = 3
_LOG_INFLATION = (-9, 21)  # the range that is searched


def mixed_limits(errors: Floats, people: Ints, activities: Ints) -> Iterator[dict[str, Any]]:
    """Yield limits with fixed and with random activities, if several people give several pairs."""
    n_activities, count = activities.max() + 1, people.max() + 1
    adjusted = errors - (np.bincount(activities, errors) / np.bincount(activities))[activities]
    is_exact = np.abs(adjusted).max() <= ROUNDING * max(np.abs(errors).max(), 1)
    if count < FEWEST_FOR_INTERVAL or len(errors) < count + n_activities + 1 or is_exact:
        return
    terms = activity_terms(activities)
    fits = {"fixed": MixedModel(terms, errors, people, activities, ("participant",)).fit()}
    if n_activities >= _FEWEST_RANDOM_ACTIVITIES:
        effects: tuple[Effect, ...] = ("participant", "activity")
        fits["random"] = MixedModel(terms[:, :1], errors, people, activities, effects).fit()
    for how, fit in fits.items():
        if fit:
            bias, se = _bias(errors, people, allow_negative=how == "fixed")
            row = {"activities": how, "n": len(errors), "n_participants": count, "bias_se": se}
            yield row | _limits(fit, bias, adjusted, people, n_activities)


def _bias(errors: Floats, people: Ints, *, allow_negative: bool) -> tuple[Estimate, float]:
    """Return the bias with a jackknife interval, and the model's own standard error.

    The 2016 model has compound symmetry, under which a person's pairs may correlate negatively.
    """
    from scipy.optimize import minimize_scalar

    sizes = np.bincount(people)
    means = np.bincount(people, errors) / sizes
    within = np.sum((errors - means[people]) ** 2)

    def fitted(log_inflation: float) -> tuple[Floats, float]:
        """Each person's weight, and the residual sum of squares."""
        weights = sizes / (1 + np.expm1(log_inflation) * sizes / sizes.max())
        return weights, within + weights @ (means - np.average(means, weights=weights)) ** 2

    def deviance(log_inflation: float) -> float:
        weights, squares = fitted(log_inflation)
        log_dets = np.log(sizes / weights).sum() + np.log(weights.sum())
        return float((len(errors) - 1) * np.log(squares) + log_dets)

    bounds = (_LOG_INFLATION[0] if allow_negative else 0, _LOG_INFLATION[1])
    weights, squares = fitted(minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-8}).x)
    bias = float(np.average(means, weights=weights))
    others = (weights @ means - weights * means) / (weights.sum() - weights)
    se = np.sqrt(squares / (len(errors) - 1) / weights.sum())
    return t_interval(bias, np.sqrt(jackknife_variance(others)), people_df(people)), float(se)


def _limits(
    fit: MixedFit, bias: Estimate, adjusted: Floats, people: Ints, n_activities: int
) -> dict[str, float]:
    """Return the row's bias and limits with their intervals, and its SDs."""
    # Each end of an interval adds up, as in MOVER, what is unsure within and between activities.
    variance, activity_variance = sum(fit.variances.values()), fit.variances.get("activity", np.nan)
    sd, within = np.sqrt(variance), bland_altman(adjusted, np.zeros(len(adjusted)), people)
    scale = np.sqrt(variance - np.nan_to_num(activity_variance)) / within.sd
    bias_margin = bias.ci_high - bias.value
    unsure = max(bias_margin**2 - (scale * within.bias_ci_high) ** 2, 0)
    inward = outward = 0.0
    if "activity" in fit.variances:
        # Where REML finds no variance in the activities' means, chance could still hide some.
        of_means = max(activity_variance, (variance - activity_variance) / (people.max() + 1))
        least, most = of_means * ((n_activities - 1) / chdtri(n_activities - 1, [0.025, 0.975]) - 1)
        inward = _Z * (sd - np.sqrt(max(variance + least, variance - activity_variance)))
        outward = _Z * (np.sqrt(variance + most) - sd)
        activity_se = np.sqrt(activity_variance / n_activities)
        unsure += (_Z * activity_se) ** 2
        bias_margin = np.hypot(bias_margin, stdtrit(n_activities - 1, 0.975) * activity_se)
    row = Estimate(bias.value, bias.value - bias_margin, bias.value + bias_margin).named("bias")
    for name, side, (down, up) in (
        ("loa_low", -1, (outward, inward)),
        ("loa_high", 1, (inward, outward)),
    ):
        centre, low, high = (getattr(within, column) for column in with_ends(name))
        below = np.sqrt((scale * (centre - low)) ** 2 + down**2 + unsure)
        above = np.sqrt((scale * (high - centre)) ** 2 + up**2 + unsure)
        limit = bias.value + side * _Z * sd
        row |= Estimate(limit, limit - below, limit + above).named(name)
    return row | {"sd": sd} | {f"sd_{name}": v**0.5 for name, v in fit.variances.items()}
