"""Writing a study's pages, workbook, manuscript and provenance, around its saved exhibits."""

import json
from collections.abc import Callable
from functools import partial
from operator import call
from pathlib import Path

from kcalibrate.agreement.results import Results
from kcalibrate.base.file_system import write_utf8
from kcalibrate.base.processes import in_processes
from kcalibrate.report.drawn import Drawn
from kcalibrate.report.manuscript.compose import compose, methods_text
from kcalibrate.report.manuscript.document import Manuscript
from kcalibrate.report.provenance import provenance
from kcalibrate.report.render import latex, word
from kcalibrate.report.render.bibtex import bibtex
from kcalibrate.report.render.report_page import write_report_page
from kcalibrate.report.render.table_files import write_tables
from kcalibrate.report.render.workbook import write_workbook
from kcalibrate.report.review.page import write_review_page
from kcalibrate.report.words.wording import Wording
from kcalibrate.words.markup import unmarked

_EACH_FILE_S = 0.2
FollowUp = Callable[[Manuscript], object]  # writes any further files on the manuscript


def write_pages(
    folder: Path, results: Results, drawn: Drawn, library_sha256: str, follow_up: FollowUp
) -> dict[str, object]:
    """Write a study's report, and return its entry for the index. `folder` must hold the figures."""
    paper = compose(results, drawn.standard, drawn.of_paper, drawn.account)
    bibliography = bibtex(paper.citing.works)  # here, so that all processes share the citations
    wording = Wording(results, drawn.of_paper.vocabulary)
    (folder / "manuscript").mkdir(exist_ok=True)
    write_utf8(folder / "manuscript/references.bib", bibliography)
    writers: list[Callable[[], object]] = [
        partial(_write_paper, folder, paper, drawn),
        partial(
            write_workbook,
            folder / "results.xlsx",
            results,
            drawn.tables_as_files(),
            drawn.account.notes,
        ),
        partial(_write_report, folder, results, drawn, paper, library_sha256),
        partial(_write_tables, folder, paper, drawn, wording),
        partial(write_review_page, folder / "review.html", results),
        partial(follow_up, paper),
    ]
    in_processes(call, writers, "Files written", _EACH_FILE_S)
    return {
        "name": results.name,
        "title": paper.title,
        "simulated": results.simulated,
        "summary": unmarked(wording(drawn.account.headline)),
        "is_flagged": bool(drawn.account.circular or drawn.account.flagged),
    }


def _write_report(
    folder: Path, results: Results, drawn: Drawn, paper: Manuscript, library_sha256: str
) -> None:
    origin = provenance(results, library_sha256)
    write_utf8(folder / "provenance.json", json.dumps(origin, indent=2, ensure_ascii=False) + "\n")
    write_report_page(folder / "report.html", results, drawn, paper, origin)


def _write_tables(folder: Path, paper: Manuscript, drawn: Drawn, wording: Wording) -> None:
    tables = drawn.of_paper.tables + [table for table in drawn.standard.tables if not table.folded]
    tables = list(map(wording.table_without_ids, tables))
    write_tables(folder / "manuscript", tables, methods_text(paper), simulated=paper.simulated)


def _write_paper(folder: Path, paper: Manuscript, drawn: Drawn) -> None:
    into = folder / "manuscript"
    word.write_paper(into / "paper.docx", paper, folder / "figures", drawn.pictures)
    write_utf8(into / "paper.tex", latex.paper_tex(paper))
