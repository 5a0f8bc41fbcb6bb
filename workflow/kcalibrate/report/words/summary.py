"""The result in plain words."""

from typing import Any

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import listing
from kcalibrate.report.words.one_model import accuracy, patterns
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import decimals_for, fixed, interval, size_of

Row = dict[str, Any]
_MOST_NAMED = 7


def plain_words(results: Results) -> list[str]:
    """Return the result in paragraphs, mostly on the study's criterion. The first can stand alone."""
    if not (all_contests := contests(results)):
        if results.models.empty:
            return [f"No model was judged. The feature table has {size_of(results.features)}."]
        return ["No model can be ranked."]
    (ranked, unranked), *others = all_contests
    best = ranked[0]["model"]
    paragraphs = [
        " ".join(filter(None, [_verdict(results, ranked), accuracy(results, best)])),
        " ".join(patterns(results, best)),
        _rivals(results, ranked, unranked),
        " ".join(_in_brief(results, ranked) for ranked, _ in others[:_MOST_NAMED]),
    ]
    if any(results.fitted.judged[row["model"]].is_in_sample for row in ranked):
        paragraphs.append(
            "The fitted models' errors are in sample. Expect larger ones in other people."
        )
    return [paragraph for paragraph in paragraphs if paragraph]


def verdict_on(results: Results, model: str) -> list[str]:
    """Say who won this model's contest, and what its rivals lack, for a paper's own opening."""
    for ranked, unranked in contests(results):
        if model in [row["model"] for row in ranked + unranked]:
            sentences = [
                _verdict(results, ranked),
                *_missing_data_sentences(results, ranked, unranked),
            ]
            return [text] if (text := " ".join(filter(None, sentences))) else []
    return []


def circular_words(results: Results) -> list[str]:
    """Return a caution for each model with a predictor that comes from the criterion's own measurement."""
    return [
        f"Caution: “{record.label}” uses {listing(record.from_criterion)}, which comes from the "
        f"same measurement as the criterion, {record.criterion}. Its agreement says nothing about a "
        "wearable, and it has no place in any ranking."
        for record in results.fitted.judged.values()
        if record.from_criterion
    ]


def contests(results: Results) -> list[tuple[list[Row], list[Row]]]:
    """Return the ranked and the unranked models of each contest, the study's own criterion first.

    A contest is of the models that have one criterion and one choice of activities.
    """
    found = [
        (
            rows[rows["rank"].notna()].to_dict("records"),
            rows[rows["rank"].isna()].to_dict("records"),
        )
        for _, rows in results.statistics.standings.groupby("contest")
        if rows["rank"].notna().any()
    ]
    return sorted(found, key=lambda pair: pair[0][0]["criterion"] != results.study.criterion)


def _verdict(results: Results, ranked: list[Row]) -> str:
    """Say which model came closest. A winner must be clearly closer than every other model."""
    first, *rest = ranked
    if not rest:
        return ""
    decimals, unit = decimals_for(first["rmse"]), results.criterion(first["model"]).unit
    shared = f"the {results.size(first['model'], first)} that they share"
    kinds = f"{results.kind.lower()}s"
    tied = [row for row in rest if not row["ci_low"] > 0]
    rival = (tied or rest)[0]
    errors = (
        f"RMSE {fixed(first['rmse'], decimals)} against {fixed(rival['rmse'], decimals)} {unit}"
    )
    errors = f"{errors.rstrip()} for {_quoted_label(results, rival)}"
    if pd.isna(rival["ci_low"]):
        errors += "; too few participants for an interval"
    else:
        ends = interval(rival["ci_low"], rival["ci_high"], decimals)
        errors += f"; 95% interval of the difference {ends}"
    if not tied:
        winner = _quoted_label(results, first)
        return f"Of {len(ranked)} {kinds}, {winner} came closest on {shared} ({errors})."
    names = joined((_quoted_label(results, row) for row in (first, *tied)), _MOST_NAMED)
    among = f"Of {len(ranked)} {kinds}, " if len(tied) < len(rest) else f"The {kinds} "
    return f"{among}{names} cannot be told apart on {shared} ({errors})."


def _rivals(results: Results, ranked: list[Row], unranked: list[Row]) -> str:
    decimals, sentences = decimals_for(ranked[0]["rmse"]), []
    if rest := ranked[1 : _MOST_NAMED + 1]:
        errors = "; ".join(
            f"{_quoted_label(results, row)}, RMSE {fixed(row['rmse'], decimals)} and bias "
            f"{fixed(row['bias'], decimals)}"
            for row in rest
        )
        sentences.append(f"On the same data: {errors}.")
    return " ".join(sentences + _missing_data_sentences(results, ranked, unranked))


def _missing_data_sentences(results: Results, ranked: list[Row], unranked: list[Row]) -> list[str]:
    sentences = [
        f"{_quoted_label(results, row)} lacks {row['lacks']}."
        for row in ranked[: _MOST_NAMED + 1]
        if row["lacks"]
    ]
    sentences += [
        f"{_quoted_label(results, row)} is not ranked: {row['not_ranked']}."
        for row in unranked[:_MOST_NAMED]
    ]
    return sentences


def _in_brief(results: Results, ranked: list[Row]) -> str:
    first = ranked[0]
    criterion = results.criterion(first["model"])
    scope = results.fitted.judged[first["model"]].scope
    against = f"Against {criterion}" + (f" in {listing(scope)}" if scope else "")
    if verdict := _verdict(results, ranked):
        return f"{against}: {verdict[0].lower()}{verdict[1:]}"
    rmse = fixed(first["rmse"], decimals_for(first["rmse"]))
    size = results.size(first["model"], first)
    return f"{against}, {_quoted_label(results, first)} had an RMSE of {rmse} in {size}."


def _quoted_label(results: Results, row: Row) -> str:
    return f"“{results.label(row['model'])}”"
