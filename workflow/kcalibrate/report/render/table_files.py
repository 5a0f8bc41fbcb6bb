"""The report's tables as Word, LaTeX and xlsx, in the layout in which the report shows them."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pandas as pd

from kcalibrate.report.manuscript.document import labelled_title
from kcalibrate.report.render import latex, word
from kcalibrate.report.render.grid import printable, rows_of_text
from kcalibrate.report.render.latex_text import font_preamble, latex_text
from kcalibrate.words.markup import unmarked
from kcalibrate.words.table import Table

_CREATION_DATE = datetime(2000, 1, 1)  # a real date would make the same results differ


def write_tables(folder: Path, tables: Sequence[Table], methods: str, *, simulated: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tables = [_without_marks(table, simulated) for table in tables if len(table.shown)]
    (folder / "methods.txt").write_text(f"{methods}\n", encoding="utf-8")
    (folder / "tables.tex").write_text(_latex(tables), encoding="utf-8")
    _write_word(folder / "tables.docx", tables, printable(methods), simulated)
    _write_workbook(folder / "tables.xlsx", tables)


def _without_marks(table: Table, simulated: bool) -> Table:
    heading, *rows = ([*map(unmarked, row)] for row in rows_of_text(table))
    title, caption = (unmarked(printable(text)) for text in (table.title, table.caption))
    shown = pd.DataFrame(rows, columns=heading)
    title = labelled_title(title, simulated=simulated)
    return replace(table, title=title, caption=caption, shown=shown)


def _latex(tables: Sequence[Table]) -> str:
    """Return the tables as a whole LaTeX document, from which a table can be cut out."""
    body = []
    for table in tables:
        body += latex.table_lines(table, rf"\caption*{{{latex_text(table.title)}}}", sideways=True)
    preamble = [r"\documentclass[a4paper]{article}", *font_preamble("".join(body))]
    preamble += [r"\usepackage[landscape,margin=15mm]{geometry}", latex.TABLE_PACKAGES]
    return "\n".join([*preamble, r"\begin{document}", *body, r"\mbox{}\end{document}", ""])


def _write_word(path: Path, tables: Sequence[Table], methods: str, simulated: bool) -> None:
    document = word.new_document(simulated=simulated)
    word.set_up_page(document.sections[0], sideways=True)
    document.add_heading("Methods", 2)
    for paragraph in methods.split("\n\n"):
        document.add_paragraph(paragraph)
    for table in tables:
        document.add_heading(table.title, 2)
        word.add_table(document, table)
    document.save(str(path))


def _write_workbook(path: Path, tables: Sequence[Table]) -> None:
    """Write a sheet for each table, with every cell as the text shown. The CSV files have the numbers."""
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": _CREATION_DATE})
        bold = book.add_format({"bold": True})
        heading = book.add_format({"bold": True, "bottom": 1})
        for table in tables:
            rows = rows_of_text(table)
            sheet = book.add_worksheet(_tab_name(table.name, book.sheetnames))
            sheet.write_string(0, 0, table.title, bold)
            for i, row in enumerate(rows):
                for j, text in enumerate(row):
                    sheet.write_string(i + 1, j, text, None if i else heading)
            for j, column in enumerate(zip(*rows, strict=True)):
                sheet.set_column(j, j, min(60, 2 + max(map(len, column))))
            sheet.write_string(len(rows) + 2, 0, table.caption)


def _tab_name(name: str, taken: Collection[str]) -> str:
    """Return an unused name for a sheet. Excel allows 31 characters, and keeps "history" for itself."""
    numbered = (f"{name[:27]}_{number}" for number in range(2, len(taken) + 3))
    return next(tab for tab in (name[:31], *numbered) if tab not in taken and tab != "history")
