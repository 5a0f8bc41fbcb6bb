"""Methods: how the data were checked, and what the investigators decided."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.quality.signals.series import UPTAKE
from kcalibrate.quantities.columns import device_in
from kcalibrate.record.checks import CHECKS, Check
from kcalibrate.record.decisions import OFFSET, Decided, Decision
from kcalibrate.record.flags import Outcome
from kcalibrate.report.manuscript.sample import commonest_reasons, without_names
from kcalibrate.signals.signal import ACCELERATION
from kcalibrate.words.names import feature_words, joined, spaced
from kcalibrate.words.numbers import count

_LEVELS = {"participant": 1, "session": 2, "recording": 2, "stretch": 2, "bout": 3}
_CORRECTED = {
    "start_s": "the start",
    "end_s": "the end",
    "activity": "the activity",
    OFFSET: "the clock",
}
_LOOKED_FOR: dict[Check, str] = {
    "values": "implausible values",
    "units": "wrong units",
    "scale": "estimates on another scale than the criterion",
    "copy": "duplicated data",
    "frozen": "frozen or repeated values",
    "order": "columns out of step",
    "channels": "channels that were mixed up",
    "rate": "wrong sample rates",
    "sensor": "faulty or detached sensors",
    "heart_rate": "heart rate that did not follow effort",
    "clipping": "clipped acceleration",
    "idle_sleep": "idle sleep of the accelerometer",
    "calibration": "poorly calibrated sensors",
    "clock": "clocks that disagreed",
    "label": "bouts whose signals contradicted their activity",
    "overlap": "overlapping bouts",
    "body": "implausible ages or body sizes",
    "rest": "implausible resting values",
    "water": "implausible isotope data",
    "zeros": "zeros that may have stood for blanks",
    "names": "misspelt names",
}
_OUTCOMES: dict[Outcome, str] = {
    "left out": "The checks led to the exclusion of data for",
    "stays": "Data stayed in the analysis though flagged for",
    "kept": "The investigators kept data that were flagged for",
    "not analysed": "Data that the analysis did not use were flagged for",
}
_BODY, _FEWEST_FOR_LABELS = ["age_y", "mass_kg", "height_cm"], 4
_VERBS = {"exclude": "We excluded", "correct": "We corrected", "keep": "After inspection, we kept"}


def checks(results: Results) -> list[str]:
    """Say which checks the data went through, and what was to become of flagged data."""
    ran = checks_that_ran(results)
    looked_for = dict.fromkeys(words for check, words in _LOOKED_FOR.items() if check in ran)
    done = f"The data were screened automatically for {joined(looked_for)}"
    if results.study.flagged == "keep":
        return [f"{done}; nothing was excluded on that account."]
    text = [f"{done}. Where a value could not be right, the smallest part at fault was excluded."]
    if any(record.method == "column" for record in results.fitted.judged.values()):
        text.append(
            "The screening excluded no reading of a tested device for disagreeing with the criterion."
        )
    return text


def checks_that_ran(results: Results) -> set[str]:
    """Return the checks that had something to look at, by the signals, bouts and traits on record."""
    traces, epochs, people = results.dataset.traces, results.features, results.fitted.participants
    signals, is_recorded = set(traces["signal"]), len(traces) > 0
    devices = traces.groupby(["participant", "session"])["device"].nunique()
    by_activity = epochs[epochs["activity"] != ""].groupby("activity")["participant"].nunique()
    methods = {record.method for record in results.fitted.judged.values()}
    has_repeats = len(epochs) > epochs["participant"].nunique()
    applies = {
        **dict.fromkeys(("values", "units", "copy"), True),
        "frozen": is_recorded or has_repeats,
        "order": not is_recorded and has_repeats,
        "sensor": bool(signals & {ACCELERATION, "counts", *UPTAKE}),
        "clock": (devices > 1).any(),
        "label": len(by_activity) > 1 and (by_activity >= _FEWEST_FOR_LABELS).any(),
        "body": len(results.traits.columns.intersection(_BODY)) > 0,
        "scale": "column" in methods,
        "water": is_recorded and any(device_in(name) == "dlw" for name in people),
        **dict.fromkeys(("clipping", "idle_sleep"), ACCELERATION in signals),
    }
    return {check for check, has_run in applies.items() if has_run} | set(
        results.fitted.quality["check"]
    )


def outcomes(results: Results) -> list[str]:
    """Say what the checks flagged, and what became of it."""
    quality, text = results.fitted.quality, []
    flags = quality[(quality["severity"] != "remark") & (quality["check"] != "pattern")]
    for outcome, opening in _OUTCOMES.items():
        alike = dict(list(flags[flags["outcome"] == outcome].groupby("check")))
        found = [
            f"{kind.fault or kind.title.lower()} ({_extent(alike[check])})"
            for check, kind in CHECKS.items()
            if check in alike
        ]
        text += [f"{opening} {joined(found)}."] if found else []
    if (quality["check"] == "missing_code").any():
        text.append("Numbers that stood for a missing value were taken as missing.")
    return (
        text if len(flags) else ["The checks raised no flag in the data that we analysed.", *text]
    )


def _extent(flags: pd.DataFrame) -> str:
    people = flags.loc[flags["participant"] != "", "participant"].nunique()
    return count(len(flags), "flag") + (f" in {count(people, 'participant')}" if people else "")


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
