"""The figures with which a report opens: all models by activity, and their Bland-Altman plots."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from kcalibrate.agreement.analyses.errors import has_percent_errors
from kcalibrate.agreement.results import MOST_DRAWN, SIGN_OF_DIFFERENCES, Results
from kcalibrate.report.exhibits import Plot
from kcalibrate.report.figures import style
from kcalibrate.report.figures.basic import draw_differences, limits_caption
from kcalibrate.windows.groups import ALL
from kcalibrate.words.names import in_sentence
from kcalibrate.words.numbers import BLANK, fixed, signed

_MOST_ACTIVITIES = 24
_MOST_ON_ONE_SCALE = 4  # with more panels, the worst model would flatten all the others
_FULL_COLOUR_PERCENT = 50  # the same in every study, so that pale always means close
_LINE_OF_TEXT = 0.07  # of a panel's height


def overview_plots(results: Results) -> list[Plot]:
    models = results.leading[:MOST_DRAWN]
    if not models:
        return []
    label, unit = results.criterion(models[0])
    plots, kinds = [], f"{results.kind.lower()}s"
    rest = f" These are the first {len(models)} of {len(results.leading)} {kinds}."
    rest = rest if len(models) < len(results.leading) else ""
    activities = _activities_of_any(results, models)
    if len(activities) > 1:
        in_percent = all(has_percent_errors(results, model) for model in models)
        in_unit = f", in {unit}" if unit else ""
        what = f"The large number is the bias, and the small one the RMSE{in_unit}"
        if in_percent:
            what = (
                "The large number is the bias as a percentage of the criterion's mean, and the small "
                "one the mean absolute percent error (MAPE)"
            )
        caption = f"{what}. Red cells read too high, and blue cells too low.{rest}"
        if len(activities) > _MOST_ACTIVITIES:
            caption += (
                f" Of {len(activities)} activities, these are the {_MOST_ACTIVITIES} with the lowest and "
                "highest biases."
            )
            activities = _most_biased(results, models, activities)
        draw = partial(_at_a_glance, results, models, [*activities, ALL], in_percent=in_percent)
        plots.append(
            Plot("at_a_glance", f"Error in {in_sentence(label)}, by activity", caption, draw)
        )
    lines = limits_caption(results, models)
    if len(models) > _MOST_ON_ONE_SCALE:
        lines = "Bias (solid) and 95% limits of agreement (dashed). Each row has its own vertical scale."
    caption = f"{lines} {SIGN_OF_DIFFERENCES}{rest}"
    title = "Bland-Altman plots" if len(models) > 1 else "Bland-Altman plot"
    return [*plots, Plot("bland_altman", title, caption, partial(_bland_altman, results, models))]


def _activities_of_any(results: Results, models: list[str]) -> list[str]:
    judged = {activity for model in models for activity in results.activities_of(model)}
    return [activity for activity in results.activities if activity in judged]


def _most_biased(results: Results, models: list[str], activities: list[str]) -> list[str]:
    """Return the activities that fit the grid, beginning with each model's lowest and highest bias."""
    biases = pd.DataFrame({model: results.by_activity(model)["bias"] for model in models})
    places = pd.concat([biases.rank(method="first", ascending=up) for up in (True, False)], axis=1)
    kept = places.min(axis=1).nsmallest(_MOST_ACTIVITIES).index
    return [activity for activity in activities if activity in kept]


def _at_a_glance(
    results: Results, models: list[str], activities: list[str], *, in_percent: bool
) -> Figure:
    """Draw a coloured grid of errors by activity and model, which fits a phone for up to four models."""
    rows = [[results.agreement(model, activity) for model in models] for activity in activities]
    bias, means = (
        np.array([[cell[name] for cell in row] for row in rows], float)
        for name in ("bias", "mean_measured")
    )
    overall_mean = np.nanmean(np.abs(means[-1])) or 1
    shown = 100 * bias / (means if in_percent else overall_mean)
    colours = colormaps["RdBu_r"](
        Normalize(-1, 1)(0.75 * np.clip(shown / _FULL_COLOUR_PERCENT, -1, 1))
    )
    colours[np.isnan(shown)] = 1
    width_in = max(style.COLUMN_IN, min(style.PAGE_IN, 1.1 + 0.76 * len(models)))
    figure, (axes,) = style.new_figure(width_in, 0.6 + 0.36 * len(activities))
    y_edges, x_edges = (np.arange(size + 1) - 0.5 for size in shown.shape)
    axes.pcolormesh(x_edges, y_edges, colours)
    decimals = results.decimals(models[0])
    for (y, x), percent in np.ndenumerate(shown):
        cell, ink = rows[y][x], "white" if abs(percent) > 0.8 * _FULL_COLOUR_PERCENT else "black"
        large, small = signed(cell["bias"], decimals), f"RMSE {fixed(cell['rmse'], decimals)}"
        if in_percent:
            large, small = f"{signed(percent, 0)}%", f"MAPE {fixed(cell['mape'], 0)}%"
        if pd.isna(cell["n"]):
            large, small = BLANK, "no data"
        axes.text(x, y - 0.14, large, ha="center", va="center", size=9, weight="bold", color=ink)
        axes.text(x, y + 0.26, small, ha="center", va="center", size=6.5, color=ink)
    axes.hlines(y_edges[1:], x_edges[0], x_edges[-1], "white", linewidth=1.5)
    axes.vlines(x_edges[1:], y_edges[0], y_edges[-1], "white", linewidth=1.5)
    axes.set(xlim=x_edges[[0, -1]], ylim=y_edges[[-1, 0]])
    axes.axhline(len(activities) - 1.5, color="black", linewidth=0.8)
    letters = round(14 * (width_in - 1.1) / len(models))
    axes.set_xticks(range(len(models)), [style.readable(results.label(m), letters) for m in models])
    names = [*(style.readable(name, 16) for name in activities[:-1]), "All activities"]
    axes.set_yticks(range(len(activities)), names)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    return figure


def _bland_altman(results: Results, models: list[str]) -> Figure:
    """Draw a Bland-Altman panel for each model. Many panels have a scale for each row, and fewer lines."""
    are_few = len(models) <= _MOST_ON_ONE_SCALE
    columns = 2 if len(models) == 4 else min(3, len(models))
    rows = math.ceil(len(models) / columns)
    width_in = style.PAGE_IN if columns > 1 else 1.3 * style.COLUMN_IN
    figure, panels = style.new_figure(
        width_in, 0.9 + 2.1 * rows, rows, columns, sharex=True, sharey=are_few or "row"
    )
    activities = _activities_of_any(results, models)
    criterion = results.criterion(models[0])
    unit = f" ({criterion.unit})" if criterion.unit else ""
    for number, (axes, model) in enumerate(zip(panels, models, strict=False)):
        draw_differences(axes, results, model, activities, in_full=are_few)
        style.panel_title(axes, results.label(model), 30)
        if number >= len(models) - columns:
            axes.set_xlabel(f"Mean of the two{unit}")
            axes.tick_params(labelbottom=True)
    for axes in panels[: len(models)]:
        _keep_labels_apart(axes)
    for axes in panels[::columns]:
        axes.set_ylabel(f"Estimate − criterion{unit}")
    for axes in panels[len(models) :]:
        axes.set_axis_off()
    fullest = max(panels, key=lambda axes: len(axes.get_legend_handles_labels()[1]))
    style.legend_below(figure, fullest, 5 if columns > 1 else 3)
    return figure


def _keep_labels_apart(axes: Axes) -> None:
    """Move the labels of narrow limits away from that of the bias, which is the first text of `axes`."""
    low, high = axes.get_ylim()
    heights = [text.get_position()[1] for text in axes.texts]
    for text, height in list(zip(axes.texts, heights, strict=True))[1:]:
        gap = max(abs(height - heights[0]), _LINE_OF_TEXT * (high - low))
        text.set_y(heights[0] + (gap if height > heights[0] else -gap))
