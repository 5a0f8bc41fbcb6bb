"""Figures 1 to 4, and each person's days."""

import math
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from kcalibrate.agreement.results import SIGN_OF_DIFFERENCES, Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.base.names import file_stem
from kcalibrate.base.storage.packed import unpack
from kcalibrate.daily.units import TEE_IN, Shown
from kcalibrate.papers.johansson2006.laboratory import calibration_table, lab_points
from kcalibrate.papers.johansson2006.methods import LABELS
from kcalibrate.papers.johansson2006.options import Options
from kcalibrate.papers.johansson2006.validation import BRANCH_LABELS, hr_acc_days, judged
from kcalibrate.report.crowd import singled_out, who_is_shown
from kcalibrate.report.energy_units import ShownUnit, shown_unit
from kcalibrate.report.exhibits import Exhibits, Plot
from kcalibrate.report.figures import style
from kcalibrate.report.figures.basic import draw_limits
from kcalibrate.windows.groups import GROUP
from kcalibrate.words.numbers import count

_MOST_DAY_PLOTS = 60
_COLOURS = {
    "rest": "0.85",
    "acc1": style.COLOURS[5],
    "acc2": style.COLOURS[0],
    "hr": style.COLOURS[1],
}
_PEOPLE_A_PAGE = 30
_LOWEST_BPM, _BPM_RANGE = 40, 170


def _points_with_share_of_vo2(results: Results) -> pd.DataFrame:
    """The lab's points with their share of each person's highest VO2."""
    points = lab_points(results).dropna(subset="vo2_ml_min")
    if points.empty or results.fitted.paper_tables["calibration"].empty:
        raise UnsupportedError("the lab's stages have no oxygen uptake")
    highest = points.groupby("participant")["vo2_ml_min"].transform("max")
    return points.assign(share=100 * points["vo2_ml_min"] / highest)


def figure1(results: Results, out: Exhibits) -> None:
    points, people = (
        _points_with_share_of_vo2(results),
        calibration_table(results).set_index("participant"),
    )
    caption = (
        "Heart rate (left axis) and counts (right axis) in the lab's stages and the maximal test. The "
        "dashed lines are COHR and COACC, with the share of VO₂max at which each is reached. "
        "The highest VO₂ is VO₂max, or without a maximal test that of the hardest stage."
    )
    for page, first in enumerate(range(0, len(people), _PEOPLE_A_PAGE), start=1):
        name = "fig1" if page == 1 else f"fig1_{page}"
        shown = people.iloc[first : first + _PEOPLE_A_PAGE]
        draw = partial(
            _draw_calibrations, points, shown.assign(number=shown.index.map(results.numbers))
        )
        out.plots.append(Plot(name, "Figure 1. Each person's calibration", caption, draw))


def _draw_calibrations(points: pd.DataFrame, people: pd.DataFrame) -> Figure:
    columns = min(5, len(people))
    rows = math.ceil(len(people) / columns)
    figure, panels = style.new_figure(
        min(style.PAGE_IN, 1.6 + 1.5 * columns),
        1.15 * rows + 1.2,
        rows,
        columns,
        sharex=True,
        sharey=True,
    )
    per_count = _BPM_RANGE / (1.05 * np.nanmax([points["counts_per_min"].max(), 1]))
    for axes, (name, person) in zip(panels, people.iterrows(), strict=False):
        stages = points[points["participant"] == name]
        series = {
            "Counts": (
                _LOWEST_BPM + per_count * stages["counts_per_min"],
                _LOWEST_BPM + per_count * person["coacc_counts_per_min"],
            ),
            "Heart rate": (stages["hr_bpm"], person["cohr_bpm"]),
        }
        for i, (label, (values, cutoff)) in enumerate(series.items()):
            axes.plot(stages["share"], values, ls="", ms=2.5, label=label, **style.series_style(i))
            axes.plot([0, 100], [cutoff] * 2, ls="--", lw=0.7, color=style.COLOURS[i])
            _label_cutoff(axes, i, cutoff, person)
        axes.set_title(person["number"], loc="left", size=7, pad=2)
    for axes in panels[len(people) :]:
        axes.set_axis_off()
    for axes in panels[columns - 1 : len(people) : columns]:
        scale = (lambda y: (y - _LOWEST_BPM) / per_count, lambda n: _LOWEST_BPM + n * per_count)
        axes.secondary_yaxis("right", functions=scale).set_ylabel("counts/min")
    panels[(rows - 1) * columns].set_xlabel("% of highest VO₂")
    figure.supylabel("Heart rate (beats/min)", size=8)
    style.legend_below(figure, panels[0])
    return figure


def _label_cutoff(axes: Axes, series: int, height: float, person: pd.Series) -> None:
    """Write a cut-off's name under the end of its line where no points lie."""
    name, x, side = (("COACC", 0, "left"), ("COHR", 100, "right"))[series]
    share = person[f"{name.lower()}_percent_vo2max"]
    text = name if pd.isna(share) else f"{name} {share:.0f}%"
    if pd.notna(height):
        axes.text(x, height - 4, text, size=5.5, color=style.COLOURS[series], ha=side, va="top")


def figure2(results: Results, out: Exhibits) -> None:
    """Add Figure 2: the lines of the person whose COHR is the median, each over the range that it serves."""
    points = _points_with_share_of_vo2(results)
    needed = ["cohr_bpm", "hr_slope", "acc1_slope", "acc2_slope"]
    people = results.fitted.paper_tables["calibration"].dropna(subset=needed)
    if people.empty:
        raise UnsupportedError("no one has all three lines")
    person = people.sort_values("cohr_bpm", kind="stable").iloc[len(people) // 2]
    points = points[(points["participant"] == person["participant"]) & (points[GROUP] != "maximal")]
    draw = partial(_draw_lines, person, points, shown_unit(results, "kJ/min"))
    caption = (
        "The participant whose COHR is the median. Counts serve to the left of the "
        "grey line and heart rate to its right; only ACC alone uses the dashed part."
    )
    out.plots.append(Plot("fig2", "Figure 2. The model's lines", caption, draw))


def _draw_lines(person: pd.Series, points: pd.DataFrame, unit: ShownUnit) -> Figure:
    low_counts = person["low_counts"]
    switch_kj = person["hr_intercept"] + person["hr_slope"] * person["cohr_bpm"]
    top = np.nanmax([person["coacc_counts_per_min"], points["counts_per_min"].max()])
    switch = np.clip((switch_kj - person["acc2_intercept"]) / person["acc2_slope"], low_counts, top)

    def line(axes: Axes, name: str, x: list[float], dashes: str = "-") -> None:
        kj = person[f"{name}_intercept"] + person[f"{name}_slope"] * np.array(x)
        label = f"EQ {BRANCH_LABELS[name]}" if dashes == "-" else None
        axes.plot(
            unit.factor * kj, x, dashes, color=_COLOURS[name], lw=2 if label else 0.8, label=label
        )

    figure, (counts, heart) = style.new_figure(style.PAGE_IN, 2.9, columns=2, sharex=True)
    line(counts, "acc1", [0, low_counts])
    line(counts, "acc2", [low_counts, switch])
    line(counts, "acc2", [switch, top], "--")
    line(heart, "hr", [person["cohr_bpm"], points["hr_bpm"].max()])
    panels = (
        (counts, "counts_per_min", "coacc_counts_per_min", "COACC"),
        (heart, "hr_bpm", "cohr_bpm", "COHR"),
    )
    for axes, signal, cutoff, label in panels:
        axes.plot(unit.factor * points["ee_kj_min"], points[signal], "o", color="black", ms=3)
        if pd.notna(person[cutoff]):
            axes.axhline(person[cutoff], color="0.4", ls=":", label=label)
        axes.axvline(unit.factor * switch_kj, color="0.8", lw=0.8, zorder=0)
        axes.set_xlabel(f"Energy expenditure ({unit.unit})")
        axes.legend(loc="lower right")
    counts.set_ylabel("Counts a minute")
    heart.set_ylabel("Heart rate (beats/min)")
    return figure


def figure3(results: Results, out: Exhibits) -> None:
    usual, caption = Options(**results.study.options).low_counts, "The HR-ACC method."
    switches = results.fitted.paper_tables.get("calibration", {}).get("low_counts", ())
    if moved := sum(switch < usual for switch in switches):
        caption += (
            f" In {count(moved, 'participant')}, ACC2 took over at fewer counts than {usual:g}."
        )
    title = "Figure 3. The branch of each minute"
    out.plots.append(Plot("fig3", title, caption, partial(_decision_tree, usual)))


def _decision_tree(low_counts: float) -> Figure:
    decisions = [
        ("Heart rate ≥ COHR?", "hr", "EQ HR"),
        ("No heart rate,\nand no counts?", "rest", "RMR"),
        (f"Counts ≤ {low_counts:g}\na minute?", "acc1", "EQ ACC1"),
    ]
    figure, (axes,) = style.new_figure(height_in=2.9)
    axes.set(xlim=(-0.6, 1.7), ylim=(3.4, -0.4))
    axes.set_axis_off()
    for y, (question, branch, answer) in enumerate(decisions):
        _arrow(axes, "yes", (0.45, y), (0.98, y))
        _arrow(axes, "no", (0, y + 0.25), (0, y + 0.72))
        _box(axes, 0, y, question)
        _box(axes, 1.25, y, answer, _COLOURS[branch])
    _box(axes, 0, 3, "EQ ACC2", _COLOURS["acc2"])
    return figure


def _arrow(axes: Axes, word: str, start: tuple[float, float], end: tuple[float, float]) -> None:
    axes.annotate("", end, start, arrowprops={"arrowstyle": "->"})
    axes.annotate(word, np.mean([start, end], axis=0), (3, 3), textcoords="offset points")


def _box(axes: Axes, x: float, y: float, text: str, edge: str = "black") -> None:
    frame = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": edge, "lw": 1.5}
    axes.text(x, y, text, ha="center", va="center", bbox=frame)


def figure4(results: Results, out: Exhibits) -> None:
    models = judged(results)
    outcomes, methods = (list(dict.fromkeys(names)) for names in zip(*models, strict=True))

    def draw() -> Figure:
        figure, panels = style.new_figure(
            style.PAGE_IN, 2.2 * len(outcomes) + 0.2, len(outcomes), len(methods), sharey="row"
        )
        for axes, (outcome, method) in zip(panels, product(outcomes, methods), strict=True):
            if (outcome, method) not in models:
                axes.set_axis_off()
                continue
            name = models[outcome, method]
            pairs, row = results.predictions(name), results.agreement(name)
            label, unit = results.criterion(name)
            mean = (pairs["measured"] + pairs["predicted"]) / 2
            style.scatter(axes, mean, pairs["predicted"] - pairs["measured"])
            draw_limits(axes, row, intervals=False, decimals=results.decimals(name))
            if pd.notna(row["bias_ci_low"]):
                axes.axhspan(row["bias_ci_low"], row["bias_ci_high"], color="0.9", zorder=0)
            axes.set_title(LABELS[method], loc="left")
            axes.set_xlabel(f"Mean {label} ({unit})")
            axes.set_ylabel(f"Estimate − DLW ({unit})" if method == methods[0] else "")
        return figure

    people = count(results.agreement(next(iter(models.values())))["n"], "participant")
    caption = (
        f"{people}. Bias (solid) with its 95% interval (shaded), and ± 1.96 SD (dashed). "
        f"{SIGN_OF_DIFFERENCES}"
    )
    out.plots.append(
        Plot("fig4", "Figure 4. The three methods against doubly labelled water", caption, draw)
    )


def day_plots(results: Results, out: Exhibits) -> None:
    days, tee = hr_acc_days(results), TEE_IN[results.daily.unit]
    caption = (
        "Each minute's HR-ACC branch, and each day's TEE. Open bars are days that do not count."
    )
    numbers = {name: number for number, name in enumerate(days["participant"].unique(), start=1)}
    if len(numbers) > _MOST_DAY_PLOTS:
        numbers = {n: numbers[n] for n in singled_out(results, _MOST_DAY_PLOTS) if n in numbers}
        caption += f" {who_is_shown(results, len(numbers))}"
    images = {
        name: _branch_image(minutes)
        for part in unpack(results.daily.packed_minutes)
        for name, minutes in part.groupby("participant", sort=False)
        if name in numbers
    }
    for name in sorted(numbers, key=lambda name: numbers[name]):
        draw = partial(_draw_days, images[name], days[days["participant"] == name], tee)
        stem = f"days_{numbers[name]}_{file_stem(name)}"
        out.plots.append(Plot(stem, f"The days of {name}", caption, draw))


def _branch_image(minutes: pd.DataFrame) -> np.ndarray:
    """A row a day, with the number of each minute's branch; -1 outside the record."""
    days = minutes.groupby(["session", "day"], sort=False)
    row, column = days.ngroup().to_numpy(), days.cumcount().to_numpy()
    image = np.full((row.max() + 1, column.max() + 1), -1, np.int8)
    codes = pd.Index(list(_COLOURS)).get_indexer(minutes["hr_acc_branch"])
    image[row, column] = np.where(minutes["in_record"], codes, -1)
    return image


def _draw_days(branches: np.ndarray, days: pd.DataFrame, tee: Shown) -> Figure:
    image = np.where(branches < 0, np.nan, branches)
    figure, (axes, bars) = style.new_figure(
        style.PAGE_IN, 1.3 + 0.14 * len(days), 1, 2, sharey=True, width_ratios=[6, 1]
    )
    extent = (0, image.shape[1] / 60, len(days) - 0.5, -0.5)
    colours = ListedColormap(list(_COLOURS.values()))
    axes.imshow(
        image, colours, aspect="auto", interpolation="nearest", vmin=-0.5, vmax=3.5, extent=extent
    )
    places = np.arange(len(days))
    dates = days["date"].where(days["date"] != "", "day " + days["day"].astype(str))
    axes.set_yticks(places, dates, size=6)
    axes.set(xlabel="Hours into the day", xticks=range(0, 25, 3))
    fills = np.where(days["valid"], "0.4", "white")
    bars.barh(places, days[tee.column], color=fills, edgecolor="0.4")
    bars.set_xlabel(f"TEE ({tee.unit})")
    patches = [Patch(color=colour, label=BRANCH_LABELS[name]) for name, colour in _COLOURS.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=4)
    return figure
