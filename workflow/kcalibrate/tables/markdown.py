"""A table that was pasted from a chat or a notebook, with its Markdown."""

import re
from collections.abc import Iterable, Iterator

from kcalibrate.tables.pages import Row

_FENCE = re.compile(r"(`{3,}|~{3,})[\w {}.-]*")
_RULE = re.compile(r":?-{2,}:?|:-:?|-:")


def without_markdown(rows: Iterable[Row], header_line: int) -> Iterator[Row]:
    """Yield the rows but for fences, the prose after a closing fence, and the rule under a header."""
    fences = 0
    for line, cells in rows:
        filled = [cell for cell in cells if cell]
        if len(filled) == 1 and _FENCE.fullmatch(cells[0]):
            fences += 1
            continue
        is_rule = line == header_line + 1 and len(filled) > 1 and all(map(_RULE.fullmatch, filled))
        is_outside = fences and fences % 2 == 0
        is_prose = is_outside and not any(re.match(r"[-+\d]", cell) for cell in filled[1:])
        if not is_rule and not is_prose:
            yield line, cells
