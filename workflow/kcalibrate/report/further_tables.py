"""The tables that reviewers ask for beside the limits of agreement."""

from typing import Any

import pandas as pd

from kcalibrate.agreement.planning import participants_for_limits
from kcalibrate.report.exhibits import Table
from kcalibrate.report.numbers import (
    decimals_for,
    fixed,
    interval,
    p_value,
    significant,
    with_interval,
)
from kcalibrate.report.results import Results, rows_of

_PLANNED_MARGIN_SD = 0.25


def further_tables(results: Results) -> list[Table]:
    if not results.plotted:
        return []
    makers = [_comparisons, _equivalence, _uneven, _subgroups, _classes, _planning]
    return [table for make in makers if len((table := make(results)).shown)]


def _overall(results: Results) -> list[tuple[str, pd.Series, int]]:
    rows = {results.label(name): results.agreement(name) for name in results.plotted}
    return [(label, row, decimals_for(row["rmse"])) for label, row in rows.items()]


def _comparisons(results: Results) -> Table:
    comparisons = results.statistics.comparisons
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
        for row in comparisons[comparisons["model"].isin(results.plotted)].itertuples()
    ]
    caption = (
        "A negative difference is a gain. The studentised bootstrap resamples participants with their "
        "predictions; it does not refit the models."
    )
    return Table.of_rows("comparisons", "Differences between models", caption, rows)


def _equivalence(results: Results) -> Table:
    rows = [
        {
            "Model": label,
            "Bound": f"± {fixed(row['equivalence_bound'], decimals)}",
            "Bias (90% CI)": with_interval(
                row["bias"], row["bias_ci90_low"], row["bias_ci90_high"], decimals
            ),
            "P": p_value(row["equivalence_p"]),
            "Equivalent": "yes" if row["equivalence_p"] < 0.05 else "not shown",
        }
        for label, row, decimals in _overall(results)
        if pd.notna(row["equivalence_bound"])
    ]
    caption = (
        "Two one-sided t tests over participants. This concerns the mean, not single estimates."
    )
    return Table.of_rows("equivalence", "Equivalence of the means", caption, rows)


def _uneven(results: Results) -> Table:
    def line(row: pd.Series, what: str) -> str:
        slope = row[f"trend_{what}_slope"]
        sign = "−" if slope < 0 else "+"
        return f"{significant(row[f'trend_{what}_intercept'])} {sign} {significant(abs(slope))} m"

    rows = [
        {
            "Model": label,
            "Ratio (limits)": with_interval(
                row["ratio"], row["ratio_loa_low"], row["ratio_loa_high"], 2
            ),
            "Bias at the mean m": line(row, "bias"),
            "SD at the mean m": line(row, "sd"),
        }
        for label, row, _ in _overall(results)
        if row["heteroscedasticity_p"] < 0.05 or row["proportional_p"] < 0.05
    ]
    caption = (
        "For the models whose errors change with intensity (Bland & Altman 1999). The ratio is estimate "
        "over criterion, and needs positive values. The other limits are bias ± 1.96 SD, "
        "dotted in the figures."
    )
    return Table.of_rows("uneven", "Limits that follow intensity", caption, rows)


def _subgroups(results: Results) -> Table:
    subgroups = results.statistics.subgroups

    def cells(row: Any) -> dict[str, str]:
        decimals = decimals_for(row.rmse)
        return {
            "Model": results.label(row.model),
            "Subgroup": f"{row.variable}: {row.subset}",
            "Epochs (people)": f"{row.n:,} ({row.n_participants})",
            "Bias (95% CI)": with_interval(row.bias, row.bias_ci_low, row.bias_ci_high, decimals),
            "Limits": interval(row.loa_low, row.loa_high, decimals),
            "RMSE (95% CI)": with_interval(row.rmse, row.rmse_ci_low, row.rmse_ci_high, decimals),
        }

    rows = [cells(row) for row in subgroups[subgroups["model"].isin(results.plotted)].itertuples()]
    caption = "The models were fitted to everyone."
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
    caption = "Epochs by measured and estimated class; by default cut at 1.5, 3 and 6 MET. Linear weights."
    return Table.of_rows(
        "classes", "Agreement on intensity class", caption, rows, folded=len(rows) > 8
    )


def _planning(results: Results) -> Table:
    rows = []
    for label, row, decimals in _overall(results):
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
