"""A table of participants' characteristics, by group."""

from collections.abc import Mapping

import pandas as pd

from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.findings import left_out
from kcalibrate.quantities.columns import Heading
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.numbers import BLANK, fixed, interval


def described(
    rows: Mapping[Heading, pd.Series], groups: Mapping[str, pd.Series], out: Exhibits, title: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Mean, SD and range in each group that has members, and in all: the data, and their layout.

    A row without values is left out with a note.
    """
    known = {what: values for what, values in rows.items() if values.notna().any()}
    if not known:
        raise UnsupportedError("the cohort has none of its characteristics")
    out.notes += [
        left_out(f"{title}, {w.label}", "the cohort does not give it")
        for w in rows
        if w not in known
    ]
    data, shown = [], []
    for what, values in known.items():
        cells = {"": str(what)}
        samples = {name: values[own] for name, own in groups.items() if own.any()} | {"all": values}
        for name, own in samples.items():
            data.append((*what, name, own.count(), own.mean(), own.std(), own.min(), own.max()))
            text = f"{fixed(own.mean())} ({fixed(own.std())}); {interval(own.min(), own.max(), 1)}"
            cells[f"{name.title()}, n = {len(own)}"] = text if own.count() else BLANK
        shown.append(cells)
    columns = ["characteristic", "unit", "group", "n", "mean", "sd", "min", "max"]
    return pd.DataFrame(data, columns=columns), pd.DataFrame(shown)
