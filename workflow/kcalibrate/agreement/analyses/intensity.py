"""Whether errors change with intensity, and the limits that follow it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analysis import Analysis, Row, Run
from kcalibrate.agreement.pairs import Pairs
from kcalibrate.agreement.results import Results, overall_of, rows_of
from kcalibrate.agreement.statistics.limits import Z
from kcalibrate.agreement.statistics.moments import ALPHA, JACKKNIFE, correlation, slope
from kcalibrate.agreement.statistics.patterns import (
    BOUNDED,
    DEMING,
    MOST_CRITERION_ERROR,
    ON_ACTIVITY_MEANS,
    proportional_bias,
    spread,
)
from kcalibrate.agreement.statistics.uneven import (
    PERCENTILES,
    RATIO,
    REGRESSION,
    bias_and_sd_at,
    can_follow,
    ratio_limits,
    regression_limits,
)
from kcalibrate.words.cells import estimate_cell
from kcalibrate.words.markup import cite
from kcalibrate.words.numbers import BLANK, fixed, interval, p_value, with_interval
from kcalibrate.words.table import Table

_PLAIN_CHANGE = 4  # of the interquartile range, from the lowest third of the pairs to the highest
_SLOPE_METHODS = {
    ON_ACTIVITY_MEANS: (
        "Proportional bias was tested by the slope of the estimate on the criterion through the "
        f"activities' means, which random error in either does not tilt {cite('wald1940')}."
    ),
    DEMING: "Without activities of different intensity, proportional bias was tested by Deming's slope.",
    BOUNDED: (
        "Without activities of different intensity, proportional bias was tested by the slope of the "
        "estimate on the criterion. A slope below 1 had to be lower than random error in the "
        f"criterion, of up to {MOST_CRITERION_ERROR:.0%}, could explain."
    ),
}


def _measure(pairs: Pairs) -> Row:
    # Papers print `proportional` and `heteroscedasticity`. Our words follow the other two.
    both, mean, people = (pairs.predicted, pairs.measured), pairs.means, pairs.people
    tilt, method = proportional_bias(*both, people, pairs.activities, pairs.error_ratio)
    trend, scatter = slope(mean, pairs.errors, people), spread(mean, pairs.errors, people)
    absolute = correlation(mean, np.abs(pairs.errors), people)
    return {
        **tilt.named("miscalibration_slope"),
        **{"miscalibration_p": tilt.p, "miscalibration_method": method},
        **{"spread_r": scatter.value, "spread_p": scatter.p},
        **{"proportional_slope": trend.value, "proportional_p": trend.p},
        **{"proportional_ci_low": trend.ci_low, "proportional_ci_high": trend.ci_high},
        **{"heteroscedasticity_r": absolute.value, "heteroscedasticity_p": absolute.p},
        **ratio_limits(*both, people, pairs.activities),
        **regression_limits(mean, pairs.errors),
        "trend_method": JACKKNIFE if people.max() + 1 < len(mean) else "t test",
    }


def limits_by_intensity(pairs: Pairs) -> pd.DataFrame:
    """Return bias and limits at every fifth percentile of the mean of both methods."""
    at = np.percentile(pairs.means, PERCENTILES)
    bias, sd = bias_and_sd_at(at, pairs.means, pairs.errors)
    margin = Z * sd * np.sqrt(1 + 1 / (pairs.people.max() + 1))  # the line is itself unsure
    ends = {"bias": bias, "loa_low": bias - margin, "loa_high": bias + margin}
    most = 2 * np.abs(at) if pairs.is_never_negative else np.inf  # or one would be below zero
    clipped = {name: np.clip(values, -most, most) for name, values in ends.items()}
    return pd.DataFrame({"percentile": PERCENTILES, "mean": at, **clipped})


def _rows(run: Run) -> Iterator[Row]:
    """Yield the limits of the models whose errors change with intensity, by a test or plainly."""
    tests = overall_of(run.tables["agreement"])[["spread_p", "miscalibration_p"]]
    for record, pairs in run.of_each_model():
        if can_follow(pairs.means, pairs.errors, pairs.people):
            low, _, high = np.array_split(pairs.errors[np.argsort(pairs.means, kind="stable")], 3)
            least, most = sorted(np.ptp(np.percentile(part, [25, 75])) for part in (low, high))
            if (tests.loc[record.model] < ALPHA).any() or most > _PLAIN_CHANGE * least:
                yield from limits_by_intensity(pairs).assign(model=record.model).to_dict("records")


def _table(results: Results) -> Table:
    rows, along = [], results.statistics.limits_by_intensity
    for model, row, decimals in results.each_plotted(results.overall):
        cells = {"Slope (95% CI)": estimate_cell(row, "miscalibration_slope", 2)}
        cells["P (slope of 1)"] = p_value(row["miscalibration_p"])
        cells["Scatter: r (P)"] = f"{fixed(row['spread_r'], 2)} ({p_value(row['spread_p'])})"
        for at in rows_of(along, row["model"]).query("percentile in (10, 50, 90)").itertuples():
            limits = interval(at.loa_low, at.loa_high, decimals)
            cells[f"Limits, {at.percentile}th percentile"] = (
                f"At {fixed(at.mean, decimals)}: {limits}"
            )
        ratio = with_interval(row["ratio"], row["ratio_loa_low"], row["ratio_loa_high"], 2)
        rows.append(
            model | cells | {"Ratio (limits)": ratio if row["ratio_trend_p"] >= ALPHA else BLANK}
        )
    caption = (
        "The slope is that of the estimate on the criterion, and is 1 without proportional bias. r is "
        "that of the absolute residuals with the mean of both methods. The ratio of estimate to "
        "criterion is given where neither it nor its scatter was shown to change with intensity."
    )
    if len(along):
        caption += f" Limits by intensity are at percentiles of that mean. {results.units}"
    return Table.of_rows("uneven", "Errors and intensity", caption, rows)


def _findings(results: Results, models: list[str]) -> list[str]:
    rows, text = results.overall.set_index("model").loc[models], []
    biased, uneven = (rows[rows[name] < ALPHA] for name in ("miscalibration_p", "spread_p"))
    for rises_more, part in biased.groupby(biased["miscalibration_slope"] > 1):
        text.append(
            f"There was a proportional bias, with the estimate rising {'more' if rises_more else 'less'} "
            f"than the criterion: the slope was {results.for_each(part.index, 'miscalibration_slope')}."
        )
    if len(level := rows[rows["miscalibration_p"] >= ALPHA]):
        text.append(f"No slope other than 1 was shown for {results.names(level.index, word='or')}.")
    for grows, part in uneven.groupby(uneven["spread_r"] > 0):
        verb = "grew" if grows else "shrank"
        text.append(f"The scatter {verb} with intensity for {results.names(part.index)}.")
    along = results.statistics.limits_by_intensity.query("percentile in (10, 90)")
    changing = {*biased.index, *uneven.index} & set(along["model"])
    if model := next((model for model in models if model in changing), None):
        decimals = results.decimals(model)
        low, high = (
            f"{interval(at.loa_low, at.loa_high, decimals)} at {results.amount(model, at.mean)}"
            for at in rows_of(along, model).itertuples()
        )
        limits = f"the limits of {results.named(model)} were {low}, and {high}"
        text.append(f"Along the mean of both methods, {limits}.")
    return text


def _methods(results: Results, models: list[str]) -> list[str]:
    used = {results.agreement(model)["miscalibration_method"] for model in models}
    text = [sentence for method, sentence in _SLOPE_METHODS.items() if method in used]
    text.append(
        "Uneven scatter was tested by correlating absolute residuals with the mean of both methods "
        f"{cite('bland1999')}."
    )
    if results.statistics.limits_by_intensity["model"].isin(results.plotted).any():
        text.append(
            "Where errors changed with intensity, we also derived limits from a weighted regression "
            f"of the difference on that mean, with the SD as a power of it {cite('davidian1987')}."
        )
    return text


ANALYSIS = Analysis(
    columns={
        "miscalibration_slope† miscalibration_p miscalibration_method": (
            "The test of proportional bias: the slope of the estimate on the criterion, against 1"
        ),
        "spread_r spread_p": "The test of scatter",
        "proportional_slope proportional_ci_low proportional_ci_high proportional_p": (
            "The slope of the difference on the mean, as papers print it. It is not zero for a "
            "calibrated estimate, nor for the truth plus noise."
        ),
        "heteroscedasticity_r heteroscedasticity_p": (
            "The correlation of the absolute difference with the mean, as papers print it. It rises "
            "with a growing bias too."
        ),
        " ".join(RATIO): (
            "Estimate over criterion: the limits of their logarithms, transformed back, and the test "
            "that this changes with intensity. Empty unless all values are positive, and shown only if "
            "no change with intensity is found."
        ),
        " ".join([*REGRESSION, "trend_method"]): (
            "Bland and Altman's unweighted lines of bias and SD. That SD can fall below zero."
        ),
    },
    measure=_measure,
    needs_tables=True,
    files={"limits_by_intensity": ("model percentile mean bias loa_low loa_high", _rows)},
    tables=[_table],
    heading="Errors and intensity",
    findings=_findings,
    shown_in=["uneven"],
    methods=_methods,
)
