"""The one style of all figures, and their saving."""

import gc
import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import AutoLocator, FixedLocator
from PIL import Image

from kcalibrate.report.drawn import Picture
from kcalibrate.report.exhibits import Plot
from kcalibrate.report.figures.fonts import use_small_fonts

COLUMN_IN, PAGE_IN = 3.5, 7.2  # a journal's one and two columns
# Okabe and Ito's palette, which people with colour blindness can tell apart, and a grey for yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888", "#000000")
MARKERS = "osD^vP<X>"
TONES = ("#7CC0EA", "#D55E00", "#1B2A49")  # light to dark, for three clouds that overlap in grey
DASHES = ("-", "--", "-.")
_POINT_SIZE_AND_ALPHA = {300: (14, 0.8), 1500: (8, 0.55), math.inf: (4, 0.4)}  # by most points
_DPI = 300
_STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-5, 8),
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1,
    "lines.markersize": 4,
    "text.parse_math": False,  # a $ in an activity's name is a dollar
    "text.hinting": "no_hinting",  # hinting is slow, and gains nothing at 300 dpi
    "pdf.fonttype": 42,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def new_figure(
    width_in: float = COLUMN_IN, height_in: float = 2.9, rows: int = 1, columns: int = 1, **kw: Any
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width_in, height_in), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **kw).flat)


def series_style(index: int) -> dict[str, Any]:
    """Return the colour and marker of a series. Both differ, so that print in grey stays readable."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def readable(name: str, width: int = 22) -> str:
    """Return a name as a wrapped label, without `_`: Matplotlib hides a label that starts with one."""
    return textwrap.fill(name.replace("_", " ").strip(), width, max_lines=3, placeholder="…")


def scatter(axes: Axes, x: Any, y: Any, index: int = 0, total: int = 0, **kw: Any) -> None:
    """Draw points, fainter and smaller the more there are."""
    total = total or len(x)
    size, alpha = next(look for most, look in _POINT_SIZE_AND_ALPHA.items() if total < most)
    look = series_style(index) | kw
    look.update(markersize=math.sqrt(size), markeredgewidth=0, alpha=alpha, zorder=1)
    # Markers without a line are drawn several times faster than `axes.scatter`.
    x, y = np.asarray(x, float), np.asarray(y, float)
    axes.plot(x, y, linestyle="", rasterized=total > 5000, **look)


def line_over_points(axes: Axes, x: Any, y: Any, dashes: str = "-", **kw: Any) -> Line2D:
    """Draw a black line with a white edge, which shows over points of any tone."""
    edge = withStroke(linewidth=2.4, foreground="white")
    return axes.plot(x, y, dashes, color="black", path_effects=[edge], **kw)[0]


def scatter_by_activity(
    axes: Axes, x: pd.Series, y: pd.Series, activity: pd.Series, order: Sequence[str]
) -> None:
    if not 1 < len(order) <= 12:
        scatter(axes, x, y)
        return
    for index, name in enumerate(order):
        rows = activity == name
        if rows.any():
            scatter(axes, x[rows], y[rows], index, len(x), label=readable(name))


def panel_title(axes: Axes, name: str, width: int) -> None:
    # Without `y`, each draw measures both axes again to find room for the title.
    axes.set_title(readable(name, width), loc="left", y=1)


def legend_below(figure: Figure, axes: Axes, columns: int = 4) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
        for handle in legend.legend_handles:
            if isinstance(handle, Line2D) and handle.get_linestyle() == "None":
                handle.set(alpha=1, markersize=4.5)


def category_ticks(axes: Axes, names: Sequence[str]) -> None:
    labels = [readable(name, 18) for name in names]
    axes.set_xticks(np.arange(len(names)), labels, rotation=40, ha="right", rotation_mode="anchor")
    axes.set_xlim(-0.6, len(names) - 0.4)


def participant_ticks(axes: Axes, people: pd.Index) -> None:
    every = math.ceil(len(people) / 40)
    labels = [readable(name, 14) for name in people[::every]]
    axes.set_xticks(np.arange(len(people))[::every], labels, rotation=90)
    axes.set(xlabel="Participant", xlim=(-0.6, len(people) - 0.4))


def save(plot: Plot, folder: Path, *, simulated: bool) -> Picture:
    """Draw a plot, and write it as PNG and PDF."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = plot.draw()
        if simulated:
            figure.suptitle("SIMULATED DATA", x=0.99, ha="right", size=7, color=COLOURS[1])
        png = folder / f"{plot.name}.png"
        canvas = FigureCanvasAgg(figure)
        _settle_layout(figure)
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        image = Image.fromarray(pixels).convert("RGB")
        image.save(png, dpi=(_DPI, _DPI), compress_level=3)
        _group_rasterised_points(figure)
        use_small_fonts(figure)
        pdf = FigureCanvasPdf(figure)
        pdf.print_figure(png.with_suffix(".pdf"), dpi=_DPI, metadata={"CreationDate": None})
    del figure, canvas, pdf
    gc.collect()  # a figure is a cycle, and holds tens of megabytes
    small = io.BytesIO()
    image.quantize(method=Image.Quantize.FASTOCTREE).save(small, "png", compress_level=4)
    return Picture(image.width / _DPI, image.height / _DPI, small.getvalue())


def _settle_layout(figure: Figure) -> None:
    """Lay the figure out and choose its ticks once. Each save would do so again, several times."""
    figure.set_dpi(_DPI)
    every_axis = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    for axis in every_axis:
        if not axis.label.get_text():
            axis.set_label_coords(0, 0)  # which ends the search for its place
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    for axis in every_axis:
        if isinstance(axis.get_major_locator(), AutoLocator):
            axis.set_major_locator(FixedLocator(axis.get_majorticklocs().tolist()))


def _group_rasterised_points(figure: Figure) -> None:
    """Moves rasterised points behind all panels, where they are drawn one after the other.

    Matplotlib keeps an image the size of the page for each run of rasterised artists.
    """
    for axes in figure.axes:
        for points in [it for it in (*axes.lines, *axes.collections) if it.get_rasterized()]:
            points.remove()
            points.set_zorder(-1)
            figure.add_artist(points)
            axes.patch.set_visible(False)
