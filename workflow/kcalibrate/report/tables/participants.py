"""Table 1: the participants."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.quantities.columns import heading_of
from kcalibrate.words.cells import mean_and_sd_of
from kcalibrate.words.names import OTHER_COLUMNS
from kcalibrate.words.numbers import BLANK, interval
from kcalibrate.words.table import Table

_ADULT_Y = 18


def sexes(people: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the people by sex, as Women and Men, or as Female and Male if any is a child."""
    has_children = "age_y" in people and people["age_y"].min() < _ADULT_Y
    words = ("Female", "Male") if has_children else ("Women", "Men")
    groups = {w: people[people["sex"] == s] for w, s in zip(words, ("female", "male"), strict=True)}
    return {word: group for word, group in groups.items() if len(group)}


def participants_table(results: Results) -> Table:
    people = results.traits
    by_sex = sexes(people)
    is_one_sex = [len(group) for group in by_sex.values()] == [len(people)]
    groups = by_sex if is_one_sex else by_sex | {"All": people}
    rows = [
        {"": str(OTHER_COLUMNS.get(name) or heading_of(name))}
        | {f"{word} (n = {len(group):,})": _cell(group[name]) for word, group in groups.items()}
        for name in people.columns.drop("sex")
    ]
    caption = "Mean ± SD (range)."
    if people.drop(columns="sex").isna().any(axis=None):
        caption += " Where some people lack a value, n counts those who have one."
    return Table.of_rows("participants", "Participants", caption, rows)


def _cell(values: pd.Series) -> str:
    if not values.count():
        return BLANK
    text = mean_and_sd_of(values, 1)
    if values.count() > 1:
        text += f" ({interval(values.min(), values.max(), 1)})"
    return text + (f"; n = {values.count():,}" if values.hasnans else "")
