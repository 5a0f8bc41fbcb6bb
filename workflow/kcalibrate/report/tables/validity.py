"""The two tables that a validation paper prints: overall, and for each device and activity."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.agreement.statistics.errors import FEWEST_FOR_INTERVAL
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.report.figures.basic import SIGN_OF_DIFFERENCES
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import (
    cells_of,
    estimate_cell,
    fitted_caption,
    mean_and_sd,
    without_repeats,
)
from kcalibrate.words.names import in_sentence
from kcalibrate.words.numbers import BLANK, fixed
from kcalibrate.words.table import Table

_NEAR_ZERO = 0.05  # of the criterion's mean


def validity_tables(results: Results) -> list[Table]:
    return [table for table in (_overall(results), _by_activity(results)) if len(table.shown)]


def units_of(results: Results) -> str:
    """Return a caption's sentence on the unit of the plotted models' values."""
    criteria = {results.criterion(model) for model in results.plotted}
    if len(criteria) != 1:
        return "Each is in the unit of its criterion."
    label, unit = criteria.pop()
    return f"Values are {in_sentence(label)}" + (f" in {unit}." if unit else ".")


def model_cell(results: Results, model: str) -> dict[str, str]:
    """Return the cell with a model's label, and its unit if the plotted models differ in that."""
    units = {results.criterion(name).unit for name in results.plotted}
    unit = results.criterion(model).unit
    return {results.kind: results.label(model) + (f" ({unit})" if unit and len(units) > 1 else "")}


def has_percent_errors(results: Results, model: str) -> bool:
    """Tell whether the criterion keeps clear of zero, near which any error is a vast percentage."""
    measured = results.predictions(model)["measured"]
    return bool(measured.min() > _NEAR_ZERO * abs(measured.mean()))


def near_zero_caption(results: Results) -> str:
    if all(has_percent_errors(results, model) for model in results.plotted):
        return ""
    text = " The criterion comes near zero, which inflates percent errors."
    if any(pd.isna(results.agreement(model)["mape"]) for model in results.plotted):
        text += " There are none where it is ever 0."
    return text


def _caveats(results: Results, rows: list[pd.Series]) -> str:
    """Return the sentences that a caption needs for a table of these rows of agreement.csv."""
    text = fitted_caption(pd.DataFrame(rows, columns=["bias_is_fitted"]))
    if any(row["n_participants"] < FEWEST_FOR_INTERVAL for row in rows):
        text += " Most intervals need three people."
    return text + near_zero_caption(results)


def _cells(results: Results, row: pd.Series, decimals: int) -> dict[str, str]:
    return {
        results.size_heading: results.size_cell(row),
        "Criterion": mean_and_sd(row["mean_measured"], row["sd_measured"], decimals),
        "Estimate": mean_and_sd(row["mean_predicted"], row["sd_predicted"], decimals),
        **cells_of(row, decimals, "Bias (95% CI)", "Limits of agreement", "MAPE, % (95% CI)"),
    }


def _overall(results: Results) -> Table:
    rows = []
    for model in results.plotted:
        row = results.agreement(model)
        decimals = results.decimals(model)
        rows.append(
            model_cell(results, model)
            | _cells(results, row, decimals)
            | cells_of(row, decimals, "RMSE (95% CI)")
            | {"ICC (95% CI)": estimate_cell(row, "icc", 2)}
        )
    caption = (
        f"{units_of(results)} Criterion and estimate are mean ± SD. {SIGN_OF_DIFFERENCES} "
        "MAPE, mean absolute percent error; RMSE, root mean square error; ICC, intraclass correlation."
    ) + _caveats(results, list(map(results.agreement, results.plotted)))
    return Table.of_rows("validity", "Agreement with the criterion", caption, rows)


def _by_activity(results: Results) -> Table:
    rows, shown = [], []
    for model in results.plotted:
        decimals = results.decimals(model)
        activities = results.activities_of(model)
        if len(activities) < 2:
            continue
        for activity in [*activities, ALL]:
            row = results.agreement(model, activity)
            shown.append(row)
            rows.append(
                model_cell(results, model)
                | {"Activity": activity}
                | _cells(results, row, decimals)
                | _equivalence_cells(results, row, decimals)
            )
    caption = (
        f"{units_of(results)} Criterion and estimate are mean ± SD. {SIGN_OF_DIFFERENCES} "
        "MAPE, mean absolute percent error. The equivalence zone is the narrowest about the "
        "criterion's mean that holds the 90% CI of the bias."
    )
    if results.equivalence_bound:
        caption += f" The means are equivalent if it is within {results.equivalence_bound}."
    caption += _caveats(results, shown)
    title = f"Agreement by {results.kind.lower()} and activity"
    rows = without_repeats(rows, results.kind)
    return Table("activities", title, caption, None, pd.DataFrame(rows))


def _equivalence_cells(results: Results, row: pd.Series, decimals: int) -> dict[str, str]:
    zone, settings = row[["bias_ci90_low", "bias_ci90_high"]].abs().max(), results.study.agreement
    if row["bias_is_fitted"] or pd.isna(zone) or not row["mean_measured"]:
        text = verdict = BLANK
    else:
        in_percent = f"±{fixed(100 * zone / abs(row['mean_measured']))}%"
        text = f"±{fixed(zone, decimals)}" if settings.equivalence_bound else in_percent
        verdict = "yes" if row["equivalence_p"] < ALPHA else "not shown"
    tested = {"Equivalent": verdict} if results.equivalence_bound else {}
    return {"Equivalence zone": text} | tested
