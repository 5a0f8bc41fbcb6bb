"""The standard tables: the result files, laid out for reading."""

import math
import re

import pandas as pd

from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.report.figures.basic import SIGN_OF_DIFFERENCES
from kcalibrate.report.words.one_model import r_within_words
from kcalibrate.report.words.specification import method_words, specification_words
from kcalibrate.words.cells import cells_of, fitted_caption, without_repeats
from kcalibrate.words.names import capitalised, feature_words, joined, term_words
from kcalibrate.words.numbers import (
    BLANK,
    decimals_for,
    fixed,
    interval,
    p_phrase,
    p_value,
    significant,
    with_interval,
)
from kcalibrate.words.table import Table

_LIMITS = ("Epochs (people)", "Bias (95% CI)", "Lower limit (95% CI)", "Upper limit (95% CI)")


def standard_tables(results: Results) -> list[Table]:
    if results.models.empty:
        return []
    tables = [_agreement(results), _errors(results)]
    if len(results.activities) > 1:
        tables.append(_by_activity(results))
    tables += [_correlations(results), _models(results), _coefficients(results), _steps(results)]
    return [table for table in tables if len(table.shown)]


def _methods_used(results: Results, column: str) -> str:
    return "; ".join(results.overall[column].unique())


def _agreement(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row = results.agreement(model)
        rows.append(
            {"Model": results.label(model), "Unit": results.criterion(model).unit}
            | cells_of(row, decimals_for(row["rmse"]), *_LIMITS)
            | {"P (bias)": BLANK if row["bias_is_fitted"] else p_value(row["bias_p"])}
        )
    caption = (
        f"{SIGN_OF_DIFFERENCES} Limits are bias ± 1.96 SD for {_methods_used(results, 'loa_method')}; "
        f"their intervals are {_methods_used(results, 'loa_ci_method')}. The interval and the "
        "paired t test of the bias have participants − 1 degrees of freedom."
    ) + fitted_caption(results.statistics.agreement)
    return Table.of_rows("agreement", "Bias and limits, with their intervals", caption, rows)


def _errors(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row = results.agreement(model)
        decimals = decimals_for(row["rmse"])
        rows.append(
            {
                "Model": results.label(model),
                "Epochs": f"{row['n']:,.0f}",
                **cells_of(row, decimals, "RMSE (95% CI)"),
                "MAE": fixed(row["mae"], decimals),
                "MAPE (%)": fixed(row["mape"]),
                "Calibration slope": fixed(row["calibration_slope"], 3),
                "Proportional bias": _proportional_cell(row),
                "Scatter: r (P)": f"{fixed(row['spread_r'], 2)} ({p_value(row['spread_p'])})",
            }
        )
    caption = (
        "Each model on its own epochs, in the criterion's unit. The RMSE's interval is from chi-square, "
        "on degrees of freedom that allow for any repeated pairs. The calibration slope is that of the "
        "criterion on the estimate. A bias is proportional only if the difference slopes the same way "
        "on the criterion and on the estimate; large scatter can hide one, so see the activities too. "
        "r is that of the absolute residuals with the mean of "
        "both, and tells whether the scatter changes with intensity."
    )
    return Table.of_rows("errors", "Size and pattern of the errors", caption, rows)


def _proportional_cell(row: pd.Series) -> str:
    if not row["miscalibration_p"] < ALPHA:
        return BLANK if pd.isna(row["miscalibration_p"]) else "not shown"
    return f"slope {fixed(row['proportional_slope'], 2)}, {p_phrase(row['miscalibration_p'])}"


def _correlations(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row, people = results.agreement(model), rows_of(results.statistics.individual, model)
        rows.append(
            {
                "Model": results.label(model),
                "r within activities (range)": r_within_words(results, model) or BLANK,
                "Pooled r": fixed(row["r"], 3),
                "Mean r within people": fixed(people["r"].mean(), 3),
                "ICC (95% CI)": with_interval(row["icc"], row["icc_ci_low"], row["icc_ci_high"], 3),
                "Lin's CCC": fixed(row["ccc"], 3),
            }
        )
    caption = (
        "The last four pool all intensities, and from rest to running they are high for nearly any "
        "estimate, even a table of each activity's mean. What tells estimates apart is r within "
        "activities, taken about each activity's mean; it needs marked activities. "
        f"{_methods_used(results, 'icc_form')}; interval by {_methods_used(results, 'icc_ci_method')}."
    )
    return Table.of_rows("correlations", "Correlations", caption, rows)


def _by_activity(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        decimals = decimals_for(results.agreement(model)["rmse"])
        for activity in results.activities_of(model):
            row = results.agreement(model, activity)
            rows.append(
                {"Model": results.label(model), "Activity": activity}
                | cells_of(row, decimals, *_LIMITS, "RMSE")
                | {"r": fixed(row["r"], 2)}
            )
    caption = f"In the criterion's unit. {SIGN_OF_DIFFERENCES}{fitted_caption(results.statistics.agreement)}"
    return Table.of_rows("by_activity", "Limits by activity, with their intervals", caption, rows)


def _models(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row, agreement = results.models.loc[model], results.agreement(model)
        details = [f"selected: {term_words(row['selected'])}"] if pd.notna(row["selected"]) else []
        if pd.notna(row["cutoff"]):
            by = feature_words(row["branch_by"], with_unit=True)
            details.append(f"cut-off: {by} = {significant(row['cutoff'], 4)}")
        if pd.notna(row["sd_participant"]):
            sds = (significant(row[name]) for name in ("sd_participant", "sd_residual"))
            details.append("SD between people {}, within {} ({})".format(*sds, row["status"]))
        outside = results.predictions(model)["extrapolated"].sum()
        fitted = pd.notna(row["n_fit"])
        is_in_sample = results.fitted.judged[model].is_in_sample
        rows.append(
            {
                "Model": results.label(model),
                "Method": method_words(row["method"]),
                "Specification": "; ".join([specification_words(results, model), *details]),
                "Fitted to epochs (people)": (
                    f"{row['n_fit']:,.0f} ({row['n_participants_fit']:,.0f})" if fitted else BLANK
                ),
                "Judged on": f"{results.size(model, agreement)}; {results.judged_on(model)}",
                "R² in sample": fixed(row["r2"], 3),
                "R² out of sample": BLANK if is_in_sample else fixed(agreement["r2"], 3),
                "Extrapolated epochs": f"{outside:,}" if fitted or outside else BLANK,
            }
        )
    caption = (
        "R² is 1 − residual / total sum of squares, so out of sample it can be negative. It counts "
        "no participant's own effect. An extrapolated epoch has a predictor outside the fitted range, "
        "or is outside the ranges that a published equation states. "
        "models.csv has each equation in full."
    )
    return Table.of_rows("models", "Models", caption, rows)


def _coefficients(results: Results) -> Table:
    rows = []
    for row in results.fitted.coefficients.to_dict("records"):
        estimate, se, low, high = (
            0 if abs(row[name]) < ROUNDING else row[name]
            for name in ("estimate", "se_cr2", "ci_low_cr2", "ci_high_cr2")
        )
        # Two digits of the standard error, or five of a coefficient that has none.
        scale = 10 * se if se > 0 else abs(estimate) / 100
        decimals = max(0, 2 - math.floor(math.log10(scale))) if scale else 0
        rows.append(
            {
                "Model": results.label(row["model"]),
                "Term": _term_cell(row["term"]),
                "Estimate": fixed(estimate, decimals + 1),
                "SE": fixed(se, decimals + 1) if se else BLANK,
                "95% CI": interval(low, high, decimals + 1) if se else BLANK,
                "P": p_value(row["p_cr2"]),
            }
        )
    caption = (
        "Standard errors are clustered by participant (CR2, with Satterthwaite's degrees of freedom), "
        "so they allow for bouts and for uneven scatter. They ignore any selection of terms. A term that "
        "rests on one participant has none, nor has one that fits without error."
    )
    return Table.of_rows("coefficients", "Coefficients", caption, without_repeats(rows, "Model"))


def _term_cell(term: str) -> str:
    """Return a term in words. Names not ours keep their case, as Brage's personal `intercept` must."""
    words = term_words(term)
    is_as_given = re.split("[: ]", words)[0] in re.split(r"[:\[ ]", term)
    return words if is_as_given else capitalised(words)


def _steps(results: Results) -> Table:
    rows = [
        {
            "Model": results.label(row["model"]),
            "Step": f"{row['step']}: {row['action']} {term_words(row['term'])}",
            "P": p_value(row["p"]),
            "R²": fixed(row["r2"], 4),
            "Change in R²": fixed(row["r2_change"], 4),
        }
        for row in results.fitted.steps.to_dict("records")
    ]
    caption = "The steps of the final fit; every fold of a cross-validation selects afresh."
    records = results.fitted.records
    if by_epoch := [results.named(r.model) for r in records if r.selects_by_epoch]:
        caption += f" In {joined(by_epoch)}, P counts epochs, so terms are kept too readily."
    if any(record.selects_by_participant for record in records):
        caption += f" {'Elsewhere ' if by_epoch else ''}P takes participants as the units (CR2)."
    return Table.of_rows("steps", "Stepwise selection", caption, rows)
