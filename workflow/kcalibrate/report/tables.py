"""The standard tables: the result files, laid out for reading."""

import pandas as pd

from kcalibrate.report.exhibits import Table
from kcalibrate.report.figures import SIGN
from kcalibrate.report.numbers import (
    BLANK,
    decimals_for,
    fixed,
    interval,
    p_value,
    significant,
    with_interval,
)
from kcalibrate.report.results import Results, rows_of
from kcalibrate.windows.groups import ALL


def standard_tables(results: Results) -> list[Table]:
    if results.models.empty:
        return []
    tables = [_agreement(results), _errors(results), _models(results), _coefficients(results)]
    tables += [_steps(results)] + ([_by_activity(results)] if len(results.activities) > 1 else [])
    return [table for table in tables if len(table.shown)]


def _limits_cells(row: pd.Series, decimals: int) -> dict[str, str]:
    names = {"bias": "Bias", "loa_low": "Lower limit", "loa_high": "Upper limit"}
    return {"Epochs (people)": f"{row['n']:,.0f} ({row['n_participants']:.0f})"} | {
        f"{label} (95% CI)": with_interval(
            row[name], row[f"{name}_ci_low"], row[f"{name}_ci_high"], decimals
        )
        for name, label in names.items()
    }


def _methods(results: Results, column: str) -> str:
    overall = results.statistics.agreement.query("subset == @ALL", local_dict={"ALL": ALL})
    return "; ".join(overall[column].unique())


def _agreement(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row = results.agreement(model)
        rows.append(
            {"Model": results.label(model), "Unit": results.criterion(model).unit}
            | _limits_cells(row, decimals_for(row["rmse"]))
            | {"P (bias)": p_value(row["bias_p"])}
        )
    caption = (
        f"{SIGN} Limits are bias ± 1.96 SD for {_methods(results, 'loa_method')}; their intervals "
        f"are {_methods(results, 'loa_ci_method')}. The interval and the paired t test of the "
        "bias have participants − 1 degrees of freedom."
    )
    return Table.of_rows("agreement", "Bias and limits of agreement", caption, rows)


def _errors(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        row = results.agreement(model)
        decimals = decimals_for(row["rmse"])
        rows.append(
            {
                "Model": results.label(model),
                "RMSE (95% CI)": with_interval(
                    row["rmse"], row["rmse_ci_low"], row["rmse_ci_high"], decimals
                ),
                "MAE": fixed(row["mae"], decimals),
                "MAPE (%)": fixed(row["mape"]),
                "r": fixed(row["r"], 3),
                "Mean r within people": fixed(
                    rows_of(results.statistics.individual, model)["r"].mean(), 3
                ),
                "ICC (95% CI)": with_interval(row["icc"], row["icc_ci_low"], row["icc_ci_high"], 3),
                "Lin's CCC": fixed(row["ccc"], 3),
                "Proportional bias (P)": f"{fixed(row['proportional_slope'], 2)} "
                f"({p_value(row['proportional_p'])})",
                "Hetero\u00adscedasticity (P)": f"{fixed(row['heteroscedasticity_r'], 2)} "
                f"({p_value(row['heteroscedasticity_p'])})",
            }
        )
    caption = (
        f"RMSE and MAE are in the criterion's unit; the interval is a studentised bootstrap of participants. "
        f"{_methods(results, 'icc_form')}; interval by "
        f"{_methods(results, 'icc_ci_method')}. Proportional bias is the slope of the difference "
        "on the mean of both methods, and heteroscedasticity the correlation of the absolute "
        f"difference with that mean ({_methods(results, 'trend_method')})."
    )
    return Table.of_rows("errors", "Size and pattern of the errors", caption, rows)


def _by_activity(results: Results) -> Table:
    rows = []
    for model in results.models.index:
        decimals = decimals_for(results.agreement(model)["rmse"])
        for activity in results.activities:
            row = results.agreement(model, activity)
            if pd.notna(row["n"]):
                rows.append(
                    {"Model": results.label(model), "Activity": activity}
                    | _limits_cells(row, decimals)
                    | {"RMSE": fixed(row["rmse"], decimals)}
                )
    caption = f"In the criterion's unit. {SIGN}"
    return Table.of_rows("by_activity", "Agreement by activity", caption, rows)


def _models(results: Results) -> Table:
    rows = []
    for model, row in results.models.iterrows():
        details = [f"selected: {row['selected']}"] if pd.notna(row["selected"]) else []
        if pd.notna(row["cutoff"]):
            details.append(f"cut-off: {row['branch_by']} = {significant(row['cutoff'], 4)}")
        if pd.notna(row["sd_participant"]):
            sds = (significant(row[name]) for name in ("sd_participant", "sd_residual"))
            details.append("SD between people {}, within {} ({})".format(*sds, row["status"]))
        outside = results.predictions(str(model))["extrapolated"].sum()
        fitted = pd.notna(row["n_fit"])
        held_out = (
            results.agreement(str(model))["r2"]
            if row["validation"] not in ("none", "calibrated")
            else None
        )
        rows.append(
            {
                "Model": row["label"],
                "Method": row["method"],
                "Specification": "; ".join([row["specification"], *details]),
                "Fitted to epochs (people)": (
                    f"{row['n_fit']:,.0f} ({row['n_participants_fit']:.0f})" if fitted else BLANK
                ),
                "R² in sample": fixed(row["r2"], 3),
                "R² out of sample": BLANK if held_out is None else fixed(held_out, 3),
                "Extrapolated epochs": f"{outside:,}" if fitted or outside else BLANK,
            }
        )
    caption = (
        "R² is 1 − residual / total sum of squares, so out of sample it can be negative. It counts "
        "no participant's own effect. An extrapolated epoch has a predictor outside the fitted range, "
        "or is outside the ranges that a published equation states."
    )
    return Table.of_rows("models", "Models", caption, rows)


def _coefficients(results: Results) -> Table:
    rows = []
    for row in results.fitted.coefficients.to_dict("records"):
        kind = "_clustered" if pd.notna(row["se_clustered"]) else ""
        decimals = decimals_for(row[f"se{kind}"]) if row[f"se{kind}"] > 1e-4 else 8
        rows.append(
            {
                "Model": results.label(row["model"]),
                "Term": row["term"],
                "Estimate": significant(row["estimate"], 5),
                "SE": significant(row[f"se{kind}"]),
                "95% CI": interval(row[f"ci_low{kind}"], row[f"ci_high{kind}"], decimals),
                "P": p_value(row[f"p{kind}"]),
            }
        )
    caption = (
        "Where least squares is fitted to several epochs a person, the standard errors shown are "
        "clustered by participant; coefficients.csv also has the classical ones."
    )
    return Table.of_rows("coefficients", "Coefficients", caption, rows)


def _steps(results: Results) -> Table:
    rows = [
        {
            "Model": results.label(row["model"]),
            "Step": f"{row['step']}: {row['action']} {row['term']}",
            "P": p_value(row["p"]),
            "R²": fixed(row["r2"], 4),
            "Change in R²": fixed(row["r2_change"], 4),
        }
        for row in results.fitted.steps.to_dict("records")
    ]
    caption = (
        "The steps of the final fit; every fold of a cross-validation selects afresh. As in SPSS, "
        "P treats epochs as independent, so with several a person terms enter too readily."
    )
    return Table.of_rows("steps", "Stepwise selection", caption, rows)
