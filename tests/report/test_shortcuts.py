"""The figures that Matplotlib saves by itself are those that it saves with the shortcuts."""

from contextlib import nullcontext

import numpy as np
from matplotlib.axis import Axis
from matplotlib.text import Text

from kcalibrate.report.exhibits import Plot
from kcalibrate.report.figures import style


def awkward_figure():
    """Its panels shrink so much in the layout that they lose ticks, and one must stay square."""
    figure, (left, middle, right) = style.new_figure(style.PAGE_IN, 2.4, columns=3)
    x, y = np.random.default_rng(0).lognormal(0, 1, (2, 50))
    style.scatter(left, 1e9 * x, y, label="office staff")
    left.set(title="A title", ylabel="Two\nlines", yscale="log")
    left.secondary_yaxis("right", functions=(lambda v: 60 * v, lambda v: v / 60))
    middle.barh(["a very long name of an activity", "sit"], [1.5, 7])
    figure.text(0.8, 0.1, "words that wrap at the edge " * 2, wrap=True)
    figure.colorbar(right.imshow(np.outer(x[:4], y[:4])))
    right.inset_axes((0.5, 0.5, 0.4, 0.4)).plot(x)
    style.legend_below(figure, left)
    return figure


def test_no_pixel_changes(tmp_path, monkeypatch):
    def saved(name):
        return style.save(Plot(name, "", "", awkward_figure), tmp_path, simulated=True).read_bytes()

    methods = Axis._update_ticks, Text._get_layout
    short = saved("short")
    assert (Axis._update_ticks, Text._get_layout) == methods
    monkeypatch.setattr(style, "without_repeated_work", nullcontext)
    assert saved("long") == short
