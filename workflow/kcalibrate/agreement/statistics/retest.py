"""Test-retest reliability of paired values."""

import numpy as np

from kcalibrate.agreement.statistics.averages import mean_of
from kcalibrate.agreement.statistics.errors import root_mean_square, sd_with_interval
from kcalibrate.agreement.statistics.intraclass import paired_icc
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.moments import FEWEST_FOR_INTERVAL, Estimate
from kcalibrate.base.arrays import Floats, Ints

_MDC_PER_SEM = Z * np.sqrt(2)


def reliability(first: Floats, second: Floats, people: Ints) -> dict[str, float]:
    """Return the reliability statistics of paired values from two sessions.

    The SEM is Hopkins's (2000) typical error, the SD of the changes over √2. It leaves out a change
    of the mean, which `within_sd` counts. An ICC is about how people differ, and takes three.
    """
    changes, means = second - first, (first + second) / 2
    sem = Estimate(*(end / np.sqrt(2) for end in sd_with_interval(changes, people)[:3]))
    row = {"n": len(first), "n_participants": people.max() + 1}
    row |= {"mean_first": first.mean(), "mean_second": second.mean()}
    for name, form in {"icc": "ICC(A,1)", "icc_consistency": "ICC(C,1)"}.items():
        icc = paired_icc(first, second, people, form)
        has_people = people.max() + 1 >= FEWEST_FOR_INTERVAL
        estimate = Estimate(icc.value, icc.ci_low, icc.ci_high) if has_people else Estimate(np.nan)
        row |= estimate.named(name)
    return {
        **row,
        **mean_of(changes, people).named("change"),
        **sem.named("sem"),
        **_cv_percent(sem, means, people).named("cv_percent"),
        **Estimate(*(_MDC_PER_SEM * end for end in sem[:3])).named("mdc95"),
        "within_sd": root_mean_square(changes) / np.sqrt(2),
    }


def _cv_percent(sem: Estimate, means: Floats, people: Ints) -> Estimate:
    """Return the SEM in percent of the mean. Their log-scale margins are added in squares.

    A mean that may be zero, as activity energy's is at rest, leaves the CV no interval.
    """
    mean = mean_of(means, people)
    if not mean.value > 0:
        return Estimate(np.nan)
    value = 100 * sem.value / mean.value
    if not (sem.ci_low > 0 and mean.ci_low > 0):
        return Estimate(value)
    ends = np.log([sem.ci_low / sem.value, sem.ci_high / sem.value])
    down, up = np.hypot(ends, mean.ci_high / mean.value - 1)
    return Estimate(value, float(value * np.exp(-down)), float(value * np.exp(up)))
