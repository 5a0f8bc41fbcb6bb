"""Every two models of a contest, on the epochs that those two share: pairwise.csv."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.standings import contests, errors_of, shared_rows
from kcalibrate.agreement.statistics.errors import are_the_same, refit_inflation
from kcalibrate.agreement.statistics.moments import (
    jackknife_variance,
    kish_df,
    t_interval,
    without_each,
)
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.models.tables import Fitted

PAIRWISE = [
    *("contest", "model", "other", "statistic", "n", "n_participants", "value", "value_other"),
    *("difference", "ci_low", "ci_high", "p", "p_adjusted", "n_comparisons"),
]


def pairwise(fitted: Fitted, *, with_hidden: bool) -> Iterator[dict[str, object]]:
    """Yield the comparisons of plotted models. Each statistic of a contest is one family."""
    for number, names in enumerate(contests(fitted, with_hidden=with_hidden), start=1):
        records = [fitted.judged[name] for name in names]
        errors = {r.model: errors_of(fitted, r.model) for r in records if r.plotted}
        sound = [name for name in errors if not fitted.judged[name].from_criterion]
        shared = {two: shared_rows(errors[name] for name in two) for two in combinations(sound, 2)}
        shared = {two: rows for two, rows in shared.items() if len(rows)}
        for (model, other), rows in shared.items():
            first, second = errors[model].loc[rows], errors[other].loc[rows]
            people = pd.factorize(first["participant"])[0]
            size = {"contest": number, "model": model, "other": other, "n": len(rows)}
            size |= {"n_participants": people.max() + 1, "n_comparisons": len(shared)}
            for row in differences(
                first["error"].to_numpy(float),
                second["error"].to_numpy(float),
                first["measured"].to_numpy(float),
                people,
                len(shared),
                refitted=any(fitted.judged[name].is_refitted for name in (model, other)),
            ):
                yield size | row


def differences(
    errors: Floats,
    others: Floats,
    measured: Floats,
    people: Ints,
    comparisons: int,
    *,
    refitted: bool = False,
) -> Iterator[dict[str, object]]:
    """Yield two models' differences in RMSE, bias and MAPE, with jackknife intervals.

    These are Bonferroni's, and so never disagree with `p_adjusted`.
    """
    both = np.array([errors, errors if are_the_same(errors, others) else others])
    terms, df = {"rmse": both**2, "bias": both}, kish_df(np.bincount(people))
    if measured.all():
        terms["mape"] = 100 * np.abs(both / measured)
    for statistic, values in terms.items():
        whole, without = values.mean(axis=1), np.array([without_each(v, people) for v in values])
        if statistic == "rmse":
            whole, without = np.sqrt(whole), np.sqrt(without.clip(0))
        variance = jackknife_variance(without[0] - without[1])
        variance *= refit_inflation(people.max() + 1, refitted)
        gap = t_interval(whole[0] - whole[1], np.sqrt(variance), df, ALPHA / comparisons)
        yield {
            "statistic": statistic,
            "value": whole[0],
            "value_other": whole[1],
            "difference": gap.value,
            "ci_low": gap.ci_low,
            "ci_high": gap.ci_high,
            "p": gap.p,
            "p_adjusted": np.minimum(comparisons * gap.p, 1),
        }
