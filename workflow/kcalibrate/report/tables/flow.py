"""Participant flow: who and what was analysed, and what was left out."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.storage.store import by_participant
from kcalibrate.models.validation import DEVELOPMENT, VALIDATION
from kcalibrate.record.exclusions import Exclusion
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import count
from kcalibrate.words.table import Table

_MOST_ROWS = 500
_SCOPES_LEFT_OUT_WHOLE = ("recording", "bout", "day", "epoch")
_PARTS = ("recording", "bout", "stretch", "day", "value")
_BY_WHOM = {
    "config": "by your decisions",
    "decisions": "by your decisions",
    "quality": "by the checks",
}
_OTHERWISE = "no usable data"
_SCOPE_WORDS = {"epoch": "epochs", "value": "values (epochs kept)", "prediction": "predictions"}


def flow_tables(results: Results) -> list[Table]:
    if results.fitted.exclusions.empty:
        return [_flow(results)]
    return [_flow(results), _exclusions(results)]


def _flow(results: Results) -> Table:
    lost = results.fitted.exclusions["scope"].value_counts()
    people, epochs = results.fitted.participants, results.analysed
    listed, analysed = len(people), int(people["analysed"].sum())
    rows: list[tuple[str, int, int | None]] = [("In the cohort", listed, None)]
    usable, exclusions = len(results.people), results.fitted.exclusions
    by_whom = exclusions["stage"].map(_BY_WHOM).fillna(_OTHERWISE)
    for whom in dict.fromkeys([*_BY_WHOM.values(), _OTHERWISE]):
        scopes = exclusions.loc[(by_whom == whom) & (exclusions["stage"] != "models"), "scope"]
        counts = [count(n, scope) for scope, n in scopes.value_counts().items() if scope in _PARTS]
        if (gone := int((scopes == "participant").sum())) or (whom != _OTHERWISE and len(scopes)):
            also = f" ({joined(counts)})" if counts and whom != _OTHERWISE else ""
            rows.append((f"Left out: {whom}{also}", gone, int((scopes == "epoch").sum()) or None))
    if results.fitted.unused:
        rows.append(("Left out: used by no model", usable - analysed, len(results.fitted.unused)))
    step = "Analysed" if results.fitted.records else "In the feature table"
    rows.append((step, analysed, len(epochs)))
    parts = {}
    if results.study.validation == "holdout":
        samples = epochs["participant"].map(results.people["sample"])
        parts = {
            f"of whom {name} sample": epochs[samples == name] for name in (DEVELOPMENT, VALIDATION)
        }
    if 0 < len(judged := results.judged_epochs) < len(epochs):
        parts["on which a model was judged"] = judged
    rows += [(name, part["participant"].nunique(), len(part)) for name, part in parts.items()]
    shown = pd.DataFrame(
        [(step, f"{people:,}", "" if n is None else f"{n:,}") for step, people, n in rows],
        columns=["", "Participants", "Epochs"],
    )
    caption = ""
    if wholes := [count(lost[scope], scope) for scope in _SCOPES_LEFT_OUT_WHOLE if scope in lost]:
        caption = f"Left out: {joined(wholes)}. "
    if "value" in lost:
        caption += f"A value is missing in {count(lost['value'], 'epoch')} that stayed. "
    if "prediction" in lost:
        caption += f"The models could not make {count(lost['prediction'], 'estimate')}."
    return Table("flow", "Participants and epochs", caption.strip(), None, shown)


def _exclusions(results: Results) -> Table:
    brief = results.fitted.record.table(
        Exclusion,
        what=lambda it: _SCOPE_WORDS.get(it.scope, it.scope),
        reason=lambda it: it.reason.in_a_summary(),
    )
    brief = by_participant(brief, "session", "start_s", "reason").replace({"model": results.labels})
    columns = ["participant", "session", "activity", "what", "model", "reason"]
    grouped = brief.groupby(columns, sort=False).size().rename("count").reset_index()
    grouped = grouped[[name for name in grouped if (grouped[name] != "").any()]]
    caption = "exclusions.csv has every row, with its times."
    if len(grouped) > _MOST_ROWS:
        caption = f"The first {_MOST_ROWS} of {len(grouped):,} groups. {caption}"
    shown = grouped.head(_MOST_ROWS).astype(str).rename(columns=str.capitalize)
    return Table("exclusions", "What was left out", caption, None, shown, folded=len(shown) > 12)
