"""A user's columns under our names, in our units, with their codes spelt out."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.faults import going_on, refuse
from kcalibrate.base.names import key, tidy
from kcalibrate.base.settings import NOT_KNOWN_YET
from kcalibrate.cohort.worksheets.column_units import converted, unit_choices
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.config.tables import Table, TheirColumn
from kcalibrate.tables.cells import MISSING_NUMBER, read_number, unmistakable
from kcalibrate.tables.quoting import quoted

_LABELS = ("participant", "session", "activity")
# In these, 0 or 99 is a value even where it means none in the other columns.
_NEVER_CODED = (*_LABELS, "start", "end", "start_s", "end_s", "male")


def under_our_names(sheet: Sheet, table: Table, place: str, remarks: list[str]) -> Sheet:
    """Return the sheet in our names and units. A faulty column is empty, unless it holds names."""
    if not table.columns and not table.missing:
        return sheet
    sheet = _without_unwanted_rows(sheet, table)
    made: dict[int, list[tuple[str, Sequence[str]]]] = {}
    for ours, how in table.columns.items():
        at, theirs = len(sheet.header.names), how.column or ours
        cells = [""] * len(sheet.rows)
        with going_on():
            at = sheet.header.index(theirs)
            cells = sheet.text(theirs) if key(ours) in _LABELS else cells
            cells = _column(sheet, ours, how, table.missing, f"{place}.columns.{ours}")
        made.setdefault(at, []).append((ours, cells))
    taken = {key(ours): how.column or ours for ours, how in table.columns.items()}
    columns: list[tuple[str, Sequence[str]]] = []
    for at, name in enumerate(sheet.header.names):
        if at in made:
            columns += made.pop(at)
        elif key(name) in taken:
            remarks.append(
                f"The column '{name}' is not read: '{taken[key(name)]}' takes its place."
            )
        elif name:
            codes = () if key(name) in _NEVER_CODED else table.missing
            columns.append(
                (name, _with_codes_emptied(codes, [cells[at] for _, cells in sheet.rows]))
            )
    columns += [column for absent in made.values() for column in absent]
    return replace(sheet.with_columns(columns), their_names=taken)


def _without_unwanted_rows(sheet: Sheet, table: Table) -> Sheet:
    """Drop the rows whose participant, session or activity is one of that column's codes for nothing."""
    for ours, how in table.columns.items():
        if key(ours) in _LABELS and (how.missing or None in how.codes.values()):
            book = CodeBook(how.codes | dict.fromkeys(how.missing))
            cells = sheet.text(how.column or ours)
            sheet = sheet.only([row for row, cell in enumerate(cells) if book.meaning(cell) != ""])
    if not sheet.rows:
        raise InputError(sheet.header.path, "the codes leave out every row", "Correct them.")
    return sheet


def code_key(text: str) -> str:
    """Return the key that 1, "1", 01 and a spreadsheet's 1.0 share, as do Walk and walk."""
    number = read_number(tidy(text), ".")
    number = read_number(tidy(text), ",") if number is None else number
    return tidy(text).casefold() if number is None else repr(number + 0.0)


class CodeBook:
    """The meanings of codes, looked up as spelt, and then by their key, unless two codes share that."""

    def __init__(self, codes: Mapping[str, str | None]) -> None:
        self._exact = {tidy(code): meaning or "" for code, meaning in codes.items()}
        self._by_key: dict[str, set[str]] = {}
        for code, meaning in self._exact.items():
            self._by_key.setdefault(code_key(code), set()).add(meaning)

    def __len__(self) -> int:
        return len(self._exact)

    def meaning(self, text: str) -> str | None:
        """Return a code's meaning: empty if it means nothing, and None if the text is no code."""
        if text in self._exact:
            return self._exact[text]
        meanings = self._by_key.get(code_key(text), set()) if self._by_key else set()
        return next(iter(meanings)) if len(meanings) == 1 else None


def ask_for_meanings(codes: Mapping[str, str | None], of: str, place: str, such_as: str) -> None:
    if open_codes := [code for code, meaning in codes.items() if meaning == NOT_KNOWN_YET]:
        cause = f"the meaning of {listing(open_codes)} in {of} is not known yet"
        raise InputError(place, cause, f"Replace each ? by {such_as}.")


def _column(
    sheet: Sheet, ours: str, how: TheirColumn, missing: Collection[str], place: str
) -> list[str]:
    theirs = how.column or ours
    if how.unit == NOT_KNOWN_YET:
        remedy = f"Replace the ? by one of: {listing(unit_choices(ours))}."
        cause = f"the unit of the column '{theirs}' is not known yet"
        raise InputError(f"{place}.unit", cause, remedy)
    meant = "M or F" if key(ours) == "sex" else "what it means"
    ask_for_meanings(how.codes, f"the column '{theirs}'", f"{place}.codes", meant)
    book = CodeBook(how.codes)
    codes = [*how.missing, *(() if key(ours) in _NEVER_CODED else missing)]
    cells = _with_codes_emptied(
        [code for code in codes if book.meaning(code) is None], sheet.text(theirs)
    )
    if how.codes:
        cells = _decoded(cells, sheet, theirs, how.codes, place)
    if not how.unit:
        return cells
    numbers = converted(cells, ours, how.unit, sheet, theirs, f"{place}.unit")
    return ["" if math.isnan(number) else unmistakable(repr(number)) for number in numbers]


def _with_codes_emptied(codes: Collection[str], cells: list[str]) -> list[str]:
    keys = set(map(code_key, codes))
    coded = {cell for cell in set(cells) if code_key(cell) in keys} if keys else set()
    return ["" if cell in coded else cell for cell in cells]


def _decoded(
    cells: list[str], sheet: Sheet, theirs: str, codes: Mapping[str, str | None], place: str
) -> list[str]:
    """Return each code's meaning. A cell may also hold one of the meanings, unless that is a number."""
    book = CodeBook(codes)
    words = {text.casefold(): text for text in codes.values() if text and not text[0].isdigit()}
    meanings = {cell: book.meaning(cell) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if meanings[cell] is None and cell.casefold() not in {*words, *MISSING_NUMBER}:
            cause = f"{quoted(cell, codes)} is not among the codes {listing(codes)}"
            remedy = f"Correct the cell, or add its code ({place}.codes); null means no value."
            refuse(InputError(sheet.locate(theirs)(row), cause, remedy))
    return [words.get(c.casefold(), "") if (m := meanings[c]) is None else m for c in cells]
