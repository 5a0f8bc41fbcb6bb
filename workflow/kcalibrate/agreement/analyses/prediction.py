"""Where the criterion lies in a new person, given a model's estimate."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from kcalibrate.agreement.analysis import Analysis, Row, for_each_model
from kcalibrate.agreement.pairs import Pairs
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.moments import FEWEST_FOR_INTERVAL
from kcalibrate.agreement.statistics.uneven import PERCENTILES, bias_and_sd_at, can_follow
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.words.markup import cite
from kcalibrate.words.numbers import fixed, interval
from kcalibrate.words.table import Table

FOLLOWING, CONSTANT = "follows the estimate", "one width"
_HEADINGS = {10: "Low estimate", 50: "Middle estimate", 90: "High estimate"}


def prediction_intervals(pairs: Pairs) -> list[Row]:
    """Return an interval at every fifth percentile of the estimates, from held-out errors.

    A regression's own formula would take epochs to be independent and their scatter to be even.
    """
    missed, people = -pairs.errors, pairs.people.max() + 1
    if people < FEWEST_FOR_INTERVAL or np.ptp(missed) <= ROUNDING * np.abs(pairs.measured).max():
        return []
    at = np.percentile(pairs.predicted, PERCENTILES)
    bias, sd, method = missed.mean(), missed.std(ddof=1), CONSTANT
    if can_follow(pairs.predicted, missed, pairs.people) and not pairs.is_artefact:
        (bias, sd), method = bias_and_sd_at(at, pairs.predicted, missed), FOLLOWING
    margin = stdtrit(people - 1, 0.975) * sd * np.sqrt(1 + 1 / people)
    ends = np.array([at + bias - margin, at + bias + margin])
    low, high = ends.clip(min=0) if pairs.is_never_negative else ends
    columns = {"percentile": PERCENTILES, "predicted": at, "pi_low": low, "pi_high": high}
    return pd.DataFrame(columns).assign(method=method).to_dict("records")


def _table(results: Results) -> Table:
    table, rows = results.statistics.prediction_intervals, dict[str, dict[str, str]]()
    for model, row, decimals in results.each_plotted(table[table["percentile"].isin(_HEADINGS)]):
        cell = f"{fixed(row['predicted'], decimals)}: {interval(row['pi_low'], row['pi_high'], decimals)}"
        rows.setdefault(row["model"], dict(model))[_HEADINGS[row["percentile"]]] = cell
    caption = (
        "An estimate, and the range that holds the criterion in 95% of a new person's epochs with that "
        f"estimate. They are at the 10th, 50th and 90th percentile of the estimates. {results.units}"
    )
    return Table.of_rows("prediction_intervals", "Prediction intervals", caption, [*rows.values()])


def _findings(results: Results, models: list[str]) -> list[str]:
    middles = results.statistics.prediction_intervals.query("percentile == 50")
    return [
        f"For the median estimate of {results.named(model)}, {results.amount(model, row.predicted)}, the "
        f"95% prediction interval was {interval(row.pi_low, row.pi_high, results.decimals(model))}."
        for model in [model for model in models if results.fitted.judged[model].fitted_on][:1]
        for row in rows_of(middles, model).itertuples()
    ]


def _methods(results: Results, _: list[str]) -> list[str]:
    how = f", with their mean as a line and their SD as a power of the estimate {cite('davidian1987')}"
    how = how if results.statistics.prediction_intervals["method"].eq(FOLLOWING).any() else ""
    return [f"Prediction intervals came from the errors in people whom a model had not seen{how}."]


_ROWS = for_each_model(
    lambda model, pairs: [] if model.is_in_sample else prediction_intervals(pairs)
)
ANALYSIS = Analysis(
    files={"prediction_intervals": ("model percentile predicted pi_low pi_high method", _ROWS)},
    tables=[_table],
    findings=_findings,
    shown_in=["prediction_intervals"],
    methods=_methods,
)
