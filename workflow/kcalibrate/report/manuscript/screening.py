"""Methods: how the data were checked, and what the investigators decided."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.record.decisions import OFFSET, Decided, Decision
from kcalibrate.report.manuscript.sample import commonest_reasons, without_names
from kcalibrate.words.names import feature_words, joined, spaced
from kcalibrate.words.numbers import count

_LEVELS = {"participant": 1, "session": 2, "recording": 2, "stretch": 2, "bout": 3}
_CORRECTED = {
    "start_s": "the start",
    "end_s": "the end",
    "activity": "the activity",
    OFFSET: "the clock",
}
_VERBS = {"exclude": "We excluded", "correct": "We corrected", "keep": "After inspection, we kept"}


def checks(results: Results) -> list[str]:
    done = (
        "The data were screened automatically for impossible values, copies, frozen or detached "
        "sensors, clocks that disagreed and mislabelled bouts"
    )
    if results.study.flagged == "keep":
        return [f"{done}; nothing was excluded on that account."]
    text = [f"{done}; the smallest part at fault was excluded."]
    if any(record.method == "column" for record in results.fitted.judged.values()):
        text.append(
            "The screening excluded no reading of a tested device for disagreeing with the criterion."
        )
    return text


def decisions(results: Results) -> list[str]:
    """Return a sentence on each action, which counts its decisions by their reasons."""
    places, rows = results.fitted.record.table(Decided), []
    for *place, fact in places[["participant", "session", "activity", "fact"]].to_numpy():
        if fact.decision.is_in_config:  # whom the Results count
            continue
        decision, (what, unit) = fact.decision, _words(fact.decision, results)
        reason = without_names(decision.reason, results)
        rows.append(
            (decision.action, what, unit, reason, tuple(place[: _LEVELS[unit]]), decision.span_s)
        )
    table = pd.DataFrame(rows, columns=["action", "what", "unit", "reason", "place", "span"])
    table, text = table.drop_duplicates(), []
    for action, verb in _VERBS.items():
        alike = table[table["action"] == action].groupby(["what", "unit"], sort=False)["reason"]
        parts = [
            f"{what}{count(len(reasons), unit)} ({commonest_reasons(reasons)})"
            for (what, unit), reasons in alike
        ]
        text += [f"{verb} {joined(parts, len(parts))}."] if parts else []
    return text


def _words(decision: Decision, results: Results) -> tuple[str, str]:
    """Return what a decision acts on, and the unit in which that is counted."""
    unit: str = decision.part
    if unit == "value":
        unit = (
            "participant" if decision.is_of_people else "bout" if decision.activity else "session"
        )
    if decision.action == "keep":
        return "flagged data of ", "session" if unit == "recording" else unit
    if decision.column in _CORRECTED:
        return f"{_CORRECTED[decision.column]} of ", unit
    if decision.column:
        return f"{feature_words(decision.column)} in ", unit
    if decision.device:
        device = results.labels.get(decision.device, spaced(decision.device))
        return f"the data of {device} in ", "session" if unit == "recording" else unit
    return "", unit
