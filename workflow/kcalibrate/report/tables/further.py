"""The tables that reviewers ask for beside the limits of agreement."""

import pandas as pd

from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.agreement.statistics.planning import participants_for_limits
from kcalibrate.report.tables.validity import units_of
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import Row, bias_cell, cells_of, fitted_caption, size_cell
from kcalibrate.words.names import feature_words
from kcalibrate.words.numbers import (
    BLANK,
    decimals_for,
    fixed,
    p_value,
    significant,
    with_interval,
)
from kcalibrate.words.table import Table

_PLANNED_MARGIN_SD = 0.25


def further_tables(results: Results) -> list[Table]:
    if not results.plotted:
        return []
    makers = [
        _standings,
        _comparisons,
        _equivalence,
        _limits_by_intensity,
        _subgroups,
        _classes,
        _planning,
    ]
    return [table for make in makers if len((table := make(results)).shown)]


def _standings(results: Results) -> Table:
    standings, rows = results.statistics.standings, []
    contested = standings[standings.duplicated("contest", keep=False)]
    for row in contested.to_dict("records"):
        decimals, is_ranked = decimals_for(row["rmse"]), pd.notna(row["rank"])
        rows.append(
            {
                "Rank": fixed(row["rank"], 0),
                "Model": results.label(row["model"]),
                "Shared epochs (people)": size_cell(row) if is_ranked else BLANK,
                "RMSE": fixed(row["rmse"], decimals),
                "Behind the first (95% CI)": with_interval(
                    row["rmse_difference"], row["ci_low"], row["ci_high"], decimals
                ),
                "Verdict": _standing_words(row),
                "Lacks": row["lacks"] or BLANK,
            }
        )
    caption = (
        "Models for one criterion and one choice of activities are ranked on the epochs that they all "
        f"have.{_interval_caption(contested)}"
    )
    return Table.of_rows("standings", "The models on shared epochs", caption, rows)


def _standing_words(row: Row) -> str:
    if row["not_ranked"]:
        return f"not ranked: {row['not_ranked']}"
    if row["rank"] == 1:
        return "lowest RMSE"
    return "clearly behind" if row["ci_low"] > 0 else "cannot be told from the first"


def _interval_caption(differences: pd.DataFrame) -> str:
    methods = [method for method in differences["ci_method"].unique() if method]
    return f" Intervals: {'; '.join(methods)}. The models are not refitted." if methods else ""


def _comparisons(results: Results) -> Table:
    comparisons = results.statistics.comparisons
    comparisons = comparisons[comparisons["model"].isin(results.plotted)]
    rows = [
        {
            "Model": results.label(row.model),
            "Against": results.label(row.reference),
            "Shared epochs": f"{row.n:,}",
            "RMSE": f"{significant(row.rmse)} against {significant(row.rmse_reference)}",
            "Difference (95% CI)": with_interval(
                row.rmse_difference, row.ci_low, row.ci_high, decimals_for(row.rmse)
            ),
        }
        for row in comparisons.itertuples()
    ]
    caption = f"A negative difference is a gain.{_interval_caption(comparisons)}"
    return Table.of_rows("comparisons", "Differences between models", caption, rows)


def _equivalence(results: Results) -> Table:
    agreement, rows = results.statistics.agreement, []
    tested = agreement[agreement["model"].isin(results.plotted)].dropna(subset="equivalence_bound")
    for row in tested.to_dict("records"):
        if row["subset"] != ALL and len(results.activities) < 2:
            continue
        decimals = decimals_for(results.agreement(row["model"])["rmse"])
        cells = {"Model": results.label(row["model"]), "Activity": row["subset"]}
        cells["Bound"] = f"± {fixed(row['equivalence_bound'], decimals)}"
        cells["Bias (90% CI)"] = with_interval(
            row["bias"], row["bias_ci90_low"], row["bias_ci90_high"], decimals
        )
        cells["P"] = p_value(row["equivalence_p"])
        cells["Equivalent"] = "yes" if row["equivalence_p"] < ALPHA else "not shown"
        if row["bias_is_fitted"]:
            cells |= {"Bias (90% CI)": bias_cell(row, decimals), "Equivalent": "not tested"}
        rows.append(cells)
    caption = (
        "Two one-sided t tests over participants. This concerns the mean, not single estimates, and "
        "over all activities opposite biases cancel."
    )
    if tested["bias_is_fitted"].any():
        caption += (
            " A model fitted to this cohort has no overall bias whatever its worth, so that is not "
            "tested. The fit also draws it towards each activity's mean, most where there are few."
        )
    return Table.of_rows("equivalence", "Equivalence of the means", caption, rows)


def _limits_by_intensity(results: Results) -> Table:
    rows = []
    for model in results.plotted:
        row = results.agreement(model)
        along = rows_of(results.statistics.limits_by_intensity, model)
        decimals = decimals_for(row["rmse"])
        cells = {"Model": results.label(model)}
        for at in along[along["percentile"].isin([10, 50, 90])].itertuples():
            limits = with_interval(at.bias, at.loa_low, at.loa_high, decimals)
            cells[f"{at.percentile}th percentile"] = f"At {fixed(at.mean, decimals)}: {limits}"
        ratio = with_interval(row["ratio"], row["ratio_loa_low"], row["ratio_loa_high"], 2)
        if len(along):
            rows.append(cells | {"Ratio": ratio if row["ratio_trend_p"] >= ALPHA else BLANK})
    caption = (
        "Bias (95% limits) at three values of the mean of estimate and criterion, for the models whose "
        "errors change with intensity. They are dotted in the figures, and limits_by_intensity.csv has "
        "more points. The ratio of estimate to criterion (Bland & Altman 1999) is shown where it is "
        "the same at every intensity."
    )
    return Table.of_rows("uneven", "Limits that follow intensity", caption, rows)


def _subgroups(results: Results) -> Table:
    subgroups = results.statistics.subgroups
    headings = ("Epochs (people)", "Bias (95% CI)", "Limits", "MAPE, % (95% CI)", "RMSE (95% CI)")
    rows = [
        {results.kind: results.label(row["model"])}
        | {"Subgroup": f"{feature_words(row['variable'], with_unit=True)}: {row['subset']}"}
        | cells_of(row, results.decimals(row["model"]), *headings)
        for row in subgroups[subgroups["model"].isin(results.plotted)].to_dict("records")
    ]
    caption = (
        f"{units_of(results)} Nothing was fitted anew to a subgroup. Each {results.kind.lower()} is "
        "judged on its own epochs, so compare two "
        f"only where those are the same.{fitted_caption(subgroups)}"
    )
    return Table.of_rows("subgroups", "Agreement by subgroup", caption, rows)


def _classes(results: Results) -> Table:
    rows = []
    for name in results.plotted:
        row, confusion = results.agreement(name), rows_of(results.statistics.classes, name)
        model = results.label(name)
        kappas = f"{fixed(row['kappa'], 2)} ({fixed(row['kappa_weighted'], 2)})"
        for measured, counts in confusion.groupby("measured", sort=False):
            estimated = {f"As {cell.predicted}": f"{cell.n:,}" for cell in counts.itertuples()}
            rows.append(
                {"Model": model, "Kappa (weighted)": kappas, "Measured": measured} | estimated
            )
            model = kappas = ""  # only a model's first row shows them
    caption = (
        "Epochs by measured and estimated class, with linear weights for kappa. Activities that lie far "
        "from the cuts raise it for any estimate."
    )
    if not results.study.agreement.class_cuts:
        caption += " The cuts are at 1.5, 3 and 6 MET."
        if any("kcal" in results.criterion(name).unit for name in results.plotted):
            caption += " A MET is 1 kcal an hour for each kilogram; active energy is 1 MET less."
    return Table.of_rows(
        "classes", "Agreement on intensity class", caption, rows, folded=len(rows) > 8
    )


def _planning(results: Results) -> Table:
    rows = []
    by_label = {results.label(name): results.agreement(name) for name in results.plotted}
    for label, row in by_label.items():
        decimals = decimals_for(row["rmse"])
        if row["sd"] > 0 and row["n_participants"] > 2:
            pairs = max(1, round(row["n"] / row["n_participants"]))
            share = row["sd_between"] ** 2 / row["sd"] ** 2 if pd.notna(row["sd_between"]) else 1
            margin = _PLANNED_MARGIN_SD * row["sd"]
            needed = participants_for_limits(row["sd"], margin, pairs, min(share, 1))
            rows.append(
                {"Model": label, "Each limit to within": f"± {fixed(margin, decimals)}"}
                | {"Epochs a person": str(pairs), "Participants needed": str(needed)}
            )
    caption = (
        "For a 95% interval of a quarter of the SD on either side, if errors are as in this cohort."
    )
    return Table.of_rows("planning", "Planning a next study", caption, rows, folded=True)
