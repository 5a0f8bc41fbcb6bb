"""Marks within a text, which each kind of document shows in its own way.

They are characters from Unicode's private area, so nothing that users type is taken for one.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast, get_args

Kind = Literal["text", "code", "authors", "cite", "named", "table", "figure"]
_MARKED = re.compile(f"\ue000({'|'.join(get_args(Kind))}):([^\ue000\ue001]*)\ue001")
_BETWEEN_WORKS = "\ue002"


class Piece(NamedTuple):
    kind: Kind
    text: str

    @property
    def works(self) -> list[str]:
        return self.text.split(_BETWEEN_WORKS)


def marked(kind: Kind, text: str) -> str:
    return f"\ue000{kind}:{text}\ue001"


def for_authors(what: str) -> str:
    """Return the mark of a place where the authors must add what the data cannot tell."""
    return marked("authors", f"[Authors: {what}]")


def cite(*works: str) -> str:
    """Return the mark that cites works in parentheses: keys of references.yaml, or text."""
    return marked("cite", _BETWEEN_WORKS.join(works))


def cite_by_name(work: str) -> str:
    """Return the mark of a citation that is part of the sentence, with only the year in parentheses."""
    return marked("named", work)


def pieces(text: str) -> Iterator[Piece]:
    start = 0
    for mark in _MARKED.finditer(text):
        yield Piece("text", text[start : mark.start()])
        yield Piece(cast(Kind, mark[1]), mark[2])
        start = mark.end()
    yield Piece("text", text[start:])


def unmarked(text: str) -> str:
    return "".join(piece.text for piece in pieces(text))
