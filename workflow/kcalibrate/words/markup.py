"""Marks within a text, which each kind of document shows in its own way.

They are characters from Unicode's private area, so nothing that users type is taken for one.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast, get_args

# A paragraph that begins with "heading" is one, and one that begins with "item" is in a list.
Kind = Literal["text", "code", "authors", "cite", "named", "table", "figure", "heading", "item"]
# Each turns its style on, and the next one turns it off.
STYLES = ITALIC, BOLD, LOWERED, RAISED = "\ue003", "\ue004", "\ue005", "\ue006"
_MARKED = re.compile(
    f"\ue000({'|'.join(get_args(Kind))}):([^\ue000\ue001]*)\ue001|([{''.join(STYLES)}])"
)
FURTHER = "Further"  # begins the heading of a blank that a lab's own paper adds
_BETWEEN = "\ue002"


class Piece(NamedTuple):
    kind: Kind
    text: str
    heading: str = ""  # of a place for the authors: that of its answer in their file
    styles: frozenset[str] = frozenset()

    @property
    def works(self) -> list[str]:
        return self.text.split(_BETWEEN)


def marked(kind: Kind, text: str) -> str:
    return f"\ue000{kind}:{text}\ue001"


def styled(text: str, style: str) -> str:
    return f"{style}{text}{style}"


def as_typed_text(text: str) -> str:
    """Return a user's text without the characters that would be taken for marks."""
    return re.sub("[\ue000-\ue01f]", "", text)


def for_authors(what: str, heading: str = "") -> str:
    """Return the mark of a place where the authors must add what the data cannot tell.

    They answer under `heading` in their file. Without one, the request itself makes the heading.
    """
    return marked("authors", f"[Authors: {what}]{_BETWEEN}{heading or f'{FURTHER}: {what}'}")


def request_of(piece: Piece) -> str:
    """Return what a place for the authors asks of them."""
    return piece.text.removeprefix("[Authors: ").removesuffix("]")


def cite(*works: str) -> str:
    """Return the mark that cites works in parentheses: keys of references.yaml, or text."""
    return marked("cite", _BETWEEN.join(works))


def cite_by_name(work: str) -> str:
    """Return the mark of a citation that is part of the sentence, which names the authors."""
    return marked("named", work)


def pieces(text: str) -> Iterator[Piece]:
    start, styles = 0, frozenset[str]()
    for mark in _MARKED.finditer(text):
        yield Piece("text", text[start : mark.start()], styles=styles)
        if mark[3]:
            styles ^= {mark[3]}
        elif mark[1] == "authors":
            shown, _, heading = mark[2].partition(_BETWEEN)
            yield Piece("authors", shown, heading, styles)
        else:
            yield Piece(cast(Kind, mark[1]), mark[2], styles=styles)
        start = mark.end()
    yield Piece("text", text[start:], styles=styles)


def split_at(text: str, *kinds: Kind) -> Iterator[str | Piece]:
    """Yield the marks of these kinds as pieces, and the text around them with its other marks."""
    start = 0
    for mark in _MARKED.finditer(text):
        if mark[1] in kinds:
            yield text[start : mark.start()]
            yield next(piece for piece in pieces(mark[0]) if piece.kind != "text")
            start = mark.end()
    yield text[start:]


def role_of(paragraph: str) -> Kind:
    """Return "heading" or "item" for a paragraph that is one, and otherwise "text"."""
    mark = _MARKED.match(paragraph)
    return cast(Kind, mark[1]) if mark and mark[1] in ("heading", "item") else "text"


def unmarked(text: str) -> str:
    return "".join(piece.text for piece in pieces(text)) if _MARKED.search(text) else text
