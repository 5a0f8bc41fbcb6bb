"""The tables and figures that every study gets, as far as it can support them."""

from dataclasses import replace

from kcalibrate.agreement.analysis import analyses
from kcalibrate.agreement.results import Results
from kcalibrate.report.drawn import FLOW
from kcalibrate.report.estimates import estimates_tables
from kcalibrate.report.exhibits import Exhibits, StandardExhibits
from kcalibrate.report.figures.basic import standard_plots
from kcalibrate.report.figures.days import free_living_plots
from kcalibrate.report.figures.estimates import estimates_plots
from kcalibrate.report.figures.flow import flow_plot
from kcalibrate.report.figures.overview import overview_plots
from kcalibrate.report.figures.roc import ROC, roc_plots
from kcalibrate.report.free_living import free_living_tables
from kcalibrate.report.tables.calibration import calibration_tables
from kcalibrate.report.tables.cut_points import cut_point_tables
from kcalibrate.report.tables.equations import equations_table
from kcalibrate.report.tables.flagged import with_and_without
from kcalibrate.report.tables.models import model_tables
from kcalibrate.report.tables.participants import participants_table
from kcalibrate.report.tables.ranking import ranking

# A paper may have taken these names.
_OPENING_PLOTS = ("at_a_glance", "bland_altman", ROC, "estimates_by_activity", "paee")


def standard_exhibits(results: Results, paper: Exhibits) -> StandardExhibits:
    return with_standard_tables(results, standard_figures(results, paper))


def with_standard_tables(results: Results, figures: StandardExhibits) -> StandardExhibits:
    tables = [participants_table(results)]
    tables += [make(results) for analysis in analyses().values() for make in analysis.tables]
    tables += estimates_tables(results)
    tables += free_living_tables(results) + ranking(results) + calibration_tables(results)
    tables += cut_point_tables(results)
    tables += [*model_tables(results), equations_table(results), with_and_without(results)]
    return replace(figures, tables=[it for it in tables if len(it.shown) or it.data is not None])


def standard_figures(results: Results, paper: Exhibits) -> StandardExhibits:
    overview = [] if paper.leading_plots() else overview_plots(results)
    plots = overview + roc_plots(results) + estimates_plots(results)
    plots += free_living_plots(results) + standard_plots(results)
    taken = {plot.name for plot in paper.plots} & {*_OPENING_PLOTS, FLOW}
    plots = [plot for plot in [*plots, flow_plot(results)] if plot.name not in taken]
    leads = [plot.name for plot in plots if plot.name in _OPENING_PLOTS]
    if not (leads or paper.leading_plots()):
        leads = [plot.name for plot in plots[:1] if plot.name != FLOW]
    return StandardExhibits(plots=plots, lead_plots=leads)
