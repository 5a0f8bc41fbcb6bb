"""The difference between two models' errors, and the error of the best of many."""

from collections.abc import Iterator

import numpy as np

from kcalibrate.agreement.statistics.errors import MOST_FACTOR, refit_inflation
from kcalibrate.agreement.statistics.moments import (
    ALPHA,
    jackknife_variance,
    kish_df,
    t_interval,
    without_each,
)
from kcalibrate.base.arrays import ROUNDING, Floats, Ints

_RESAMPLES, _FEWEST_RESAMPLES, _MOST_DRAWS = 2000, 50, 2_000_000


def differences(
    errors: Floats,
    others: Floats,
    measured: Floats,
    people: Ints,
    comparisons: int = 1,
    *,
    refitted: bool = False,
) -> Iterator[dict[str, object]]:
    """Yield two models' differences in RMSE, bias and MAPE, with jackknife intervals.

    These are Bonferroni's for so many `comparisons`, and so never disagree with `p_adjusted`.
    """
    # Rounding error can lean one way, and so pass any test.
    are_the_same = np.abs(errors - others).max() <= ROUNDING * np.abs(errors).max()
    both = np.array([errors, errors if are_the_same else others])
    terms, df = {"rmse": both**2, "bias": both}, kish_df(np.bincount(people))
    if measured.all():
        terms["mape"] = 100 * np.abs(both / measured)
    for statistic, values in terms.items():
        whole, without = values.mean(axis=1), np.array([without_each(v, people) for v in values])
        most = MOST_FACTOR * np.abs(values).mean(axis=1).max()
        if statistic == "rmse":
            whole, without = np.sqrt(whole), np.sqrt(without.clip(0))
            most = MOST_FACTOR * whole.max()
        variance = jackknife_variance(without[0] - without[1])
        variance *= refit_inflation(people.max() + 1, refitted)
        gap = t_interval(whole[0] - whole[1], np.sqrt(variance), df, ALPHA / comparisons)
        yield {
            "statistic": statistic,
            "value": whole[0],
            "value_other": whole[1],
            "difference": gap.value,
            "ci_low": np.maximum(gap.ci_low, -most),
            "ci_high": np.minimum(gap.ci_high, most),
            "p": gap.p,
            "p_adjusted": np.minimum(comparisons * gap.p, 1),
            "n_comparisons": comparisons,
        }


def cost_of_choosing(errors: Floats, people: Ints) -> float:
    """Return the factor by which the first model's RMSE is too low for having been chosen.

    `errors` has a row for each model, NaN where one lacks an epoch of the first. This is the
    bootstrap of Tsamardinos et al. 2018, of participants: the best is chosen in each resample, and
    judged in those who were not drawn. Each model is set against the first on their shared epochs,
    and those ratios are averaged as logarithms, so that one wild person does not set the factor.
    """
    squares, is_shared = np.nan_to_num(errors) ** 2, np.isfinite(errors)
    own = np.array([np.bincount(people, row) for row in squares])
    of_first = np.array([np.bincount(people, squares[0] * row) for row in is_shared])
    count, rng = people.max() + 1, np.random.default_rng(0)
    order = np.lexsort(own)  # so that names and the order of rows change nothing
    own, of_first, logs = own[:, order], of_first[:, order], []
    resamples = np.clip(_MOST_DRAWS // count, _FEWEST_RESAMPLES, _RESAMPLES)
    for drawn in rng.multinomial(count, np.full(count, 1 / count), resamples):
        theirs, firsts = own @ drawn, of_first @ drawn
        best = np.argmin(np.divide(theirs, firsts, out=np.ones(len(own)), where=firsts > 0))
        chosen, first = own[best, drawn == 0].sum(), of_first[best, drawn == 0].sum()
        logs.append(np.log(chosen / first) / 2 if chosen and first else 0)
    return max(float(np.exp(np.mean(logs))), 1)
