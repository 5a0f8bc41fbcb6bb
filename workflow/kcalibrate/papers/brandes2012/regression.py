"""Tables 3 and 4, and the walking models on cycling and stairs."""

from typing import Any

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.moments import ALPHA
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brandes2012 import roles
from kcalibrate.quantities.columns import base_name
from kcalibrate.report.energy_units import criterion_unit
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.cells import cells_of, fitted_caption
from kcalibrate.words.names import capitalised, feature_words, formula_terms, joined, term_words
from kcalibrate.words.numbers import BLANK, decimals_for, fixed, p_value, significant, with_interval
from kcalibrate.words.table import Table

_ERRORS = ["bias", "bias_ci_low", "bias_ci_high", "loa_low", "loa_high", "rmse"]
_ROWS_OF_TABLE4 = ("kj_sum", "kj", "per_kg")


def _fitted_models(results: Results, rows: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """Row, group and name of each fitted model."""
    fitted = results.models.index[results.models["n_fit"].notna()]
    ran = [(row, g, f"{g}_{row}") for row in rows for g in roles.GROUPS if f"{g}_{row}" in fitted]
    if not ran:
        raise UnsupportedError("none of its models could be fitted")
    return ran


def table3(results: Results, out: Exhibits) -> None:
    """Add Table 3, in which the paper's in-sample figures never stand without the held-out ones."""
    if results.study.validation == "none":
        raise UnsupportedError("with `validation: none` there is no held-out R² to set beside R²")
    rows, comparable = [], roles.comparable(results)
    for row, group, name in _fitted_models(results, roles.ROWS):
        fit = _table3_fit(results, name)
        rows.append({"row": row, "activity": group, "model": name, **fit})
        if name in comparable:
            out.values[f"{name}: r² in sample"] = fit["r2_in_sample"]
            out.values[f"{name}: RMSE in sample"] = fit["rmse_in_sample"]
            out.values[f"{name}: r² held out"] = fit["r2_held_out"]
    data = pd.DataFrame(rows)
    caption = (
        "Each cell is in sample / held out. For the mixed models of walking, the in-sample R² (a squared "
        "correlation) and "
        "RMSE count each person's own fitted intercept, as in the paper; the held-out ones apply to a "
        "new person. Held out, R² is negative where a model does worse than the mean. The last "
        "column has the terms with P < 0.05 in walking (w), cycling (c) or stairs (s), by the "
        "paper's tests, which count epochs."
    )
    title = "Table 3. Models of AEE in walking, cycling and stair walking"
    out.tables.append(Table("table3", title, caption, data, _table3_layout(results, data)))


def _table3_fit(results: Results, name: str) -> dict[str, Any]:
    model, held = results.models.loc[name], results.agreement(name)
    is_mixed = pd.notna(model["r2_with_participant_effects"])
    terms = results.coefficients(name).iloc[1:]
    return {
        "criterion": model["criterion"],
        "formula": model["specification"],
        "fit": model["method"],
        "n": model["n_fit"],
        "r2_in_sample": model["r2_with_participant_effects" if is_mixed else "r2"],
        "rmse_in_sample": model["rmse_with_participant_effects" if is_mixed else "see"],
        "r2_fixed_only": model["r2_fixed_only"],
        "r2_held_out": held["r2"],
        "r_held_out": held["r"],
        "rmse_held_out": held["rmse"],
        "significant_terms": ", ".join(terms.loc[terms["p"] < ALPHA, "term"]),
    }


def _scaled(table: pd.DataFrame, columns: list[str], factor: float | list[float]) -> pd.DataFrame:
    return table.assign(**{name: table[name] * factor for name in columns})


def _table3_layout(results: Results, data: pd.DataFrame) -> pd.DataFrame:
    shown = []
    for _, models in data.groupby("row", sort=False):
        first = models.iloc[0]
        marks: dict[str, str] = {}
        unit, factor = criterion_unit(results, first["model"])
        cells = {"AEE": unit, "Predictors": " + ".join(formula_terms(first["formula"]))}
        for row in _scaled(models, ["rmse_in_sample", "rmse_held_out"], factor).itertuples():
            decimals, name = decimals_for(row.rmse_held_out), row.activity.title()
            cells[f"{name}: R²"] = f"{fixed(row.r2_in_sample, 2)} / {fixed(row.r2_held_out, 2)}"
            cells[f"{name}: RMSE"] = (
                f"{fixed(row.rmse_in_sample, decimals)} / {fixed(row.rmse_held_out, decimals)}"
            )
            for term in filter(None, row.significant_terms.split(", ")):
                marks[term] = marks.get(term, "") + row.activity[0]
        terms = (f"{' × '.join(map(feature_words, t.split(':')))} ({m})" for t, m in marks.items())
        shown.append(cells | {"Terms": ", ".join(terms)})
    table = pd.DataFrame(shown).fillna(BLANK).replace(" / ", "\xa0/\xa0", regex=True)
    return table[[*table.columns.drop("Terms"), "Terms"]]


def table4(results: Results, out: Exhibits) -> None:
    parts = [
        results.coefficients(name).assign(activity=group, row=row)
        for row, group, name in _fitted_models(results, _ROWS_OF_TABLE4)
    ]
    columns = ["activity", "model", "term", "estimate", "ci_low", "ci_high", "se", "df", "p"]
    data = pd.concat(parts)
    shown: dict[tuple[str, str], dict[str, str]] = {}
    metric, comparable = roles.acceleration(results), roles.comparable(results)
    factors = [criterion_unit(results, name).factor for name in data["model"]]
    for row in _scaled(data, ["estimate", "ci_low", "ci_high", "se"], factors).itertuples():
        cells = shown.setdefault(
            (row.row, row.term),
            {
                "Model": f"{_ROWS_OF_TABLE4.index(row.row) + 1}, {criterion_unit(results, row.model).unit}"
            }
            | {"Term": capitalised(term_words(row.term))},
        )
        decimals, name = decimals_for(row.se), row.activity.title()
        cells[f"{name}: estimate (95% CI)"] = with_interval(
            row.estimate, row.ci_low, row.ci_high, decimals
        )
        cells[f"{name}: SE"], cells[f"{name}: P"] = significant(row.se), p_value(row.p)
    for row in data.itertuples():
        if row.model in comparable and base_name(metric) == roles.METRIC:
            out.values[f"{row.model}: {row.term.replace(metric, roles.METRIC)}"] = row.estimate
    caption = (
        "Walking: REML with a random intercept, and degrees of freedom as in R's nlme. Cycling and stairs: "
        "least squares, as in the paper. These intervals are too narrow if people differ in their "
        "slopes or scatter."
    )
    advice = "The table Coefficients has intervals that allow for that."
    layout = pd.DataFrame(shown.values()).fillna(BLANK)
    out.tables.append(
        Table("table4", "Table 4. Coefficients", caption, data[columns], layout, advice=advice)
    )


def transferred(results: Results) -> dict[tuple[str, str], str]:
    """The walking model for each unit and activity."""
    names = {
        (row, group): f"walking_{row}" + ("" if group == "walking" else f"_on_{group}")
        for row in ("kj", "per_kg")
        for group in roles.GROUPS
    }
    ran = {where: name for where, name in names.items() if name in results.models.index}
    if not ran:
        raise UnsupportedError("no walking model could be fitted")
    return ran


def shown_agreement(results: Results, model: str) -> pd.Series:
    """Return a model's row of agreement.csv, with the bias, limits and RMSE in the study's unit."""
    row = results.agreement(model).copy()
    row[_ERRORS] *= criterion_unit(results, model).factor
    return row


def bias_elsewhere(results: Results) -> str:
    """Return a sentence on the walking model in other activities, with a direction only if it is shown."""
    rows = {g: results.agreement(f"walking_per_kg_on_{g}") for g in ("cycling", "stairs")}
    missed = [
        f"{abs(row['bias'] / row['mean_measured']):.0%} too {'high' if row['bias'] > 0 else 'low'} "
        f"{roles.WHERE[group]}"
        if row["bias_p"] < ALPHA
        else f"neither clearly too high nor too low {roles.WHERE[group]}"
        for group, row in rows.items()
        if row["n"] > 0
    ]
    return f"The walking model read {joined(missed)}." if missed else ""


def transfer(results: Results, out: Exhibits) -> None:
    rows, shown = [], []
    comparable = roles.comparable(results)
    for (_, group), name in transferred(results).items():
        row, unit = results.agreement(name), results.criterion(name).unit
        share, errors = 100 * row["bias"] / row["mean_measured"], shown_agreement(results, name)
        decimals = decimals_for(errors["rmse"])
        outside = 100 * results.predictions(name)["extrapolated"].mean()
        kept = ["n", "bias", "bias_ci_low", "bias_ci_high", "bias_p", "loa_low", "loa_high"]
        rows.append(
            {"model": name, "activity": group, "unit": unit, **row[kept]}
            | {"bias_percent": share, "extrapolated_percent": outside}
        )
        shown.append(
            {
                "Judged on": group,
                "AEE": criterion_unit(results, name).unit,
                "Epochs": f"{row['n']:.0f}",
                **cells_of(errors, decimals, "Bias (95% CI)"),
                "P": BLANK if row["bias_is_fitted"] else p_value(row["bias_p"]),
                "Bias (%)": fixed(share, 0),
                **cells_of(errors, decimals, "Limits"),
                "Outside the fitted range (%)": fixed(outside, 0),
            }
        )
        if name in comparable:
            out.values[f"{name}: bias"], out.values[f"{name}: relative bias"] = row["bias"], share
            out.values[f"{name}: lower limit"] = row["loa_low"]
            out.values[f"{name}: upper limit"] = row["loa_high"]
    if elsewhere := bias_elsewhere(results):
        out.summary.append(elsewhere)
    caption = "Estimate minus criterion. The percentage is of the activity's mean measured AEE."
    caption += fitted_caption(results.statistics.agreement)
    title = "The walking model in each activity"
    out.tables.append(Table("transfer", title, caption, pd.DataFrame(rows), pd.DataFrame(shown)))
