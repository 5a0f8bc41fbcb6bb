"""paper.tex and references.bib, and the tables of tables.tex."""

import re
from collections.abc import Iterator

from kcalibrate.report.manuscript.document import OPENING, SIMULATED, Manuscript, labelled_title
from kcalibrate.report.manuscript.references import OTHERS, Reference
from kcalibrate.report.render.grid import ROWS_KEPT_TOGETHER, column_shares, is_wide, rows_of_text
from kcalibrate.report.render.latex_text import font_preamble, latex_text
from kcalibrate.words.markup import Piece, pieces
from kcalibrate.words.table import Table

TABLE_PACKAGES = r"\usepackage{array,booktabs,longtable}"
_SUPPLEMENT = r"\section*{Supplementary material}"


def _piece(piece: Piece, paper: Manuscript | None) -> str:
    if piece.kind == "authors":
        return rf"\authors{{{latex_text(piece.text)}}}"
    if paper and piece.kind in ("table", "figure"):
        return rf"{piece.kind.title()}~\ref{{{piece.kind}:{paper.number(piece)}}}"
    if paper and piece.kind in ("cite", "named"):
        keys = ",".join(paper.cited[work].key for work in piece.works)
        return rf"\cite{'p' if piece.kind == 'cite' else 't*'}{{{keys}}}"
    return latex_text(piece.text)


def _text(text: str, paper: Manuscript | None = None) -> str:
    return "".join(_piece(piece, paper) for piece in pieces(text))


def table_lines(
    table: Table, caption: str, paper: Manuscript | None = None, *, sideways: bool
) -> list[str]:
    """Return the lines of a longtable, with the command `caption` above and the table's caption below."""
    rows, shares = rows_of_text(table), column_shares(table, sideways=sideways)
    columns = r"@{\hspace{4pt}}".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share:.3f}\linewidth-4pt}}"
        for share in shares
    )
    heading, *body = (" & ".join(_text(cell, paper) for cell in row) for row in rows)
    head = [r"\toprule", rf"{heading} \\", r"\midrule"]
    may_break = range(2, len(body) - 2) if len(body) > ROWS_KEPT_TOGETHER else ()
    note = rf"\multicolumn{{{len(shares)}}}{{@{{}}l@{{}}}}{{\makebox[0pt][l]{{\parbox[t]{{\linewidth}}{{"
    return [
        r"{\footnotesize\setlength{\LTcapwidth}{\linewidth}\setlength{\belowbottomsep}{2pt}",
        rf"\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}",
        rf"{caption}\\",
        *(*head, r"\endfirsthead", *head, r"\endhead"),
        *(rf"{row} \\{'' if i in may_break else '*'}" for i, row in enumerate(body)),
        r"\bottomrule",
        rf"{note}{_text(table.caption, paper)}\strut}}}}}}",
        r"\end{longtable}}",
        "",
    ]


def _tables(paper: Manuscript, *, supplementary: bool) -> Iterator[str]:
    """Yield the main or the supplementary tables, with any heading on the page of the first."""
    is_sideways = False
    heading = _SUPPLEMENT if supplementary else ""
    for number, table in paper.numbered_tables(supplementary=supplementary).items():
        if is_wide(table) != is_sideways:
            is_sideways = not is_sideways
            yield r"\begin{landscape}" if is_sideways else r"\end{landscape}"
        title = labelled_title(table.title, simulated=paper.simulated)
        caption = rf"\caption{{{_text(title, paper)}.}}\label{{table:{number}}}"
        yield from (heading, *table_lines(table, caption, paper, sideways=is_sideways))
        heading = ""
    yield from (r"\end{landscape}" if is_sideways else r"\clearpage", heading)


def _figures(paper: Manuscript) -> Iterator[str]:
    for number, plot in enumerate(paper.figures.values(), start=1):
        title = labelled_title(plot.title, simulated=paper.simulated)
        yield r"\begin{figure}[!htp]"
        yield rf"\fitted{{{plot.name}.pdf}}"
        yield rf"\caption{{{_text(f'{title}. {plot.caption}', paper)}}}\label{{figure:{number}}}"
        yield r"\end{figure}"
        yield ""


def _references(paper: Manuscript) -> Iterator[str]:
    yield r"% To take a journal's style, put \bibliographystyle{...}\bibliography{references} for this list."
    yield r"\begin{thebibliography}{99}\raggedright"
    for entry in paper.references:
        label = rf"{{{latex_text(entry.names)}}}({entry.year or 'n.d.'})"
        label += rf"{{{latex_text(entry.spoken)}}}"
        yield rf"\bibitem[{label}]{{{entry.key}}} {_text(entry.entry())}"
    yield r"\end{thebibliography}"


def paper_tex(paper: Manuscript) -> str:
    body = [
        rf"{{\noindent\Large {latex_text(paper.title)}\par}}\bigskip",
        r"\linespread{1.3}\selectfont",
    ]
    if paper.simulated:
        body += [rf"\noindent\textbf{{{SIMULATED}}}", ""]
    body += [rf"\noindent{_text(OPENING)}", ""]
    for heading, sections in paper.parts.items():
        body.append(rf"\section*{{{heading}}}")
        for subheading, paragraphs in sections.items():
            body.append(rf"\subsection*{{{latex_text(subheading)}}}")
            body += [f"{_text(text, paper)}\n" for text in paragraphs]
    body += [r"\linespread{1}\selectfont", *_references(paper), r"\clearpage", ""]
    body += [*_tables(paper, supplementary=False), "", *_figures(paper), r"\clearpage"]
    body.append(r"\setcounter{table}{0}\renewcommand{\thetable}{S\arabic{table}}")
    body += _tables(paper, supplementary=True)
    caption = rf"\caption*{{\textbf{{{latex_text(paper.checklist.title)}}}}}"
    body += table_lines(paper.checklist, caption, paper, sideways=False)
    footer = "Simulated data -- " if paper.simulated else ""
    preamble = [
        "% Run pdflatex twice, in this folder.",
        r"% It prints a letter that it lacks as [U+...]. For those, use xelatex and \setmainfont.",
        r"\documentclass[11pt,a4paper]{article}",
        *font_preamble("".join(body)),
        r"\usepackage[margin=20mm]{geometry}",
        TABLE_PACKAGES,
        r"\usepackage{graphicx,pdflscape,color}",
        r"\usepackage[font=small,labelfont=bf,labelsep=period,singlelinecheck=false]{caption}",
        r"\usepackage[round]{natbib}\setcitestyle{aysep={}}",
        r"\graphicspath{{../figures/}}\emergencystretch=3em",
        r"\newcommand{\authors}[1]{{\color[rgb]{0.75,0.25,0}\bfseries #1}}",
        r"\newsavebox{\drawn}\newcommand{\fitted}[1]{\sbox{\drawn}{\includegraphics{#1}}%",
        r"  \includegraphics[width=\ifdim\wd\drawn>\linewidth\linewidth\else\wd\drawn\fi,"
        r"height=0.82\textheight,keepaspectratio]{#1}}",
        rf"\makeatletter\def\@oddfoot{{\hfil {footer}\thepage\hfil}}\makeatother",
    ]
    return "\n".join([*preamble, r"\begin{document}", *body, r"\end{document}", ""])


def bibtex(references: list[Reference]) -> str:
    return "\n".join(map(_bibtex_entry, references))


def _bibtex_entry(entry: Reference) -> str:
    """Return a BibTeX entry. Double braces keep a title's capitals, and a name in one piece."""
    kind, fields = "misc", {"author": f"{{{latex_text(entry.names)}}}", "year": entry.year}
    if entry.as_given:
        fields["note"] = latex_text(entry.as_given)
    else:
        kind, fields["author"] = "article", " and ".join(map(_bibtex_name, entry.authors))
        fields |= {"title": f"{{{latex_text(entry.title)}}}", "journal": latex_text(entry.journal)}
        fields |= {
            "volume": entry.volume,
            "pages": entry.pages.replace("-", "--"),
            "doi": entry.doi,
        }
    lines = [f"  {name} = {{{value}}}," for name, value in fields.items() if value]
    return "\n".join([f"@{kind}{{{entry.key},", *lines, "}", ""])


def _bibtex_name(name: str) -> str:
    surname, _, initials = name.rpartition(" ")
    given = " ".join(f"{letter}." for letter in re.findall(r"\w", initials))
    return name if name == OTHERS else f"{{{latex_text(surname)}}}, {given}"
