"""Participant flow: who and what was analysed, and what was left out."""

import re

import pandas as pd

from kcalibrate.report.exhibits import Table
from kcalibrate.report.results import Results

_MOST_ROWS = 500
_WHAT = {
    "participant": "participant",
    "recording": "recording",
    "bout": "bout",
    "day": "day",
    "epoch": "epochs",
    "value": "values (epochs kept)",
    "prediction": "predictions",
}


def flow_tables(results: Results) -> list[Table]:
    exclusions = results.fitted.exclusions
    return [_flow(results), *([_exclusions(exclusions)] if len(exclusions) else [])]


def _flow(results: Results) -> Table:
    lost = results.fitted.exclusions["scope"].value_counts()
    listed, analysed = len(results.fitted.participants), len(results.people)
    rows: list[tuple[str, int, int | None]] = [("In the cohort", listed, None)]
    if analysed < listed:
        rows.append(("Left out: no usable data, or by the config", listed - analysed, None))
    rows.append(("Analysed", analysed, len(results.features)))
    if results.study.validation == "holdout":
        for sample in ("development", "validation"):
            epochs = results.in_sample(sample)
            rows.append((f"of whom {sample} sample", epochs["participant"].nunique(), len(epochs)))
    shown = pd.DataFrame(
        [(step, f"{people:,}", "" if n is None else f"{n:,}") for step, people, n in rows],
        columns=["", "Participants", "Epochs"],
    )
    parts = [f"{_WHAT[s].removesuffix('s')}: {lost[s]:,}" for s in list(_WHAT)[1:] if s in lost]
    caption = f"Rows of exclusions.csv by scope: {'; '.join(parts)}." if parts else ""
    return Table("flow", "Participants and epochs", caption, None, shown)


def _exclusions(exclusions: pd.DataFrame) -> Table:
    brief = exclusions.assign(
        what=exclusions["scope"].map(_WHAT),
        reason=exclusions["reason"].map(
            lambda text: re.sub(r" \(\d+% of the epoch.*?\)", "", text)
        ),
    )
    columns = ["participant", "session", "activity", "what", "model", "reason"]
    grouped = brief.groupby(columns, sort=False).size().rename("count").reset_index()
    grouped = grouped[[name for name in grouped if (grouped[name] != "").any()]]
    caption = "exclusions.csv has every row, with its times."
    if len(grouped) > _MOST_ROWS:
        caption = f"The first {_MOST_ROWS} of {len(grouped):,} groups. {caption}"
    shown = grouped.head(_MOST_ROWS).astype(str).rename(columns=str.capitalize)
    return Table("exclusions", "What was left out", caption, None, shown, folded=len(shown) > 12)
