"""Results: who was analysed, and what was excluded."""

import re

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.record.exclusions import Exclusion
from kcalibrate.report.tables.participants import sexes
from kcalibrate.words.cells import mean_and_sd_of
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import count, size_of

_MOST_REASONS = 3


def people_words(results: Results) -> str:
    people = results.traits
    words = {word.lower(): len(group) for word, group in sexes(people).items()}
    traits = [
        f"{n:,} {word.replace('men', 'man') if n == 1 else word}" for word, n in words.items()
    ]
    traits = [joined(traits)] if traits else []
    for name, (word, unit) in {"age_y": ("age", "years"), "bmi_kg_m2": ("BMI", "kg/m²")}.items():
        if name in people:
            known = f" in {people[name].count():,} of them" if people[name].hasnans else ""
            traits.append(f"{word} {mean_and_sd_of(people[name], 1)} {unit}{known}")
    spread = ", mean ± SD" if {"age_y", "bmi_kg_m2"} & set(people) and len(people) > 1 else ""
    return count(len(people), "participant") + (f" ({'; '.join(traits)}{spread})" if traits else "")


def sample(results: Results, table: str) -> list[str]:
    """Say who was analysed and what was excluded. `table` mentions the table of participants."""
    text = [f"We analysed {people_words(results)}{table}.".replace(") (", "; ")]
    exclusions = exclusions_in_a_paper(results)
    if parts := [
        f"{counted(len(lost), scope)} ({commonest_reasons(lost['why'])})"
        for scope in ("participant", "bout", "day", "epoch", "value")
        if len(lost := exclusions[exclusions["scope"] == scope])
    ]:
        text.append(f"We excluded {joined(parts)}.")
    if len(results.judged_epochs) > results.judged_epochs["participant"].nunique():
        text.append(f"Estimates were judged on {size_of(results.judged_epochs)}.")
    return text


def exclusions_in_a_paper(results: Results) -> pd.DataFrame:
    """Return the exclusions that a paper counts, with their `scope`, `stage` and `why`."""
    exclusions = results.fitted.record.table(
        Exclusion,
        scope=lambda it: it.scope,
        stage=lambda it: it.stage,
        why=lambda it: without_names(it.reason.in_a_paper(), results),
    ).query("scope != 'epoch' or stage != 'models'")
    return exclusions.query("scope != 'value' or stage in ('quality', 'decisions')")


def counted(number: int, scope: str) -> str:
    return (
        f"single values in {count(number, 'epoch')}" if scope == "value" else count(number, scope)
    )


def without_names(words: str, results: Results) -> str:
    """Return a user's words with any participant's id taken out. A bare number may be anything."""
    used = set(re.findall(r"[\w-]*[^\W\d][\w-]*", words.casefold()))
    named = (name for name in results.numbers if name.casefold() in used)
    for name in (name for name in named if len(name) > 2 or re.search(r"\d", name)):
        words = re.sub(rf"(?<![\w-]){re.escape(name)}(?![\w-])", "a participant", words, flags=re.I)
    return words


def commonest_reasons(each: pd.Series) -> str:
    reasons = each.value_counts()
    if len(reasons) == 1:
        return str(reasons.index[0])
    named = [f"{reason}, {n:,}" for reason, n in reasons[:_MOST_REASONS].items()]
    others = reasons[_MOST_REASONS:].sum()
    return "; ".join(named + ([f"other reasons, {others:,}"] if others else []))
