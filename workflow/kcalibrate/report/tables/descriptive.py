"""Participants' characteristics by group, and the t tests that papers print beside such tables."""

import warnings
from collections.abc import Mapping

import pandas as pd
from numpy.typing import ArrayLike

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.quantities.columns import Heading
from kcalibrate.record.notes import left_out
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.numbers import BLANK, fixed, interval


def trait(people: pd.DataFrame, name: str) -> pd.Series:
    """A column of the participants sheet, or NaN if there is none."""
    return people.get(name, pd.Series(float("nan"), people.index))


def body_mass_index(people: pd.DataFrame) -> pd.Series:
    return trait(people, "mass_kg") / (trait(people, "height_cm") / 100) ** 2


def t_test_p(first: ArrayLike, second: ArrayLike, *, paired: bool) -> float:
    """Return P of Student's t test, which is NaN with too few values or no spread."""
    from scipy.stats import ttest_ind, ttest_rel

    with warnings.catch_warnings(action="ignore"):
        return float((ttest_rel if paired else ttest_ind)(first, second).pvalue)


def described(
    rows: Mapping[Heading, pd.Series], groups: Mapping[str, pd.Series], out: Exhibits, title: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the data and the layout of a table of mean, SD and range, by group and in all.

    A group without members is skipped. A row without values is left out with a note.
    """
    known = {what: values for what, values in rows.items() if values.notna().any()}
    if not known:
        raise UnsupportedError("the cohort has none of its characteristics")
    out.notes += [
        left_out(f"{title}, {missing.label}", "the cohort does not give it")
        for missing in rows
        if missing not in known
    ]
    data, shown = [], []
    for what, values in known.items():
        cells = {"": str(what)}
        samples = {name: values[members] for name, members in groups.items() if members.any()}
        for name, sample in (samples | {"all": values}).items():
            mean, sd, low, high = sample.mean(), sample.std(), sample.min(), sample.max()
            data.append((*what, name, sample.count(), mean, sd, low, high))
            text = f"{fixed(mean)} ({fixed(sd)}); {interval(low, high, 1)}"
            cells[f"{name.title()}, n = {len(sample)}"] = text if sample.count() else BLANK
        shown.append(cells)
    columns = ["characteristic", "unit", "group", "n", "mean", "sd", "min", "max"]
    return pd.DataFrame(data, columns=columns), pd.DataFrame(shown)
