"""paper.docx, and the tables of tables.docx."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Inches, Length, Pt, RGBColor
from docx.text.paragraph import Paragraph

from kcalibrate.report.drawn import Picture
from kcalibrate.report.manuscript.document import SIMULATED, Manuscript, labelled_title
from kcalibrate.report.render.grid import (
    ROWS_KEPT_TOGETHER,
    column_shares,
    is_wide,
    printable,
    rows_of_text,
)
from kcalibrate.words.markup import BOLD, ITALIC, LOWERED, RAISED, pieces, role_of, unmarked
from kcalibrate.words.table import Table

_FONT = "Times New Roman"
_A4_CM, _MARGIN_CM = (21, 29.7), 2
_TALLEST_FIGURE_IN = 8.2
_FONT_PROPERTIES = {ITALIC: "italic", BOLD: "bold", LOWERED: "subscript", RAISED: "superscript"}


def new_document(*, simulated: bool) -> Document:
    document = docx.Document()
    document.core_properties.author, document.core_properties.comments = "kcalibrate", ""
    sizes = {"Normal": 11, "Title": 16, "Heading 1": 13, "Heading 2": 11, "Caption": 10}
    for name, size in sizes.items():
        font = document.styles[name].font
        for themed in document.styles[name].element.xpath(".//w:rFonts | .//w:pBdr"):
            themed.getparent().remove(themed)
        font.name, font.size, font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
    document.styles["Caption"].font.bold = False
    document.styles["Normal"].paragraph_format.widow_control = True
    for name, (size, after) in {
        "Body Text": (11, 6),
        "Table Text": (9, 1),
        "Table Note": (9, 18),
    }.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = document.styles[name]
        style.base_style, style.font.size = document.styles["Normal"], Pt(size)
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(2), Pt(after)
        style.paragraph_format.line_spacing = 1.5 if name == "Body Text" else 1
    set_up_page(document.sections[0], sideways=False)
    footer = document.sections[0].footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer.add_run("Simulated data – " if simulated else "")
    _add_field(footer, "PAGE", "1")
    return document


def set_up_page(page: Any, *, sideways: bool) -> None:
    page.orientation = WD_ORIENT.LANDSCAPE if sideways else WD_ORIENT.PORTRAIT
    page.page_width, page.page_height = map(Cm, _A4_CM[::-1] if sideways else _A4_CM)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(_MARGIN_CM)


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(v) for name, v in attributes.items()})
    element.extend(children)
    return element


def _styled(document: Document, style: str) -> Paragraph:
    """Add an empty paragraph. Setting `paragraph.style` would search all styles each time."""
    paragraph = document.add_paragraph()
    paragraph_xml = document.element.body.findall(qn("w:p"))[-1]
    paragraph_xml.append(_element("pPr", _element("pStyle", val=document.styles[style].style_id)))
    return paragraph


def add_heading(document: Document, text: str, level: int) -> None:
    _styled(document, f"Heading {level}").add_run(text)


def _add_field(paragraph: Paragraph, instruction: str, text: str, *, bold: bool = False) -> None:
    """Add a field: a text that Word brings up to date by the `instruction`."""
    run, field = paragraph.add_run(text), _element("fldSimple", instr=instruction)
    run.bold = bold or None
    run.element.addprevious(field)
    field.append(run.element)


def _add_text(paragraph: Paragraph, text: str, paper: Manuscript | None = None) -> Paragraph:
    for piece in pieces(printable(paper.with_citations(text) if paper else text)):
        if paper and piece.kind in ("table", "figure"):
            _add_field(
                paragraph,
                rf"REF {piece.kind}{paper.number(piece)} \h \* MERGEFORMAT",
                paper.shown(piece),
            )
        elif piece.text:
            run = paragraph.add_run(
                f"{piece.text.strip()}\t" if piece.kind == "item" else piece.text
            )
            for style in sorted(piece.styles):
                setattr(run.font, _FONT_PROPERTIES[style], True)
            if piece.kind == "authors":
                run.font.highlight_color = WD_COLOR_INDEX.YELLOW
    return paragraph


def _add_paragraph(document: Document, text: str, paper: Manuscript) -> None:
    role = role_of(text)
    paragraph = _styled(document, "Heading 2" if role == "heading" else "Body Text")
    if role == "item":
        _hang(paragraph)
    _add_text(paragraph, text, paper)


def _hang(paragraph: Paragraph) -> None:
    spacing = paragraph.paragraph_format
    spacing.left_indent, spacing.first_line_indent, spacing.space_after = Cm(1), Cm(-1), Pt(3)


def _number_lines(document: Document) -> None:
    """Number the lines of the first section, which holds the text, without a new start on each page."""
    margins = next(document.element.body.iter(qn("w:pgMar")))
    margins.addnext(_element("lnNumType", countBy=1, restart="continuous"))


def add_table(document: Document, table: Table, paper: Manuscript | None = None) -> None:
    """Add a table with a journal's three rules, a heading that repeats on each page, and a caption below."""
    rows, page = rows_of_text(table), document.sections[-1]
    is_sideways = page.orientation == WD_ORIENT.LANDSCAPE
    room_cm = (max(_A4_CM) if is_sideways else min(_A4_CM)) - 2 * _MARGIN_CM
    widths = [Cm(share * room_cm) for share in column_shares(table, sideways=is_sideways)]
    grid = document.add_table(len(rows), len(widths))
    grid.autofit = False
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    # python-docx has no interface for borders, margins or the properties of rows.
    table_xml = document.element.body.findall(qn("w:tbl"))[-1]
    layout = table_xml.find(qn("w:tblPr")).find(qn("w:tblLayout"))
    layout.addprevious(_rules("tblBorders", "top", "bottom"))
    margins = (_element(side, w=50, type="dxa") for side in ("left", "right"))
    layout.addnext(_element("tblCellMar", *margins))
    style_id = document.styles["Table Text"].style_id
    patterns: dict[tuple[bool, ...], Any] = {}  # a cell is copied ten times faster than it is built
    rows_xml = table_xml.findall(qn("w:tr"))
    for number, (row_xml, texts) in enumerate(zip(rows_xml, rows, strict=True)):
        is_heading = number == 0
        properties = ["cantSplit", "tblHeader"] if is_heading else ["cantSplit"]
        row_xml.insert(0, _element("trPr", *map(_element, properties)))
        is_kept = len(rows) <= ROWS_KEPT_TOGETHER or number in (0, 1, len(rows) - 2, len(rows) - 1)
        cells_xml = row_xml.findall(qn("w:tc"))
        for at, (cell_xml, text, width) in enumerate(zip(cells_xml, texts, widths, strict=True)):
            kind = (is_heading, is_kept, bool(text))
            if _is_plain(text) and kind in patterns:
                row_xml.replace(cell_xml, _like(patterns[kind], text, width))
                continue
            cell = grid.rows[number].cells[at]
            cell.width = width
            # Setting `paragraph.style` would search all styles for each cell.
            cell_xml.find(qn("w:p")).append(_element("pPr", _element("pStyle", val=style_id)))
            paragraph = _add_text(cell.paragraphs[0], text, paper)
            if is_kept:
                paragraph.paragraph_format.keep_with_next = True
            if is_heading:
                cell_xml.find(qn("w:tcPr")).append(_rules("tcBorders", "bottom"))
                for run in paragraph.runs:
                    run.bold = True
            if _is_plain(text):
                patterns[kind] = cell_xml
    _add_text(_styled(document, "Table Note"), table.caption, paper)


def _is_plain(text: str) -> bool:
    """Tell whether a text has no outer spaces, and no marks, tabs or line breaks (none is printable)."""
    return text.isprintable() and text == text.strip()


def _like(cell_xml: Any, text: str, width: Length) -> Any:
    """Return a copy of a plain cell, with this text and width."""
    copy = deepcopy(cell_xml)
    next(copy.iter(qn("w:tcW"))).set(qn("w:w"), str(width.twips))
    if text:
        next(copy.iter(qn("w:t"))).text = text
    return copy


def _rules(tag: str, *sides: str) -> Any:
    lines = (_element(side, val="single", sz=6, space=0, color="000000") for side in sides)
    return _element(tag, *lines)


def _add_caption(
    document: Document, kind: str, number: str, title: str, paper: Manuscript
) -> Paragraph:
    """Add a caption, whose number is a bookmarked field so that Word can renumber it and its mentions."""
    paragraph = _styled(document, "Caption")
    mark, prefix = len(document.paragraphs), number.rstrip("0123456789")
    start = paragraph.add_run(f"{kind.title()} {prefix}")
    counter = rf"SEQ {kind.title()}{prefix} \* ARABIC"
    _add_field(paragraph, counter, number.removeprefix(prefix), bold=True)
    stop = paragraph.add_run(". ")
    start.bold = stop.bold = True
    start.element.addprevious(_element("bookmarkStart", id=mark, name=f"{kind}{number}"))
    stop.element.addprevious(_element("bookmarkEnd", id=mark))
    return _add_text(paragraph, f"{labelled_title(title, simulated=paper.simulated)}.", paper)


def _start_page_if_needed(document: Document, *, sideways: bool, is_first: bool) -> None:
    if is_first or sideways != (document.sections[-1].orientation == WD_ORIENT.LANDSCAPE):
        set_up_page(document.add_section(), sideways=sideways)


def write_paper(
    path: Path, paper: Manuscript, figures: Path, pictures: Mapping[str, Picture]
) -> None:
    document = new_document(simulated=paper.simulated)
    title, *opening = paper.opening
    document.core_properties.title = printable(paper.plain(title))[:255]
    _add_text(_styled(document, "Title"), title, paper)
    if paper.simulated:
        document.add_paragraph().add_run(SIMULATED).bold = True
    for text in opening:
        _add_paragraph(document, text, paper)
    for heading, sections in paper.parts.items():
        add_heading(document, heading, 1)
        for subheading, paragraphs in sections.items():
            if subheading:
                add_heading(document, printable(subheading), 2)
            for text in paragraphs:
                _add_paragraph(document, text, paper)
    add_heading(document, "References", 1)
    for entry in paper.references:
        _hang(_add_text(document.add_paragraph(), entry))
    _add_tables(document, paper, supplementary=False)
    for number, plot in enumerate(paper.figures.values(), start=1):
        _start_page_if_needed(document, sideways=False, is_first=number == 1)
        _add_picture(
            document, figures / f"{plot.name}.png", pictures[plot.name], unmarked(plot.title)
        )
        caption = _add_text(
            _add_caption(document, "figure", str(number), plot.title, paper),
            f" {plot.caption}",
            paper,
        )
        caption.paragraph_format.space_after = Pt(18)
    _add_tables(document, paper, supplementary=True)
    _start_page_if_needed(document, sideways=False, is_first=True)
    add_heading(document, paper.checklist.title, 1)
    add_table(document, paper.checklist, paper)
    _number_lines(document)
    document.save(str(path))


def _add_tables(document: Document, paper: Manuscript, *, supplementary: bool) -> None:
    tables = paper.numbered_tables(supplementary=supplementary)
    for place, (number, table) in enumerate(tables.items()):
        _start_page_if_needed(document, sideways=is_wide(table), is_first=place == 0)
        if supplementary and place == 0:
            add_heading(document, "Supplementary material", 1)
        caption = _add_caption(document, "table", number, table.title, paper)
        caption.paragraph_format.keep_with_next = True
        add_table(document, table, paper)


def _add_picture(document: Document, png: Path, picture: Picture, description: str) -> None:
    width_in, height_in = picture.width_in, picture.height_in
    room_in = (_A4_CM[0] - 2 * _MARGIN_CM) / 2.54
    scale = min(1, room_in / width_in, _TALLEST_FIGURE_IN / height_in)
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = True
    run = paragraph.add_run()
    run.add_picture(str(png), width=Inches(scale * width_in))
    next(run.element.iter(qn("wp:docPr"))).set("descr", printable(description))
