"""What the paper reports only in its text."""

from typing import Any

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import matches
from kcalibrate.papers.brandes2012 import roles
from kcalibrate.quantities.columns import base_name, heading_of
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.windows.groups import among
from kcalibrate.words.numbers import BLANK, fixed, interval, significant
from kcalibrate.words.table import Table

_QUANTILES = {"Median": 0.5, "2.5th percentile of": 0.025, "97.5th percentile of": 0.975}
_PACE = ["speed*", "cadence*"]
# What is added: the rows of Table 3 without and with it.
_STEPS = {
    "acceleration": ("kj_mass", "kj_sum"),
    "acceleration and its product with mass": ("kj_mass", "kj"),
    "sex": ("kj", "kj_by_sex"),
    "age": ("kj", "kj_by_age"),
    "sex, per kg": ("per_kg", "per_kg_by_sex"),
    "age, per kg": ("per_kg", "per_kg_by_age"),
}


def reference_ranges(results: Results, out: Exhibits) -> None:
    """Add the table of the reference ranges of acceleration in sitting and standing."""
    features, metric = results.features, roles.acceleration(results)
    rows: list[tuple[Any, ...]] = []
    for posture in ("sitting", "standing"):
        epochs = features[among(features, [posture])]
        if metric in epochs and len(means := epochs.groupby("participant")[metric].mean().dropna()):
            rows.append((posture, len(means), *means.quantile(list(_QUANTILES.values()))))
    if not rows:
        raise UnsupportedError("there is no acceleration in sitting or standing")
    if base_name(metric) == roles.METRIC:
        for posture, _, *values in rows:
            names = [f"{name} acceleration, {posture}" for name in _QUANTILES]
            out.values |= dict(zip(names, values, strict=True))
    shown = pd.DataFrame(
        [
            (posture.title(), n, significant(median), f"{significant(low)} to {significant(high)}")
            for posture, n, median, low, high in rows
        ],
        columns=["Posture", "Participants", "Median", "95% reference range"],
    )
    data = pd.DataFrame(rows, columns=["posture", "n", "median", "low", "high"])
    caption = (
        f"{heading_of(metric)}. The range is from the 2.5th to the 97.5th percentile of people; "
        "with under 40 it is little more than the lowest and the highest."
    )
    title = "Acceleration in sitting and standing"
    out.tables.append(Table("reference_ranges", title, caption, data, shown))


def added_variance(results: Results, out: Exhibits) -> None:
    """Add the table of the R² that each term adds, as differences between the rows of Table 3."""
    table3 = out.data("table3")
    if table3 is None:
        raise UnsupportedError("it needs Table 3")
    r2 = 100 * table3.set_index("model")[["r2_in_sample", "r2_held_out"]]
    rows: list[tuple[Any, ...]] = []
    comparable = roles.comparable(results)
    for what, step in _STEPS.items():
        for group in roles.GROUPS:
            without, with_it = names = [f"{group}_{row}" for row in step]
            if set(names) <= set(r2.index):
                rows.append((what, group, *(r2.loc[with_it] - r2.loc[without])))
                if set(names) <= comparable:
                    out.values[f"{group}: r² added by {what}"] = rows[-1][2]
    if not rows:
        raise UnsupportedError("too few of Table 3's models could be fitted")
    data = pd.DataFrame(rows, columns=["added", "activity", "in_sample", "held_out"])
    shown: dict[str, dict[str, str]] = {}
    for what, group, in_sample, held_out in rows:
        cells = shown.setdefault(what, {"Added": what.capitalize()})
        cells[group.title()] = f"{fixed(in_sample)} / {fixed(held_out)}"
    caption = (
        "Percentage points of R², in sample / held out. Acceleration is added to mass; sex and age, "
        "each with its product with acceleration, to the model of mass, acceleration and their "
        "product or, per kg, to that of acceleration alone."
    )
    layout = pd.DataFrame(shown.values()).fillna(BLANK)
    out.tables.append(Table("added_r2", "Variance that each term adds", caption, data, layout))


def pace(results: Results, out: Exhibits) -> None:
    """Add the table of speed and cadence, if the bouts sheet gives either."""
    features = results.features
    columns = [name for name in features.select_dtypes("number") if matches(name, _PACE)]
    means = features.groupby(["activity", "participant"], sort=False)[columns].mean()
    rows = [
        (activity, name, values.count(), *values.agg(["mean", "std", "min", "max"]))
        for name in columns
        for activity, values in means[name].dropna().groupby("activity", sort=False)
    ]
    if not rows:
        return
    data = pd.DataFrame(rows, columns=["activity", "column", "n", "mean", "sd", "min", "max"])
    shown = pd.DataFrame(
        [
            (activity, name, n, f"{fixed(mean)} ± {fixed(sd)}", interval(low, high, 1))
            for activity, name, n, mean, sd, low, high in rows
        ],
        columns=["Activity", "Column", "Participants", "Mean ± SD", "Range"],
    )
    caption = (
        "The paper's people walked at 1.3, 1.5 and 1.9 m/s, cycled at 4.7 m/s, and took 110 steps "
        "a minute on the stairs."
    )
    out.tables.append(Table("pace", "Speed and cadence", caption, data, shown))
