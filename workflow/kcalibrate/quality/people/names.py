"""Names that nearly match, and so part what belongs together."""

import difflib
import itertools
import re
from collections.abc import Iterator

import pandas as pd

from kcalibrate.record.flags import Flag

_MOST_NAMES = 200  # a column with more different names is free text


def near_names(table: pd.DataFrame, column: str) -> Iterator[Flag]:
    """Flag the rarer of two names in a column that nearly match, where nobody has both."""
    used = table[["participant", column]].dropna().drop_duplicates()
    people = used[used[column] != ""].groupby(column)["participant"].agg(set)
    if len(people) > _MOST_NAMES:
        return
    by_use = sorted(people.index, key=lambda name: (len(people[name]), name))
    for rare, common in itertools.combinations(by_use, 2):
        if people[rare] & people[common]:
            continue
        is_rare = 2 * len(people[rare]) <= len(people[common])
        if _normalised(rare) == _normalised(common) or (is_rare and _is_a_slip_for(rare, common)):
            text = f"The {column} '{rare}' is nearly '{common}', and is counted apart from it."
            activity = rare if column == "activity" else ""
            for person in sorted(people[rare]):
                mend = (column, common) if column == "activity" else None
                yield Flag("names", text, activity=activity, mend=mend).of(person)


def near_participants(names: list[str]) -> Iterator[Flag]:
    """Flag participants whose names nearly match, as P01, P1, P 01 and PO1 do."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(_normalised(re.sub(r"(?<=.)[oO](?=\d)", "0", name)), []).append(name)
    for alike in spellings.values():
        for name, other in itertools.permutations(alike, 2):
            text = f"'{name}' is nearly '{other}', and is counted as another person."
            yield Flag("names", text).of(name)


def _normalised(name: str) -> str:
    """Return a name with its words run together, and its numbers without leading zeros."""
    parts = re.findall(r"\d+|[^\W\d_]+|[+<>]|-(?!\w)", name.casefold())
    return "".join(f"({int(part)})" if part.isdecimal() else part for part in parts)


def _is_a_slip_for(name: str, other: str) -> bool:
    """Whether a name looks mistyped. Another number or last letter (`group B`) is no slip."""
    first, second = _normalised(name), _normalised(other)
    marks = [
        re.findall(r"\d+|(?<=[ _-])[a-z]$|\b[ivx]+$", text.casefold()) for text in (name, other)
    ]
    if marks[0] != marks[1] or min(len(first), len(second)) < 3:
        return False
    shorter, longer = sorted((first, second), key=len)
    is_inflected = re.fullmatch(f"{re.escape(shorter.removesuffix('e'))}.?(ing|s)", longer)
    edits = difflib.SequenceMatcher(None, first, second).get_opcodes()
    changed = sum(max(b - a, d - c) for tag, a, b, c, d in edits if tag != "equal")
    is_close = changed <= (1 if len(longer) < 8 else 2) and len(longer) > 3
    return bool(is_inflected or is_close or sorted(first) == sorted(second))
