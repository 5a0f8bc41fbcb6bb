"""The statistics of a device validation, laid out for the models that the figures show."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from kcalibrate.agreement.analyses.between import REPORTED
from kcalibrate.agreement.analyses.reliability import CRITERION
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.base.errors import listing
from kcalibrate.report.tables.validity import model_cell, near_zero_caption, units_of
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import Row, estimate_cell, size_cell, without_repeats
from kcalibrate.words.numbers import BLANK, fixed, interval, p_value, with_interval
from kcalibrate.words.table import Table

_LINES = {
    "calibration": "Calibration",
    "least_products": "Least products",
    "deming": "Deming",
    "passing_bablok": "Passing-Bablok",
}


def device_tables(results: Results) -> list[Table]:
    makers: list[Callable[[Results], Table]] = [_percent_errors, _pairwise, _between_activities]
    makers += [_reliability, _data_loss, _lines, _mixed_limits, _detection, _prediction_intervals]
    return [table for make in makers if len((table := make(results)).shown)]


def _rows_of_plotted(
    results: Results, table: pd.DataFrame
) -> Iterator[tuple[dict[str, str], Any, int]]:
    """Yield the table's rows of the plotted models, each as (the model's cell, row, decimals)."""
    for model in results.plotted:
        decimals = results.decimals(model)
        for row in rows_of(table, model).to_dict("records"):
            yield model_cell(results, model), row, decimals


def _in_protocol_order(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """Sort the rows by activity, with the overall row last. With one activity, only that row stays."""
    order = [*results.activities, ALL] if len(results.activities) > 1 else [ALL]
    table = table[table["subset"].isin(order)]
    return table.sort_values("subset", key=lambda names: names.map(order.index), kind="stable")


def _percent_errors(results: Results) -> Table:
    headings = {"mpe": "Mean", "mape": "Mean absolute", "mdape": "Median absolute"}
    headings["within_10_percent"] = "Share within 10%"
    rows = [
        model | {heading: estimate_cell(row, name, 1) for name, heading in headings.items()}
        for model, row, _ in _rows_of_plotted(results, results.overall.dropna(subset="mape"))
    ]
    caption = (
        "All in % (95% CI). Each error is a percentage of its own criterion value, and is positive "
        f"where the estimate is too high.{near_zero_caption(results)}"
    )
    return Table.of_rows("percent_errors", "Percent errors", caption, rows)


def _pairwise(results: Results) -> Table:
    rows, pairs = [], results.statistics.pairwise
    for (model, other), of_pair in pairs.groupby(["model", "other"], sort=False):
        by_statistic = of_pair.set_index("statistic").reindex(["rmse", "mape", "bias"])
        decimals = results.decimals(str(model))
        cells = {"Comparison": f"{results.label(model)} − {results.label(other)}"}
        cells[results.size_heading] = results.size_cell(by_statistic.loc["rmse"])
        for name, heading in {"rmse": "RMSE", "mape": "MAPE, points", "bias": "Bias"}.items():
            row = by_statistic.loc[name]
            ends = row["difference"], row["ci_low"], row["ci_high"]
            cells[heading] = with_interval(*ends, 1 if name == "mape" else decimals)
            cells[f"P ({heading.split(',')[0]})"] = p_value(row["p_adjusted"])
        rows.append(cells)
    counts = sorted(set(pairs["n_comparisons"]))
    allowed = f"{counts[0]} comparisons" if len(counts) == 1 else "the comparisons on one criterion"
    adjusted = f"Intervals and P allow for {allowed} (Bonferroni). " if counts != [1] else ""
    caption = (
        f"Differences (95% CI), on the data that each two share. {adjusted}A negative difference in "
        f"RMSE or MAPE means that the first came closer. {units_of(results)}"
    )
    return Table.of_rows("pairwise", f"Every two {results.kind.lower()}s compared", caption, rows)


def _between_activities(results: Results) -> Table:
    tests = results.statistics.between_activities
    rows = [
        model
        | {"Activities": str(row["n_activities"]), "F": fixed(row["f"], 2)}
        | {"Degrees of freedom": f"{fixed(row['df_between'])}, {fixed(row['df_within'])}"}
        | {"P": p_value(row["p"]), "The bias differs": "yes" if row["p"] < ALPHA else "not shown"}
        for model, row, _ in _rows_of_plotted(results, tests[tests["test"] == REPORTED])
    ]
    caption = (
        "Repeated-measures test of each person's mean difference in each activity, with Greenhouse and "
        "Geisser's correction. It keeps people who lack an activity, and leaves out an activity that "
        "fewer than three people have."
    )
    return Table.of_rows("between_activities", "Bias between activities", caption, rows)


def _reliability(results: Results) -> Table:
    table, rows = _in_protocol_order(results, results.statistics.reliability), []
    measures = [CRITERION, *results.plotted] if results.plotted and len(table) else []
    for model in measures:
        of_model = rows_of(table, model)
        decimals = results.decimals(results.leading[0] if model == CRITERION else model)
        name = "Criterion" if model == CRITERION else model_cell(results, model)[results.kind]
        rows += [
            {"Measure": name, "Activity": row["subset"], "Bouts (people)": size_cell(row)}
            | {
                "Change": estimate_cell(row, "change", decimals),
                "ICC": estimate_cell(row, "icc", 2),
            }
            | {"SEM": estimate_cell(row, "sem", decimals)}
            | {"CV, %": estimate_cell(row, "cv_percent", 1)}
            | {"Smallest detectable change": estimate_cell(row, "mdc95", decimals)}
            for row in of_model.to_dict("records")
        ]
    first, second = results.study.agreement.retest or ("", "")
    caption = (
        f"Each bout's mean at {second} against {first}, with 95% CIs. {units_of(results)} ICC, "
        "intraclass correlation for absolute agreement; SEM, standard error of measurement; CV, the SEM "
        "as a share of the mean. Over all activities the ICC also counts how far apart they are."
    )
    if table["icc"].isna().any():
        caption += " An ICC needs three people, and values that differ."
    rows = without_repeats(rows, "Measure")
    return Table("reliability", "Test-retest reliability", caption, None, pd.DataFrame(rows))


def _data_loss(results: Results) -> Table:
    loss, rows = results.statistics.data_loss, []
    has_any_loss = (loss["n_lost"] + loss["n_zero"]).any()
    for model in results.plotted:
        of_model = rows_of(loss, model).set_index("subset")
        if of_model.empty or not has_any_loss:
            continue
        row, by_activity = of_model.loc[ALL], of_model["lost_percent"].drop(ALL)
        most, worst = by_activity[by_activity == by_activity.max()], BLANK
        if len(most) < len(by_activity):
            worst = f"{listing(most.index, 3)} ({fixed(most.max())}%)"
        rows.append(
            {results.kind: results.label(model), "Criterion's epochs (people)": size_cell(row)}
            | {
                "Lost": f"{row['n_lost']:,}",
                "Lost, % (95% CI)": estimate_cell(row, "lost_percent", 1),
            }
            | {"People with any loss": str(row["n_participants_with_loss"])}
            | {"People lost wholly": str(row["n_participants_lost"])}
            | {"Most lost in": worst, "Readings of 0": f"{row['n_zero']:,}"}
        )
    caption = (
        "An epoch is lost if it has the criterion, but not what the estimate needs. A device's reading "
        "of 0 is kept as an estimate."
    )
    return Table.of_rows("data_loss", "Lost data", caption, rows)


def _lines(results: Results) -> Table:
    rows = [
        model
        | {"Line": label, "Intercept (95% CI)": estimate_cell(row, f"{name}_intercept", decimals)}
        | {"Slope (95% CI)": estimate_cell(row, f"{name}_slope", 3)}
        for model, row, decimals in _rows_of_plotted(results, results.overall)
        for name, label in _LINES.items()
        if pd.notna(row[f"{name}_slope"])
    ]
    caption = (
        "The calibration line is the criterion on the estimate, and corrects a reading. The others are "
        "the estimate on the criterion, and allow for error in both; Deming's takes the two errors to be "
        "equal. With perfect agreement each has an intercept of 0 and a slope of 1. Intercepts are in the "
        "criterion's unit."
    )
    if any(
        row["Line"] == _LINES["passing_bablok"] and "(" not in row["Slope (95% CI)"] for row in rows
    ):
        caption += (
            " Passing-Bablok's has no interval with very few people, or with many tied readings."
        )
    return Table.of_rows("lines", "Regression lines", caption, without_repeats(rows, results.kind))


def _mixed_limits(results: Results) -> Table:
    def cells(row: Row, decimals: int) -> dict[str, str]:
        holds = "within an activity" if row["activities"] == "fixed" else "in a new activity"
        sds = (row[f"sd_{name}"] for name in ("participant", "activity", "residual"))
        return {
            "Limits": holds,
            "Bias": fixed(row["bias"], decimals),
            "Lower (95% CI)": estimate_cell(row, "loa_low", decimals),
            "Upper (95% CI)": estimate_cell(row, "loa_high", decimals),
            "SD: people; activities; residual": "; ".join(fixed(sd, decimals) for sd in sds),
        }

    each = _rows_of_plotted(results, results.statistics.mixed_limits)
    rows = without_repeats([model | cells(row, n) for model, row, n in each], results.kind)
    caption = (
        "Limits within an activity take activities as fixed effects (Parker et al. 2016). They leave out "
        "how the bias differs between activities, so they may hold far fewer than 95% of all pairs. "
        f"Limits in a new activity take them as random (Parker et al. 2020). {units_of(results)}"
    )
    return Table.of_rows("mixed_limits", "Mixed-effects limits of agreement", caption, rows)


def _detection(results: Results) -> Table:
    rows = [
        {results.kind: results.label(row["model"]), "Class": row["class"]}
        | {results.size_heading: results.size_cell(row)}
        | {"Sensitivity, % (95% CI)": estimate_cell(row, "sensitivity", 0)}
        | {"Specificity, % (95% CI)": estimate_cell(row, "specificity", 0)}
        for _, row, _ in _rows_of_plotted(results, results.statistics.class_detection)
        if row["n"]
    ]
    caption = (
        "Sensitivity is the share of the criterion's epochs in a class that the estimate also put there, "
        "and specificity the share of the other epochs that it kept out."
    )
    if not results.study.agreement.class_cuts:
        caption += " Classes divide at 1.5, 3 and 6 MET."
    title = "Sensitivity and specificity by intensity"
    return Table.of_rows("detection", title, caption, without_repeats(rows, results.kind))


def _prediction_intervals(results: Results) -> Table:
    table = results.statistics.prediction_intervals
    rows: dict[str, dict[str, str]] = {}
    headings = {10: "Low estimate", 50: "Middle estimate", 90: "High estimate"}
    for model, row, decimals in _rows_of_plotted(
        results, table[table["percentile"].isin(headings)]
    ):
        ends = row["predicted"], row["pi_low"], row["pi_high"]
        cell = f"{fixed(ends[0], decimals)}: {interval(*ends[1:], decimals)}"
        rows.setdefault(row["model"], model)[headings[row["percentile"]]] = cell
    caption = (
        "An estimate, and the range that holds the criterion in 95% of a new person's epochs with that "
        "estimate. They are at the 10th, 50th and 90th percentile of the estimates, and come from the "
        f"errors in people whom the model had not seen. {units_of(results)}"
    )
    return Table.of_rows("prediction_intervals", "Prediction intervals", caption, [*rows.values()])
