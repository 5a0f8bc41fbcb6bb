"""Comparing, ordering and filing the names that users give."""

import re
import unicodedata
from collections.abc import Collection, Iterable


def tidy(text: str) -> str:
    """Return text without invisible characters or stray spaces, in one Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", text))
    return " ".join(text.split())


def key(name: str) -> str:
    """Return what spellings of a name share: `Mass (kg)` and `mass_kg` have the same key."""
    return re.sub(r"[^\w%]+", "_", tidy(name).casefold()).strip("_")


def file_stem(name: str) -> str:
    """Reduce a name to characters that are safe in a file name on any system."""
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:60] or "unnamed"


def natural_order(name: str) -> tuple[list[str | int], str]:
    """Return a sort key that puts P2 before P10."""
    parts = re.split(r"([0-9]+)", name)
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def matches(name: str, patterns: Iterable[str]) -> bool:
    """Whether a pattern fits the whole name, in any letter case, and none that starts with `!`.

    Otherwise only `*` is special.
    """
    fitting = [pattern for pattern in patterns if _fits(name, pattern.removeprefix("!"))]
    return bool(fitting) and not any(pattern.startswith("!") for pattern in fitting)


def _fits(name: str, pattern: str) -> bool:
    return bool(re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), name, re.IGNORECASE))


def unique_stems(names: Iterable[str], avoid: Collection[str] = ()) -> dict[str, str]:
    """Return a different file stem for each name."""
    stems: dict[str, str] = {}
    for name in names:
        stem = file_stem(name)
        while stem in stems.values() or stem in avoid:
            stem += "_"
        stems[name] = stem
    return stems


def category_label(cell: object) -> str:
    """Return a cell as the label of a category.

    A measure, such as a speed, keeps six digits. A date or a serial number keeps all of its own.
    """
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:g}" if abs(cell) < 1000 else f"{cell:.15g}"
