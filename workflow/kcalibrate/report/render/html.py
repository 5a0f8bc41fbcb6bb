"""HTML pages. Whatever is put into a template is escaped."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from kcalibrate.words.markup import pieces, unmarked

_TEMPLATES = Path(__file__).with_name("templates")
_TAGS = {"code": Markup("<code>{}</code>"), "authors": Markup("<mark>{}</mark>")}
_NUMBERS = re.compile(r"(?:[\d.,;:%±−+<()\s]|to|\(fitted\))+")
_SHORT_CELL, _LONG_CELL = 18, 40


def _marks_as_html(text: object) -> Markup:
    return Markup().join(
        _TAGS[piece.kind].format(piece.text) if piece.kind in _TAGS else piece.text
        for piece in pieces(str(text))
    )


def _cell(text: str) -> Markup:
    """Return a cell's HTML: a number breaks only before its interval, and a short name not at all."""
    if _NUMBERS.fullmatch(text) and " (" in text:
        value, _, ends = text.partition(" (")
        return Markup("<td><span>{}</span> <span>({}</span></td>").format(value, ends)
    kind = ' class="long"' if len(text) > _LONG_CELL else ""  # a sentence gets room
    kind = ' class="short"' if " " in text and len(text) <= _SHORT_CELL else kind
    return Markup(f"<td{kind}>{_marks_as_html(text)}</td>")


def write_page(path: str | Path, template: str | Path, **content: Any) -> None:
    """Write a page from a template: the name of one beside this module, or the path of another."""
    template = _TEMPLATES / template
    environment = Environment(
        loader=FileSystemLoader([template.parent, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"marks": _marks_as_html, "unmarked": unmarked, "cell": _cell}
    environment.get_template(template.name).stream(content).dump(str(path), encoding="utf-8")
