"""Test-retest reliability, on each bout's mean at two sessions: reliability.csv."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.summary import subsets_of
from kcalibrate.agreement.statistics.averages import mean_of
from kcalibrate.agreement.statistics.errors import (
    FEWEST_FOR_INTERVAL,
    root_mean_square,
    sd_with_interval,
)
from kcalibrate.agreement.statistics.intraclass import paired_icc
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.moments import Estimate, with_ends
from kcalibrate.base.arrays import Floats, Ints
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.models.tables import Fitted

CRITERION = "criterion"  # stands for a model in reliability.csv
RELIABILITY = [
    *("n", "n_participants", "mean_first", "mean_second"),
    *with_ends("change", "icc", "icc_consistency", "sem", "cv_percent", "mdc95"),
    "within_sd",
]
_PLACE = "config, at agreement.retest"
_BOUT = ["participant", "activity"]
_MANY_PEOPLE = 30  # people; from here on, the F interval of an ICC is evidently too narrow
_MDC_PER_SEM = Z * np.sqrt(2)


def reliability_rows(fitted: Fitted, sessions: list[str]) -> Iterator[dict[str, object]]:
    """Yield the reliability of the first criterion, on all judged epochs, and of each model."""
    in_the_lab = [record for record in fitted.judged.values() if record.method != "daily"]
    pairs = {record.model: fitted.predictions_of(record.model) for record in in_the_lab}
    if not _can_be_retested(pairs, sessions):
        return
    alike = [pairs[r.model] for r in in_the_lab if r.criterion == in_the_lab[0].criterion]
    values = {CRITERION: pd.concat(alike).drop_duplicates("row").rename(columns={"measured": "y"})}
    values |= {model: rows.rename(columns={"predicted": "y"}) for model, rows in pairs.items()}
    for model, rows in values.items():
        means = rows.groupby([*_BOUT, "session"])["y"].mean().unstack()
        means = means.reindex(columns=sessions).dropna().set_axis(["first", "second"], axis=1)
        if means.empty:
            if model == CRITERION:
                refuse(_nothing_repeated(rows, sessions))
            continue
        for subset, part in subsets_of(means.reset_index()).items():
            people = pd.factorize(part["participant"])[0]
            first, second = part["first"].to_numpy(float), part["second"].to_numpy(float)
            yield {"model": model, "subset": subset, **reliability(first, second, people)}


def _nothing_repeated(pairs: pd.DataFrame, sessions: list[str]) -> InputError:
    both = f"both {sessions[0]} and {sessions[1]}"
    first, second = (set(pairs.loc[pairs["session"] == name, "participant"]) for name in sessions)
    if first.isdisjoint(second):
        remedy = "Give a participant one name in both sessions."
        return InputError(_PLACE, f"no participant is in {both}", remedy)
    remedy = "Give an activity one name in both sessions."
    return InputError(_PLACE, f"no participant has the same activity in {both}", remedy)


def _can_be_retested(pairs: dict[str, pd.DataFrame], sessions: list[str]) -> bool:
    known = sorted({name for rows in pairs.values() for name in rows["session"].unique() if name})
    if CRITERION in pairs:
        cause = f"a model is named '{CRITERION}', as the criterion is in reliability.csv"
        refuse(InputError(_PLACE, cause, "Rename the model."))
    unknown = [name for name in sessions if name not in known]
    for name in unknown:
        remedy = suggest(name, known) if known else "Give the data a column `session`."
        refuse(InputError(_PLACE, f"no model is judged in a session '{name}'", remedy))
    return not unknown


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
        icc = paired_icc(first, second, people, form, skewed=people.max() + 1 >= _MANY_PEOPLE)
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
