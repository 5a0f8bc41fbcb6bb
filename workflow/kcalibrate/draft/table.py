"""A study on one table or workbook."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.names import key
from kcalibrate.base.settings import NOT_KNOWN_YET
from kcalibrate.draft.account import Account
from kcalibrate.draft.glance import Column, Glance, named
from kcalibrate.draft.measures import Measures, holds_a_measure, match_measures
from kcalibrate.draft.people import people_column, summary_rows, trait_columns, trait_keys
from kcalibrate.draft.sheets import activity_column, missing_keys, participants_keys, with_people
from kcalibrate.draft.study import FEWEST_TO_VALIDATE, fitted_models
from kcalibrate.draft.wide import as_wide
from kcalibrate.draft.words import ACTIVITIES, VISIT, unit_in
from kcalibrate.draft.yaml_text import Commented, plain


def holds_results(glance: Glance) -> bool:
    return glance.has_header and any(map(holds_a_measure, _measured(glance)))


def _measured(glance: Glance) -> list[Column]:
    """In a wide table, the columns of the long one."""
    traits = trait_columns(glance.columns).values()
    columns = [column for column in glance.columns if column not in traits]
    wide = as_wide(glance, columns)
    return wide.columns if wide else columns


def table_study(
    glances: Sequence[Glance], people_sheet: tuple[Glance, str] | None, account: Account
) -> dict[str, Any]:
    """`people_sheet` describes the people, with its path if it is in another file."""
    sheets = _alike_sheets(glances, people_sheet and people_sheet[0], account)
    first, columns = sheets[0], _stacked(sheets)
    people = people_column(columns) or _first_with_names(sheets, columns, account)
    labels = {"session": named(columns, "session")}
    labels["activity"] = activity_column(columns)
    traits = trait_columns(columns)
    taken = [people, *labels.values(), *traits.values()]
    others = [column for column in columns if column not in taken]
    keys: dict[str, Any] = {"sheet": first.sheet} if len(sheets) == 1 < len(glances) else {}
    wide = as_wide(first, others)
    if wide:
        text = account.assume(f"Each row holds several epochs: {listing(wide.labels, 12)}.")
        keys["wide"], others = Commented(wide.pattern, text), wide.columns
    filled = {name for name, column in labels.items() if column}
    filled |= {name for name in ("session", "activity") if wide and f"{{{name}}}" in wide.pattern}
    if len(sheets) > 1:
        keys["sheets"] = _told_apart(sheets, people, filled, account)
    heading = " ".join(cell for row in first.above for cell in row)
    measures = match_measures(others, heading if unit_in(heading) else first.sheet, account)
    keys["columns"] = {name: column.title for name, column in labels.items() if column}
    keys["columns"] |= _time_keys(columns) | trait_keys(traits, account) | measures.keys
    keys |= missing_keys([*traits.values(), *others], account)
    keys = with_people(keys, people, account)
    if people_sheet:
        keys["participants"] = participants_keys(*people_sheet, account, besides=traits)
    count = len(set(people.filled) - set(summary_rows(people))) if people else len(sheets)
    return {"ready_table": keys} | _analysis(measures, count)


def _alike_sheets(glances: Sequence[Glance], used: Glance | None, account: Account) -> list[Glance]:
    """The largest set of worksheets that share most of their columns."""
    tables = [glance for glance in glances if glance.has_header and glance is not used]
    tables = list(filter(holds_results, tables)) or tables
    if not tables:
        cause = "no table with a row of names above its numbers was found"
        raise InputError(glances[0].path, cause, "Give each column a name.")

    def alike(glance: Glance) -> list[Glance]:
        names = set(glance.signature)
        return [
            g
            for g in tables
            if len(names & set(g.signature)) > 0.75 * len(names | set(g.signature))
        ]

    sheets = max(
        map(alike, tables), key=lambda gs: sum(len(g.columns) * len(g.columns[0].cells) for g in gs)
    )
    if count := sum(glance is not used and glance not in sheets for glance in glances):
        account.leave(f"Worksheets with other columns, {count} in all.")
    return sheets


def _stacked(sheets: Sequence[Glance]) -> list[Column]:
    """The first sheet's columns, with the cells of all."""

    def cells(column: Column, sheet: Glance) -> list[str]:
        alike = [other for other in sheet.columns if key(other.title) == key(column.title)]
        nearest = min(alike, key=lambda other: abs(other.position - column.position), default=None)
        return nearest.cells if nearest else [""] * len(sheet.columns[0].cells)

    return [
        replace(column, cells=[cell for sheet in sheets for cell in cells(column, sheet)])
        for column in sheets[0].columns
    ]


def _first_with_names(
    sheets: Sequence[Glance], columns: Sequence[Column], account: Account
) -> Column | None:
    """None where each person has a worksheet."""
    first = columns[0]
    is_label = first.title and not holds_a_measure(first) and first is not activity_column(columns)
    if is_label and not trait_columns([first]) and np.all(first.numbers % 1 == 0):
        account.assume(f"The first column, '{first.title}', names the participants.")
        return first
    if len(sheets) > 1:
        return None
    cause = "no column names the participants"
    raise InputError(sheets[0].name, cause, "Add one, and call it `participant`.")


def _told_apart(
    sheets: Sequence[Glance], people: Column | None, filled: set[str], account: Account
) -> Commented:
    """What each worksheet stands for."""
    names = [sheet.sheet for sheet in sheets]
    if people is None:
        role = "participant"
    elif not _share_people(sheets, people):
        role = "worksheet"
    elif all(map(VISIT.fullmatch, names)) or "activity" in filled:
        role = "session"
    else:
        is_active = any(ACTIVITIES.search(key(name)) for name in names)
        role = "activity" if is_active or "session" in filled else "session"
    if role in filled or role == "worksheet":
        text = account.assume(f"The {len(names)} worksheets are stacked.")
        return Commented({name: {"worksheet": name} for name in names}, text)
    text = f"Each of the {len(names)} worksheets is one {role}."
    if people:
        text += " A name that recurs in them is one person."
    return Commented({name: {role: name} for name in names}, account.assume(text))


def _share_people(sheets: Sequence[Glance], people: Column) -> bool:
    names = [
        set(column.filled) - set(summary_rows(column))
        for sheet in sheets
        for column in sheet.columns
        if key(column.title) == key(people.title)
    ]
    return sum(map(len, names)) > len(set().union(*names))


def _time_keys(columns: Sequence[Column]) -> dict[str, Any]:
    times = {ours: named(columns, ours) for ours in ("start_s", "end_s")}
    return {
        ours: {"column": column.title, "unit": column.unit}
        for ours, column in times.items()
        if column and column.is_numeric and column.unit in ("s", "min")
    }


def _analysis(measures: Measures, people: int) -> dict[str, Any]:
    criterion = plain(measures.criterion)
    models: dict[str, Any] = {}
    for column, label in measures.estimates.items():
        is_new = key(label) not in models and key(label)[:1].isalpha()
        name = key(label) if is_new else column
        models[name] = {"column": column, "label": label if is_new else column, "optional": True}
    if not models and criterion != NOT_KNOWN_YET:
        models = fitted_models(measures.predictors)
    study = {"criterion": measures.criterion, "models": models}
    if any("aee_" in name for name in (criterion, *measures.estimates)):
        study["rest"] = {"method": ["supplied", "henry"]}
    if people < FEWEST_TO_VALIDATE:
        study["validation"] = "none"
    return study
