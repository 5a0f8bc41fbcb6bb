"""A path with placeholders and stars, and the ways in which a file's path can be read by it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

ANY_FOLDERS = "**"
WITHIN_A_WORD = 100  # the cost of dividing a name between two letters or two digits
WILDCARD = re.compile(r"(\{\w+\}|\*+)")


class Reading(NamedTuple):
    values: tuple[tuple[str, str], ...]  # each placeholder, and its text
    cost: int  # how odd the places are at which a name is divided


def segments_of(pattern: str) -> list[str]:
    """Return a pattern's folders and its file. A `**` within a name also stands for any folders."""
    segments = []
    for segment in composed(pattern).replace("\\", "/").split("/"):
        if segment.startswith(ANY_FOLDERS) and segment.strip("*"):
            segments.append(ANY_FOLDERS)
        segments.append(segment)
    return [*segments, "*"] if segments[-1] == ANY_FOLDERS else segments


def composed(name: str) -> str:
    """Return a name with ü as one character, which macOS stores as two."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def fits(segment: str, name: str) -> bool:
    """Whether a name fits a segment of a pattern, in any letter case and however it is divided."""
    in_stars = re.sub(r"\{\w+\}", "?*", re.sub(r"([?\[])", r"[\1]", segment.lower()))
    return fnmatchcase(composed(name).lower(), in_stars)


def readings(parts: Iterable[tuple[str, str]]) -> list[Reading]:
    """Return the ways to read each segment's name, in which a placeholder has one text throughout."""
    ways = [Reading((), 0)]
    for segment, name in parts:
        ways = list(_joined(ways, _readings(tuple(filter(None, WILDCARD.split(segment))), name)))
    return ways


def _joined(earlier: Sequence[Reading], later: Sequence[Reading]) -> Iterator[Reading]:
    for first in earlier:
        texts = dict(first.values)
        for second in later:
            if all(texts.get(name, text).lower() == text.lower() for name, text in second.values):
                yield Reading(
                    tuple((dict(second.values) | texts).items()), first.cost + second.cost
                )


def _readings(tokens: tuple[str, ...], name: str) -> list[Reading]:
    name = composed(name)

    @cache
    def from_here(index: int, at: int) -> list[Reading]:
        if index == len(tokens):
            return [Reading((), 0)] if at == len(name) else []
        token = tokens[index]
        if not WILDCARD.fullmatch(token):
            is_next = name[at : at + len(token)].lower() == token.lower()
            return from_here(index + 1, at + len(token)) if is_next else []
        costs: dict[tuple[tuple[str, str], ...], int] = {}
        for end, way in _ways_to_end(tokens[index : index + 2], name, at):
            for values, cost in _joined([way], from_here(index + 1, end)):
                costs[values] = min(cost, costs.get(values, cost))
        return [Reading(*way) for way in costs.items()]

    return from_here(0, 0)


def _ways_to_end(tokens: Sequence[str], name: str, at: int) -> Iterator[tuple[int, Reading]]:
    """Yield where a wildcard that begins `at` may end. `tokens` are it and the next. * cuts no word."""
    following = tokens[1] if len(tokens) > 1 else ""
    meets_wildcard = bool(WILDCARD.fullmatch(following))
    for end in range(at, len(name) + 1):
        text_after = name[end : end + len(following)] if following else name[end:]
        if not meets_wildcard and text_after.lower() != following.lower():
            continue
        cost = _cost_of_cut(name, end) if meets_wildcard else 0
        if cost == WITHIN_A_WORD and "*" in tokens[0] + following:
            continue
        if tokens[0][0] == "*":
            yield end, Reading((), cost + (end == at))
        elif text := name[at:end].strip():
            has_loose_end = not (text[0].isalnum() and text[-1].isalnum())
            yield end, Reading(((tokens[0][1:-1], text),), cost + 3 * has_loose_end)


def _cost_of_cut(name: str, at: int) -> int:
    pair = name[at - 1 : at + 1] if 0 < at < len(name) else ""
    if not pair.isalnum():
        return 0
    if pair[1].isdigit():
        return WITHIN_A_WORD if pair[0].isdigit() else 2
    return 1 if pair[0].isdigit() or (pair[0].islower() and pair[1].isupper()) else WITHIN_A_WORD
