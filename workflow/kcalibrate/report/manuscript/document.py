"""A manuscript before it is Word or LaTeX. Tables and figures are numbered as the text mentions them."""

import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from kcalibrate.report.exhibits import Plot
from kcalibrate.report.manuscript.references import Reference, reference_list
from kcalibrate.words.markup import Piece, cite_by_name, for_authors, marked, pieces
from kcalibrate.words.table import Table

SIMULATED = (
    "Simulated data. No person was measured: this text shows how the analysis is reported, and says "
    "nothing about a device or a paper."
)
OPENING = for_authors("add your names, the abstract, the introduction and the discussion")
Exhibit = TypeVar("Exhibit", Table, Plot)
Sections = dict[str, list[str]]  # the paragraphs under each heading
_NUMBERED = re.compile(r"((?:Table|Figure) \d+)(?:, continued)?\. (.*)", re.DOTALL)


def labelled_title(title: str, *, simulated: bool) -> str:
    return f"{title} (simulated data)" if simulated else title


def as_paragraphs(*paragraphs: list[str]) -> list[str]:
    """Join each list of sentences into a paragraph, and skip empty sentences and paragraphs."""
    texts = [" ".join(filter(None, sentences)) for sentences in paragraphs]
    return [text for text in texts if text]


def paragraphs_of(*parts: Sections) -> list[str]:
    return [text for sections in parts for paragraphs in sections.values() for text in paragraphs]


def mentioned(texts: list[str], kind: str) -> list[str]:
    return list(dict.fromkeys(p.text for text in texts for p in pieces(text) if p.kind == kind))


def for_a_journal(exhibit: Exhibit, paper: str = "") -> Exhibit:
    """Return an exhibit without its number in the `paper`, which it calls the original study."""
    title, caption = exhibit.title, exhibit.caption
    if paper and (numbered := _NUMBERED.fullmatch(title)):
        title, caption = (
            numbered[2],
            f"{caption} After {numbered[1]} of {cite_by_name(paper)}.".lstrip(),
        )
    return replace(
        exhibit, title=title, caption=re.sub(r"\b([Tt]he) paper\b", r"\1 original study", caption)
    )


@dataclass(frozen=True)
class Manuscript:
    title: str
    simulated: bool
    parts: Mapping[str, Sections]  # under "Methods" and "Results"
    tables: Mapping[str, Table]  # by the key in their marks, in their order
    figures: Mapping[str, Plot]
    supplementary: Container[str]  # the keys of the tables that are numbered S1, S2, ...
    checklist: Table

    def _texts(self) -> Iterator[str]:
        yield from paragraphs_of(*self.parts.values())
        yield from (table.caption for table in (*self.tables.values(), self.checklist))
        yield from (figure.caption for figure in self.figures.values())

    @cached_property
    def cited(self) -> dict[str, Reference]:
        """The reference of each work that the text or a caption cites."""
        marks = [p for text in self._texts() for p in pieces(text) if p.kind in ("cite", "named")]
        return reference_list(work for mark in marks for work in mark.works)

    @property
    def references(self) -> list[Reference]:
        return list({entry.key: entry for entry in self.cited.values()}.values())

    def numbered_tables(self, *, supplementary: bool) -> dict[str, Table]:
        return {
            self.number(Piece("table", key)): table
            for key, table in self.tables.items()
            if (key in self.supplementary) == supplementary
        }

    def number(self, piece: Piece) -> str:
        if piece.kind == "figure":
            return str(list(self.figures).index(piece.text) + 1)
        is_extra = piece.text in self.supplementary
        alike = [key for key in self.tables if (key in self.supplementary) == is_extra]
        number = alike.index(piece.text) + 1
        return f"S{number}" if is_extra else str(number)

    def shown(self, piece: Piece) -> str:
        if piece.kind in ("table", "figure"):
            return f"{piece.kind.title()} {self.number(piece)}"
        if piece.kind == "cite":
            return f"({'; '.join(self.cited[work].label for work in piece.works)})"
        if piece.kind == "named":
            entry = self.cited[piece.text]
            return f"{entry.spoken} ({entry.year})" if entry.year else entry.spoken
        return piece.text

    def plain(self, text: str) -> str:
        return "".join(map(self.shown, pieces(text)))

    def for_the_report(self, text: str) -> str:
        """Return the text with its marks written out, except the places for the authors."""
        shown = (marked(*p) if p.kind == "authors" else self.shown(p) for p in pieces(text))
        return "".join(shown)
