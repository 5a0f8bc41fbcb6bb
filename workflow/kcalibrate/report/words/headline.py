"""The words with which a report opens."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.free_living import daily_headline, free_living_words
from kcalibrate.report.tables.calibration import calibration_words
from kcalibrate.report.tables.flagged import flagged_words
from kcalibrate.report.words.one_model import by_activity
from kcalibrate.report.words.summary import circular_words, contests, plain_words
from kcalibrate.words.names import capitalised, in_sentence, joined
from kcalibrate.words.numbers import count, fixed, size_of, too_high_or_low

_MOST_NAMED = 4


def opening(results: Results, exhibits: Exhibits) -> list[str]:
    first, *details = plain_words(results)
    summary = exhibits.summary if exhibits.leads else [first, *exhibits.summary, *details]
    summary = [summary[0], *calibration_words(results), *summary[1:]] if summary else []
    days = free_living_words(results)
    is_of_days = days and results.models.empty
    first, *rest = days + exhibits.summary if is_of_days else summary + days
    return [*circular_words(results), first, *flagged_words(results), *rest]


def headline(results: Results, exhibits: Exhibits) -> str:
    """Return the answer in two or three sentences, short enough to share a phone's screen with a figure."""
    if exhibits.headline:
        return exhibits.headline
    if not (ranked := contests(results)):
        if results.models.empty:
            return daily_headline(results) or f"The feature table has {size_of(results.features)}."
        return "No model can be ranked."
    first, *rest = ranked[0][0]
    tied = [first, *(row for row in rest if not row["ci_low"] > 0)]
    label, unit = results.criterion(first["model"])
    measured, decimals = f"the measured {in_sentence(label)}", results.decimals(first["model"])
    names = joined((results.named(row["model"]) for row in tied), _MOST_NAMED)
    ends = dict.fromkeys(fixed(row["rmse"], decimals) for row in (first, tied[-1]))
    error = f"{(' and ' if len(tied) == 2 else ' to ').join(ends)} {unit}".rstrip()
    people, kinds = count(first["n_participants"], "participant"), f"{results.kind.lower()}s"
    rmse = "root mean square error (RMSE)"
    is_partial = any(results.agreement(row["model"])["n"] > row["n"] for row in tied)
    shared = f" on the data that all {kinds} have" if is_partial else ""
    if len(tied) > 1:
        verdict = "came closest to" if len(tied) <= len(rest) else "were compared with"
        text = (
            f"{names} {verdict} {measured}; with {people} they cannot be told apart. Their {rmse} was "
            f"{error}{shared}."
        )
    elif rest:
        text = (
            f"Of {len(rest) + 1} {kinds}, {names} came closest to {measured} in {people}. Its {rmse} was "
            f"{error}{shared}.{_worst_activity(results, first['model'])}"
        )
    else:
        text = (
            f"In {people}, {names} missed {measured} by a {rmse} of {error}."
            f"{_worst_activity(results, first['model'])}"
        )
    if any(results.fitted.judged[row["model"]].is_in_sample for row in tied):
        text += " That is in the people whose data were fitted; expect more in others."
    apart = [row["model"] for row in ranked[0][1] if _has_too_few_shared(results, row["model"])]
    if apart:
        text += (
            f" Too few data are shared to rank {joined(map(results.named, apart), _MOST_NAMED)}."
        )
    return capitalised(text)


def _has_too_few_shared(results: Results, unranked: str) -> bool:
    return unranked in results.plotted and not results.fitted.judged[unranked].from_criterion


def _worst_activity(results: Results, model: str) -> str:
    """Return a sentence on the activity with the largest bias, of those whose interval leaves out zero."""
    rows = by_activity(results, model)
    clear = rows[
        (rows["bias_ci_low"] * rows["bias_ci_high"] > 0) & ~rows["bias_is_fitted"].astype(bool)
    ]
    if len(rows) < 2 or clear.empty:
        return ""
    worst = pd.to_numeric(clear["bias"]).abs().idxmax()
    decimals, unit = results.decimals(model), results.criterion(model).unit
    return f" In {worst} it read {too_high_or_low(clear.at[worst, 'bias'], decimals, unit)}."
