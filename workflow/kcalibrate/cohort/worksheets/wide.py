"""A table with a column for each activity and device, made into one with a row for each activity."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.names import key, tidy
from kcalibrate.cohort.worksheets.sheet import Origin, Sheet
from kcalibrate.config.tables import PLACEHOLDER, Table
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.tables.header import is_unit_row
from kcalibrate.tables.pages import padded

_ABOVE = "\0"  # between the two rows of a header
_HOW_TO_WRITE = (
    "Write `wide` as the names are made, and name under `columns` what stands for {column}: for "
    "Walk_Cart, Cart."
)


class _Split(NamedTuple):
    labels: tuple[str, ...]  # such as the activity
    column: str


def lengthened(sheet: Sheet, table: Table, remarks: list[str], assumptions: list[str]) -> Sheet:
    """Return the sheet with a row for each activity. Its header may take two rows."""
    pattern, titles = table.wide or "", sheet.header.names
    readings = [(pattern, titles)]
    # Once devices are side by side, the columns are not those on the page.
    if not table.by_device and (two_rows := _two_rows(sheet, table.their_name("participant"))):
        top, bottom, last_line = two_rows
        sheet, titles = _below(sheet, last_line), joined_titles(top, bottom)
        readings = list(_in_two_rows(pattern, titles))
    plain = {key(title) for title in titles if _ABOVE not in title}
    theirs = [table.their_name(name) for name in table.columns]
    named = [name for name in theirs if key(name) not in plain]  # so Fat_Mass is no activity's Mass
    ways = [_splits(*reading, named, set(map(key, theirs))) for reading in readings]
    keys = set(map(key, named))
    splits = max(ways, key=lambda way: sum(key(split.column) in keys for split in way.values()))
    if not splits:
        cause = f"no columns are named like '{pattern}'"
        raise InputError(sheet.header.place(sheet.header.line), cause, _HOW_TO_WRITE)
    labels = [name for name in PLACEHOLDER.findall(pattern) if name != "column"]
    titles = [title.replace(_ABOVE, " / ") for title in titles]
    groups = _groups(sheet, titles, splits)
    spellings: dict[str, str] = {}
    for split in splits.values():
        spellings.setdefault(key(split.column), split.column)
    columns = list(spellings.values())
    where = f" of the sheet '{sheet.header.sheet}'" if sheet.header.sheet else ""
    assumptions.append(
        f"Each row{where} became one for each of {listing(map(' '.join, groups))}, with the "
        f"columns {listing(columns)}."
    )
    remarks += [
        f"No column{where} holds {listing(absent)} for {' '.join(group)}."
        for group, places in groups.items()
        if (absent := [c for c in columns if key(c) not in places and key(c) in keys])
    ]
    return _melted(sheet, titles, [table.their_name(name) for name in labels], columns, groups)


def _groups(
    sheet: Sheet, titles: Sequence[str], splits: Mapping[int, _Split]
) -> dict[tuple[str, ...], dict[str, int]]:
    """Return the positions of each activity's columns, by their keys."""
    spellings: dict[tuple[str, ...], tuple[str, ...]] = {}
    groups: dict[tuple[str, ...], dict[str, int]] = {}
    for at, split in splits.items():
        labels = spellings.setdefault(tuple(map(str.casefold, split.labels)), split.labels)
        if groups.setdefault(labels, {}).setdefault(key(split.column), at) != at:
            place = sheet.header.place(sheet.header.line)
            raise InputError(place, f"two columns are called '{titles[at]}'", "Rename one.")
    return groups


def _melted(
    sheet: Sheet,
    titles: Sequence[str],
    labels: Sequence[str],
    columns: Sequence[str],
    groups: Mapping[tuple[str, ...], Mapping[str, int]],
) -> Sheet:
    spread = {at for places in groups.values() for at in places.values()}
    plain = [at for at, title in enumerate(titles) if title and at not in spread]
    keys = list(map(key, columns))
    rows = []
    for line, cells in sheet.rows:
        personal = [cells[at] for at in plain]
        for group, places in groups.items():
            measured = [cells[places[name]] if name in places else "" for name in keys]
            rows.append((line, [*personal, *group, *measured]))
    origins = [
        Origin(sheet.header, {name: titles[at] for name, at in places.items()}, " ".join(group))
        for group, places in groups.items()
    ]
    header = replace(sheet.header, names=[*(titles[at] for at in plain), *labels, *columns])
    return replace(sheet, header=header, rows=rows, origins=origins * len(sheet.rows))


def _splits(
    pattern: str, titles: Sequence[str], named: Collection[str], plain: Collection[str]
) -> dict[int, _Split]:
    """Return the titles that fit the pattern, each split into its activity and its column.

    The named columns show which activities there are, and those show the other columns.
    Titles whose keys are `plain` are never split.
    """
    free = {at: title for at, title in enumerate(titles) if title and key(title) not in plain}
    splits = _fitting(pattern, free, {"column": named}) if named else {}
    if not splits and "}{" not in pattern and (commonest := _commonest_columns(pattern, free)):
        splits = _fitting(pattern, free, {"column": commonest})
    if not splits:
        return {}
    labels = [name for name in PLACEHOLDER.findall(pattern) if name != "column"]
    known = {name: {s.labels[i] for s in splits.values()} for i, name in enumerate(labels)}
    return dict(sorted((_fitting(pattern, free, known) | splits).items()))


def _commonest_columns(pattern: str, titles: Mapping[int, str]) -> list[str]:
    """Return the columns that recur most, if an activity's name is taken to be as short as it can be."""
    titles = {at: title for at, title in titles.items() if key(title) not in QUANTITIES}
    counts = Counter(key(split.column) for split in _fitting(pattern, titles, {}).values())
    return [name for name, count in counts.items() if count == max(counts.values()) > 1]


def _fitting(
    pattern: str, titles: Mapping[int, str], known: Mapping[str, Collection[str]]
) -> dict[int, _Split]:
    """Return the titles that fit, split. A placeholder with `known` values stands for one of them."""
    parts = []
    for i, part in enumerate(PLACEHOLDER.split(pattern)):
        if i % 2 == 0:
            parts.append(_separator(part, is_loose=bool(known)))
        elif part in known:
            values = sorted(known[part], key=lambda value: (-len(value), value))
            parts.append(f"(?P<{part}>{'|'.join(map(_in_any_spelling, values))})")
        else:
            is_greedy = part == "column" and not known
            parts.append(rf"(?P<{part}>[^\0]+{'' if is_greedy else '?'})")
    regex = re.compile("".join(parts), re.IGNORECASE)
    return {
        at: _Split(
            tuple(text.strip() for name, text in match.groupdict().items() if name != "column"),
            match["column"].strip(),
        )
        for at, title in titles.items()
        if (match := regex.fullmatch(title))
    }


def _separator(text: str, *, is_loose: bool) -> str:
    """Return the regex of what parts two names. With `is_loose`, a space or underscore fits too."""
    blanks = r"\s+" if text else ""
    exact = rf"\s*{re.escape(text.strip())}\s*" if text.strip() else blanks
    return f"(?:{exact}|[ _])" if is_loose and text in ("_", " ", "-", ".") else exact


def _in_any_spelling(name: str) -> str:
    words = map(re.escape, re.findall(r"[^\W_]+|%", name))
    return re.escape(name) + r"|[(\[]?" + r"(?:[^\w\0]|_)+".join(words) + r"[)\].]?"


def _two_rows(sheet: Sheet, anchor: str) -> tuple[list[str], list[str], int] | None:
    """Return the header's two rows and its last line, if names recur under merged or repeated ones."""
    line, width = sheet.header.line, len(sheet.header.names)
    rows = sheet.header.page.first_rows(sheet.header.delimiter, line + 1)
    cells = {at: [tidy(cell) for cell in row] for at, row in rows}
    for first in (line - 1, line):
        top, bottom = (padded(cells.get(at, []), width) for at in (first, first + 1))
        names = [b for t, b in zip(top, bottom, strict=True) if key(t) == key(anchor)]
        if first == line and any(name and key(name) != key(anchor) for name in names):
            continue  # the second row is a person's
        above = [name for name, below in zip(top, bottom, strict=True) if below]
        groups = set(filter(None, above))
        if _recurring(bottom) and 1 < len(groups) < len(above):
            return top, bottom, first + 1
    return None


def _recurring(names: Sequence[str]) -> list[int]:
    counts = Counter(map(key, names))
    return [at for at, name in enumerate(names) if name and counts[key(name)] > 1]


def joined_titles(top: Sequence[str], bottom: Sequence[str], between: str = _ABOVE) -> list[str]:
    """Return one title for each column of a header of two rows.

    A merged cell has its text in its first column. Columns before and after the groups are plain.
    """
    recurring = _recurring(bottom)
    first = max((at for at in range(recurring[0] + 1) if top[at]), default=recurring[0])
    titles, group = [], ""
    for at, (above, below) in enumerate(zip(top, bottom, strict=True)):
        group = above or group
        is_wide = group and below and first <= at <= recurring[-1]
        titles.append(f"{group}{between}{below}" if is_wide else below or above)
    return titles


def _in_two_rows(pattern: str, titles: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each pattern and order of the rows in which a header of two rows could be meant."""
    wide = [title if _ABOVE in title else "" for title in titles]
    swapped = [_ABOVE.join(reversed(title.split(_ABOVE))) for title in wide]
    parts = PLACEHOLDER.split(pattern)
    parts[1::2] = [f"{{{name}}}" for name in parts[1::2]]
    for ordered in (wide, swapped):
        for at in range(2, len(parts) - 1, 2):
            yield "".join([*parts[1:at], _ABOVE, *parts[at + 1 : -1]]), ordered


def _below(sheet: Sheet, last_line: int) -> Sheet:
    rows = [row for row, (line, _) in enumerate(sheet.rows) if line > last_line]
    has_units = len(rows) > 1 and is_unit_row(*(sheet.rows[row][1] for row in rows[:2]))
    return sheet.only(rows[1:] if has_units else rows)
