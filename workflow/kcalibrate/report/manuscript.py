"""The report's tables as Word, LaTeX and xlsx, in the layout in which the report shows them."""

import re
from collections.abc import Collection, Sequence
from datetime import datetime
from pathlib import Path

from kcalibrate.report.exhibits import Table

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\xad\ufffe\uffff]")
_MADE = datetime(2000, 1, 1)  # a real date would make the same results differ
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"},
    **{"[": "{[}", "]": "{]}", "*": "{*}", "\xa0": "~", "–": "--", "−": "$-$", "×": r"$\times$"},
    **{"±": r"$\pm$", "≥": r"$\geq$", "≤": r"$\leq$", "·": r"$\cdot$", "√": r"$\surd$"},
    **{"²": r"\textsuperscript{2}", "₂": r"\textsubscript{2}", "†": r"\dag{}", "‡": r"\ddag{}"},
    **{"“": "``", "”": "''"},
}


def write_manuscript(
    folder: Path, tables: Sequence[Table], methods: str, *, simulated: bool
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    sheets = [_sheet(table, simulated) for table in tables if len(table.shown)]
    (folder / "methods.txt").write_text(f"{methods}\n", encoding="utf-8")
    (folder / "tables.tex").write_text(_latex(sheets), encoding="utf-8")
    _word(folder / "tables.docx", sheets, _clean(methods))
    _workbook(folder / "tables.xlsx", sheets)


Sheet = tuple[str, str, list[list[str]], str]  # name, title, rows with their heading, caption


def _sheet(table: Table, simulated: bool) -> Sheet:
    title = f"{table.title} (simulated data)" if simulated else table.title
    rows = [list(map(_clean, row)) for row in [table.shown.columns, *table.shown.to_numpy()]]
    return table.name, _clean(title), rows, _clean(table.caption)


def _clean(text: object) -> str:
    return _CONTROL.sub("", str(text))


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _latex(sheets: Sequence[Sheet]) -> str:
    """A whole document, from which a table can be cut out."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage[landscape,margin=15mm]{geometry}",
        r"\usepackage{array,booktabs,longtable}",
        r"\begin{document}\footnotesize",
    ]
    for _, title, (heading, *rows), caption in sheets:
        sizes = [min(40, max(8, *(len(row[i]) for row in rows))) for i in range(len(heading))]
        widths = [rf"\dimexpr{size / max(sum(sizes), 150):.3f}\linewidth-4pt" for size in sizes]
        columns = "@{\\hspace{4pt}}".join(
            rf">{{\raggedright\arraybackslash}}p{{{width}}}" for width in widths
        )
        lines += [
            "",
            rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}",
            rf"\caption*{{{latex_text(title)}}}\\",
        ]
        lines += [r"\toprule", " & ".join(map(latex_text, heading)) + r" \\", r"\midrule\endhead"]
        lines += [" & ".join(map(latex_text, row)) + r" \\" for row in rows]
        lines += [r"\bottomrule", r"\end{longtable}", rf"\noindent {latex_text(caption)}"]
    return "\n".join([*lines, "", r"\mbox{}\end{document}", ""])


def _word(path: Path, sheets: Sequence[Sheet], methods: str) -> None:
    import docx
    from docx.enum.section import WD_ORIENT
    from docx.shared import Cm, Pt

    document = docx.Document()
    document.core_properties.author, document.core_properties.comments = "kcalibrate", ""
    page = document.sections[0]
    page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Cm(29.7), Cm(21)
    page.left_margin = page.right_margin = Cm(1.5)
    document.styles["Normal"].font.size = Pt(9)
    document.add_heading("Methods", 2)
    document.add_paragraph(methods)
    for _, title, rows, caption in sheets:
        document.add_heading(title, 2)
        table = document.add_table(len(rows), len(rows[0]), "Light Shading")
        for cells, row in zip((row.cells for row in table.rows), rows, strict=True):
            for cell, text in zip(cells, row, strict=True):
                cell.paragraphs[0].add_run(text)
        document.add_paragraph(caption)
    document.save(str(path))


def _workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """Every cell is text, as shown. The numbers themselves are in the CSV files."""
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": _MADE})
        bold = book.add_format({"bold": True})
        heading = book.add_format({"bold": True, "bottom": 1})
        for name, title, rows, caption in sheets:
            sheet = book.add_worksheet(_tab_name(name, book.sheetnames))
            sheet.write_string(0, 0, title, bold)
            for i, row in enumerate(rows):
                for j, text in enumerate(row):
                    sheet.write_string(i + 1, j, text, None if i else heading)
            for j, column in enumerate(zip(*rows, strict=True)):
                sheet.set_column(j, j, min(60, 2 + max(map(len, column))))
            sheet.write_string(len(rows) + 2, 0, caption)


def _tab_name(name: str, taken: Collection[str]) -> str:
    """Excel allows 31 characters, and keeps "history" for itself."""
    numbered = (f"{name[:27]}_{number}" for number in range(2, len(taken) + 3))
    return next(tab for tab in (name[:31], *numbered) if tab not in taken and tab != "history")
