"""Saving a study's tables, figures and fitted models: all of its report that no author's word changes."""

from collections import Counter
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from operator import call
from pathlib import Path
from typing import Any, TypeVar

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import InputError
from kcalibrate.base.processes import in_processes
from kcalibrate.base.storage.store import write_result
from kcalibrate.config.presets import Published
from kcalibrate.report.drawn import Account, Drawn, as_saved
from kcalibrate.report.exhibits import Exhibits, StandardExhibits
from kcalibrate.report.figures import style
from kcalibrate.report.manuscript.account import account_of
from kcalibrate.report.saved_models import save_equations, save_models
from kcalibrate.report.standard import standard_figures, with_standard_tables
from kcalibrate.report.tables.published import versus_published
from kcalibrate.words.table import Table

_EACH_FIGURE_S = 0.5
Own = TypeVar("Own", bound=Exhibits)


def draw_exhibits(
    folder: Path, results: Results, exhibits: Exhibits, paper: Published | None
) -> Drawn:
    """Save the standard exhibits and those of the study's paper in `folder`, and return them."""
    figures = standard_figures(results, exhibits)
    refuse_shared_names(results, exhibits, figures)
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    (folder / "figures").mkdir(exist_ok=True)
    plots, save = exhibits.plots + figures.plots, partial(style.save, simulated=results.simulated)
    saved = _saved(figures), _saved(exhibits)
    tasks: list[Callable[[], Any]] = [partial(_tables_and_words, folder, results, *saved, paper)]
    tasks += [partial(save, plot, folder / "figures") for plot in plots]
    (tables, versus, account), *pictures = in_processes(
        call, tasks, "Figures drawn", _EACH_FIGURE_S
    )
    by_name = {plot.name: picture for plot, picture in zip(plots, pictures, strict=True)}
    return Drawn(replace(saved[0], tables=tables), saved[1], paper, versus, account, by_name)


def _tables_and_words(
    folder: Path,
    results: Results,
    figures: StandardExhibits,
    exhibits: Exhibits,
    paper: Published | None,
) -> tuple[list[Table], Table | None, Account]:
    """Save all but the figures. Return the standard tables, that beside the published, and the words."""
    standard = with_standard_tables(results, figures)
    refuse_shared_names(results, exhibits, standard)
    versus = versus_published(paper, exhibits.values, results) if paper else None
    account = account_of(results, standard, exhibits, paper)
    tables = Drawn(standard, exhibits, paper, versus, account, {}).tables_as_files()
    files = {table.name: table.data for table in tables if table.data is not None}
    for name, data in (files | {"notes": account.notes}).items():
        write_result(folder / f"{name}.csv", data, simulated=results.simulated)
    save_equations(folder / "equations", results)
    save_models(folder / "models", results)
    return standard.tables, versus, account


def refuse_shared_names(results: Results, exhibits: Exhibits, standard: StandardExhibits) -> None:
    saved = [table for table in exhibits.tables + standard.tables if table.data is not None]
    for items in (saved, exhibits.plots + standard.plots):
        if shared := [name for name, n in Counter(item.name for item in items).items() if n > 1]:
            cause = f"two tables or figures would both be saved as '{shared[0]}'"
            raise InputError(results.study.paper, cause, "Rename the paper's.")


def _saved(exhibits: Own) -> Own:
    saved = copy(exhibits)
    saved.plots = [replace(plot, draw=as_saved) for plot in exhibits.plots]
    return saved
