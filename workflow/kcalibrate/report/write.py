"""Writing a study's tables, figures, provenance and report."""

import base64
import json
from collections import Counter
from pathlib import Path

import pandas as pd
import yaml

from kcalibrate.base.errors import InputError
from kcalibrate.base.findings import note_table
from kcalibrate.base.progress import progress
from kcalibrate.base.store import stack, write_result
from kcalibrate.config.published import Published
from kcalibrate.report import style, timelines
from kcalibrate.report.calibration import calibration_tables, calibration_words
from kcalibrate.report.exhibits import Exhibits, Plot, Table
from kcalibrate.report.figures import standard_plots
from kcalibrate.report.flagged import flag_tables, flagged_words, with_and_without
from kcalibrate.report.flow import flow_tables
from kcalibrate.report.free_living import free_living_plots, free_living_tables, free_living_words
from kcalibrate.report.further_tables import further_tables
from kcalibrate.report.manuscript import write_manuscript
from kcalibrate.report.methods_text import methods_text
from kcalibrate.report.pages import write_page
from kcalibrate.report.provenance import provenance
from kcalibrate.report.published import VERSUS_COLUMNS, versus_published
from kcalibrate.report.ranking import ranked_labels, ranking
from kcalibrate.report.results import Results
from kcalibrate.report.saved_equations import save_equations
from kcalibrate.report.saved_models import save_models
from kcalibrate.report.summary import circular_words, plain_words
from kcalibrate.report.tables import standard_tables


def write_report(
    folder: Path, results: Results, exhibits: Exhibits, paper: Published | None, library_sha256: str
) -> dict[str, object]:
    """`exhibits` are the paper's. Returns the study's entry for the index page."""
    simulated, title = results.simulated, results.study.title or results.name
    ranked, summary = ranking(results), opening(results, exhibits)
    tables = (
        free_living_tables(results)
        + ranked
        + standard_tables(results)
        + calibration_tables(results)
    ) + further_tables(results)
    plots = plots_of(results)
    versus = versus_published(paper, exhibits.values, results) if paper else None
    notes = stack([results.statistics.notes, note_table(exhibits.notes)]).drop_duplicates()
    methods = methods_text(results, paper.citation if paper else None)
    origin = provenance(results, library_sha256)

    refuse_shared_names(results, exhibits, ranked, plots)
    _write_tables(folder, exhibits.tables + ranked, versus, notes, simulated=simulated)
    text = json.dumps(origin, indent=2, ensure_ascii=False)
    (folder / "provenance.json").write_text(text + "\n", encoding="utf-8")
    for_print = exhibits.tables + [table for table in tables if not table.folded]
    write_manuscript(folder / "manuscript", for_print, methods, simulated=simulated)
    save_equations(folder / "equations", results)
    save_models(folder / "models", results)
    settings = results.study.model_dump(mode="json", exclude_none=True)
    write_page(
        folder / "report.html",
        "report.html",
        title=title,
        simulated=simulated,
        paper=paper,
        summary=summary,
        notes=_grouped(notes[~notes["part"].isin(ranked_labels(results))]),
        methods=methods,
        flow=flow_tables(results),
        flags=with_and_without(results) + flag_tables(results),
        people=timelines.people(results),
        standard_tables=tables,
        paper_tables=exhibits.tables,
        standard_plots=_drawn(plots, folder / "figures", simulated=simulated),
        paper_plots=_drawn(exhibits.plots, folder / "figures", simulated=simulated),
        versus=versus,
        provenance=origin,
        config=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
    )
    return {"name": results.name, "title": title, "simulated": simulated, "summary": summary[0]}


def opening(results: Results, exhibits: Exhibits) -> list[str]:
    headline, *details = plain_words(results)
    summary = exhibits.summary if exhibits.leads else [headline, *exhibits.summary, *details]
    summary = [summary[0], *calibration_words(results), *summary[1:]] if summary else []
    days = free_living_words(results)
    is_of_days = days and results.models.empty
    first, *rest = days + exhibits.summary if is_of_days else summary + days
    return [*circular_words(results), first, *flagged_words(results), *rest]


def plots_of(results: Results) -> list[Plot]:
    return free_living_plots(results) + standard_plots(results)


def refuse_shared_names(
    results: Results, exhibits: Exhibits, tables: list[Table], plots: list[Plot]
) -> None:
    saved = [table for table in exhibits.tables + tables if table.data is not None]
    for items in (saved, exhibits.plots + plots):
        if shared := [name for name, n in Counter(item.name for item in items).items() if n > 1]:
            cause = f"two tables or figures would both be saved as '{shared[0]}'"
            raise InputError(results.study.paper, cause, "Rename the paper's.")


def _write_tables(
    folder: Path, tables: list[Table], versus: Table | None, notes: pd.DataFrame, *, simulated: bool
) -> None:
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    files = {f"tables/{table.name}": table.data for table in tables if table.data is not None}
    files["versus_published"] = versus.data if versus else pd.DataFrame(columns=VERSUS_COLUMNS)
    for name, data in (files | {"notes": notes}).items():
        write_result(folder / f"{name}.csv", data, simulated=simulated)


def _drawn(plots: list[Plot], folder: Path, *, simulated: bool) -> list[tuple[Plot, str, int]]:
    """Each plot with its PNG, and a width at which all have their text in one size."""
    folder.mkdir(parents=True, exist_ok=True)
    drawn = []
    for plot in progress(plots, "Figures drawn"):
        png = style.save(plot, folder, simulated=simulated).read_bytes()
        drawn.append(
            (plot, base64.b64encode(png).decode(), round(int.from_bytes(png[16:20]) * 0.65))
        )
    return drawn


def _grouped(notes: pd.DataFrame) -> dict[str, list[tuple[list[str], str]]]:
    """By kind; parts that share one text are named together."""
    parts = notes.groupby(["kind", "text"], sort=False)["part"].agg(list)
    grouped: dict[str, list[tuple[list[str], str]]] = {
        "left_out": [],
        "caution": [],
        "assumption": [],
    }
    for (kind, text), part in parts.items():
        grouped[kind].append((part, text))
    return grouped
