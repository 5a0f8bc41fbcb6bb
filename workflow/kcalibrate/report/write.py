"""Writing a study's tables, figures, provenance and report."""

import base64
import json
from pathlib import Path

import pandas as pd
import yaml

from kcalibrate.base.findings import note_table
from kcalibrate.base.progress import progress
from kcalibrate.base.store import stack, write_result
from kcalibrate.report import published, style, timelines
from kcalibrate.report.exhibits import Exhibits, Plot
from kcalibrate.report.figures import standard_plots
from kcalibrate.report.flow import flow_tables
from kcalibrate.report.free_living import free_living_plots, free_living_tables, free_living_words
from kcalibrate.report.further_tables import further_tables
from kcalibrate.report.manuscript import write_manuscript
from kcalibrate.report.methods_text import methods_text
from kcalibrate.report.pages import write_page
from kcalibrate.report.provenance import provenance
from kcalibrate.report.ranking import ranked_labels, ranking
from kcalibrate.report.results import Results
from kcalibrate.report.saved_models import save_models
from kcalibrate.report.summary import plain_words
from kcalibrate.report.tables import standard_tables


def write_report(
    folder: Path,
    results: Results,
    own: Exhibits,
    paper: published.Published | None,
    library_sha256: str,
) -> dict[str, object]:
    """`own` holds the paper's exhibits. Returns the study's entry for the index page."""
    simulated = results.simulated
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    ranked = ranking(results)
    for table in own.tables + ranked:
        if table.data is not None:
            write_result(folder / "tables" / f"{table.name}.csv", table.data, simulated=simulated)
    versus = published.versus_published(paper, own.values) if paper else None
    values = versus.data if versus else pd.DataFrame(columns=published.COLUMNS)
    write_result(folder / "versus_published.csv", values, simulated=simulated)
    notes = stack([results.fitted.notes, note_table(own.notes)]).drop_duplicates()
    write_result(folder / "notes.csv", notes, simulated=simulated)
    origin = provenance(results, library_sha256)
    text = json.dumps(origin, indent=2, ensure_ascii=False)
    (folder / "provenance.json").write_text(text + "\n", encoding="utf-8")

    def embedded(plots: list[Plot]) -> list[tuple[Plot, str, int]]:
        """Each plot with its PNG, and a width at which all have their text in one size."""
        images = [
            style.save(p, folder / "figures", simulated=simulated).read_bytes()
            for p in progress(plots, "Figures drawn")
        ]
        return [
            (plot, base64.b64encode(png).decode(), round(int.from_bytes(png[16:20]) * 0.65))
            for plot, png in zip(plots, images, strict=True)
        ]

    title, summary = results.study.title or results.name, plain_words(results)
    summary = own.summary if own.leads else [summary[0], *own.summary, *summary[1:]]
    days = free_living_words(results)
    summary = days if days and results.models.empty else summary + days
    standard = (
        free_living_tables(results) + ranked + standard_tables(results) + further_tables(results)
    )
    methods = methods_text(results, paper.citation if paper else None)
    for_print = own.tables + [table for table in standard if not table.folded]
    write_manuscript(folder / "manuscript", for_print, methods, simulated=simulated)
    save_models(folder / "equations", results)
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
        flags=timelines.flag_overview(results.dataset.quality),
        people=timelines.people(results),
        standard_tables=standard,
        paper_tables=own.tables,
        standard_plots=embedded(free_living_plots(results) + standard_plots(results)),
        paper_plots=embedded(own.plots),
        versus=versus,
        provenance=origin,
        config=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
    )
    return {"name": results.name, "title": title, "simulated": simulated, "summary": summary[0]}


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
