"""A table as rows of text, and the widths of its columns."""

import re

from kcalibrate.words.markup import unmarked
from kcalibrate.words.table import Table

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\xad\ufffe\uffff]")
_LONGEST_CELL, _LONGEST_WORD, _GAP = 60, 24, 2  # letters
# What fits across A4 at 9 points.
_UPRIGHT_LETTERS, _SIDEWAYS_LETTERS = 108, 164
ROWS_KEPT_TOGETHER = 26


def printable(text: object) -> str:
    """Return the text without control characters, which XML refuses."""
    return _CONTROL.sub("", str(text))


def rows_of_text(table: Table) -> list[list[str]]:
    """Return a table's shown cells as rows of text, the heading first."""
    return [list(map(printable, row)) for row in [table.shown.columns, *table.shown.to_numpy()]]


def _width(text: str) -> int:
    """Return a text's width in average letters, of which a capital takes about one and a half."""
    return len(text) + sum(map(str.isupper, text)) // 2


def column_shares(table: Table, *, sideways: bool) -> list[float]:
    """Return each column's share of the width of a page.

    Cells stay on one line while there is room, and headings wrap. Then the widest columns give way.
    """
    rows = [list(map(unmarked, row)) for row in rows_of_text(table)]
    room = _SIDEWAYS_LETTERS if sideways else _UPRIGHT_LETTERS
    least, wanted, ample = [], [], []
    for heading, *cells in zip(*rows, strict=True):
        word = max((_width(w) for text in (heading, *cells) for w in text.split()), default=1)
        least.append(min(word, _LONGEST_WORD) + _GAP)
        cell = min(max(map(_width, cells), default=0), _LONGEST_CELL)
        wanted.append(max(least[-1], cell + _GAP, len(heading) // 3 + _GAP))
        ample.append(max(wanted[-1], min(_width(heading), _LONGEST_WORD) + _GAP))
    if sum(ample) <= room:
        return [width / room for width in ample]
    for widest in range(_LONGEST_CELL + _GAP, 0, -1):
        widths = [max(low, min(high, widest)) for low, high in zip(least, wanted, strict=True)]
        if sum(widths) <= room:
            break
    return [width / sum(widths) for width in widths]


def is_wide(table: Table) -> bool:
    """Tell whether a table needs a page on its side."""
    cells = [
        min(max(map(len, column), default=0), _LONGEST_CELL)
        for column in zip(*rows_of_text(table)[1:], strict=True)
    ]
    return sum(max(width, 7) + _GAP for width in cells) > _UPRIGHT_LETTERS
