"""The standard figures, which every study gets."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcalibrate.agreement.results import SIGN_OF_DIFFERENCES, Results, rows_of
from kcalibrate.base.names import unique_stems
from kcalibrate.quantities.columns import heading_of
from kcalibrate.report.exhibits import Plot
from kcalibrate.report.figures import style
from kcalibrate.words.cells import value_of
from kcalibrate.words.names import in_sentence
from kcalibrate.words.numbers import decimals_for, size_of


def standard_plots(results: Results) -> list[Plot]:
    plots = []
    if results.study.criterion in results.features:
        caption = (
            f"{heading_of(results.study.criterion)} in "
            f"{size_of(results.features.dropna(subset=results.study.criterion))}. A person who "
            "stands far from the rest is worth a look at the raw files."
        )
        title = "The criterion in each participant"
        plots.append(
            Plot("criterion", title, caption, partial(_criterion_figure, results), shows_ids=True)
        )
    if len(results.plotted) > 1:
        caption = (
            "In the order of their standings. Left: bias (point) with its 95% interval (thick line; none "
            "if the fit removed it) and the 95% limits of agreement (thin line), each on its own n epochs. "
            "Right: RMSE less that of the first, on the epochs that the two share; where the interval "
            f"leaves out zero, the first was clearly closer. {SIGN_OF_DIFFERENCES}"
        )
        title = f"The {results.kind.lower()}s side by side"
        plots.append(Plot("models", title, caption, partial(_models_figure, results)))
    for model, stem in unique_stems(results.plotted).items():
        row = results.agreement(model)
        caption = (
            f"{results.size(row)} ({results.judged_on(model)}). Left: with the line of "
            f"identity. Middle: {in_sentence(limits_caption(results, [model]))} "
            f"Right: each participant's mean difference. {SIGN_OF_DIFFERENCES}"
        )
        draw = partial(_agreement_figure, results, model)
        plots.append(Plot(f"agreement_{stem}", f"Agreement: {results.label(model)}", caption, draw))
    return plots


def limits_caption(results: Results, models: list[str]) -> str:
    text = "Bias (solid) and 95% limits of agreement (dashed), with their 95% intervals shaded."
    if results.statistics.limits_by_intensity["model"].isin(models).any():
        text += " Where errors change with intensity, dotted limits follow it."
    return text


def draw_differences(
    axes: Axes, results: Results, model: str, activities: list[str], *, in_full: bool = True
) -> None:
    """Draw a Bland-Altman plot, with no limits by intensity in the outer 5%, where pairs are few.

    Unless `in_full`, it has only the points, the bias and the plain limits.
    """
    pairs = results.predictions(model)
    measured, predicted = pairs["measured"], pairs["predicted"]
    mean, difference = (measured + predicted) / 2, predicted - measured
    style.scatter_by_activity(axes, mean, difference, pairs["activity"], activities)
    draw_limits(axes, results.agreement(model), intervals=in_full, decimals=results.decimals(model))
    along = rows_of(results.statistics.limits_by_intensity, model)
    along = along[along["percentile"].between(5, 95)]
    if len(along) and in_full:
        axes.plot(along["mean"], along[["loa_low", "loa_high"]], color="black", linestyle=":")


def draw_limits(
    axes: Axes,
    row: pd.Series,
    *,
    intervals: bool = True,
    values: bool = True,
    bias_style: str = "-",
    decimals: int | None = None,
) -> None:
    """Draw the bias and limits of a row of agreement.csv, with their values in the right margin."""
    decimals = decimals_for(row["rmse"]) if decimals is None else decimals
    for name, dashes in {"bias": bias_style, "loa_low": "--", "loa_high": "--"}.items():
        if pd.isna(row[name]):
            continue
        axes.axhline(row[name], color="black", linestyle=dashes, linewidth=0.8)
        if values:
            text, where = value_of(row, name, decimals), axes.get_yaxis_transform()
            axes.text(1.02, row[name], text, transform=where, va="center", size=7)
        is_fitted = name == "bias" and row["bias_is_fitted"]
        if intervals and not is_fitted and pd.notna(row[f"{name}_ci_low"]):
            low, high = row[f"{name}_ci_low"], row[f"{name}_ci_high"]
            axes.axhspan(low, high, color="0.5", alpha=0.15, linewidth=0, zorder=0)


def _agreement_figure(results: Results, model: str) -> Figure:
    pairs, unit = results.predictions(model), results.criterion(model).unit
    unit = f" ({unit})" if unit else ""
    measured, predicted = pairs["measured"], pairs["predicted"]
    figure, (left, middle, right) = style.new_figure(
        style.PAGE_IN, 3.3, columns=3, width_ratios=[4, 4, 1]
    )
    activities = results.activities_of(model)
    style.scatter_by_activity(left, measured, predicted, pairs["activity"], activities)
    ends = [min(measured.min(), predicted.min()), max(measured.max(), predicted.max())]
    left.plot(ends, ends, color="black", linewidth=0.8)
    left.set(xlabel=f"Criterion: {results.criterion(model)}", ylabel=f"Estimate{unit}")
    style.panel_title(left, results.label(model), 45)
    draw_differences(middle, results, model, activities)
    middle.set(xlabel=f"Mean of the two{unit}", ylabel=f"Estimate − criterion{unit}")
    biases = np.sort(rows_of(results.statistics.individual, model)["bias"].to_numpy(float))
    right.sharey(middle)
    right.scatter(np.arange(len(biases)), biases, s=8, color="black", linewidths=0)
    right.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    right.set(xticks=[], xlabel="Participants")
    right.tick_params(labelleft=False)
    right.margins(x=0.15)
    style.legend_below(figure, left)
    return figure


def _models_figure(results: Results) -> Figure:
    standings = results.standings[results.standings["model"].isin(results.plotted)]
    panels = [rows for _, rows in standings.groupby("criterion", sort=False)]
    figure, all_axes = style.new_figure(
        style.PAGE_IN,
        0.7 * len(panels) + 0.25 * len(standings) + 0.2,
        rows=len(panels),
        columns=2,
        height_ratios=list(map(len, panels)),
        width_ratios=[3, 2],
        sharey="row",
    )
    for axes, right, ranked in zip(all_axes[::2], all_axes[1::2], panels, strict=True):
        names = list(ranked["model"])
        rows = pd.DataFrame([results.agreement(name) for name in names])
        at = np.arange(len(names))
        axes.axvline(0, color="0.6", linewidth=0.6)
        axes.hlines(at, rows["loa_low"], rows["loa_high"], color=style.COLOURS[0])
        tested = rows.mask(rows["bias_is_fitted"].astype(bool), axis=0)
        axes.hlines(at, tested["bias_ci_low"], tested["bias_ci_high"], style.COLOURS[0], lw=3.5)
        axes.plot(rows["bias"], at, "o", color="black")
        labels = [
            f"{style.readable(results.label(name), 50)} (n = {n:,.0f})"
            for name, n in zip(names, rows["n"], strict=True)
        ]
        axes.set_yticks(at, labels)
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.set_xlabel(f"Estimate − criterion: {results.criterion(names[0])}")
        right.axvline(0, color="0.6", linewidth=0.6)
        right.hlines(at, ranked["ci_low"], ranked["ci_high"], color=style.COLOURS[0])
        right.plot(ranked["rmse_difference"].mask(ranked["rank"] == 1, 0), at, "o", color="black")
        right.set_xlabel("RMSE less the first's")
    return figure


def _criterion_figure(results: Results) -> Figure:
    features = results.features
    place, people = pd.factorize(features["participant"])
    figure, (axes,) = style.new_figure(style.PAGE_IN, 3.3)
    x = pd.Series(place + np.random.default_rng(0).uniform(-0.25, 0.25, len(place)), features.index)
    y = features[results.study.criterion]
    style.scatter_by_activity(axes, x, y, features["activity"], results.activities)
    style.participant_ticks(axes, people)
    axes.set_ylabel(str(heading_of(results.study.criterion)))
    style.legend_below(figure, axes)
    return figure
