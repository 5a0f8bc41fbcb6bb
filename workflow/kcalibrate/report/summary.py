"""The result in plain words."""

import pandas as pd

from kcalibrate.report.numbers import (
    count,
    decimals_for,
    fixed,
    interval,
    p_phrase,
    size_of,
    too_high_or_low,
)
from kcalibrate.report.results import Results, rows_of

ALPHA = 0.05
_MOST_RUNNERS_UP = 7


def plain_words(results: Results) -> list[str]:
    """Paragraphs about the model with the smallest RMSE; the first can stand alone."""
    criterion, shown = results.study.criterion, results.plotted or list(results.models.index)
    shown = list(results.models.index) if results.study.rank_equations else shown
    shown = sorted(shown, key=lambda name: results.models.at[name, "criterion"] != criterion)
    rivals = [name for name in shown if _contest(results, name) == _contest(results, shown[0])]
    if not rivals:
        return [f"No model was judged. The feature table has {size_of(results.features)}."]
    best = min(rivals, key=lambda name: results.agreement(name)["rmse"])
    paragraphs = [_headline(results, best, len(rivals)), " ".join(patterns(results, best))]
    others = sorted(set(rivals) - {best}, key=lambda m: (results.agreement(m)["rmse"], m))
    if others:
        paragraphs.append(_runners_up(results, best, others))
    if results.models.at[best, "validation"] == "none":
        paragraphs.append("These errors are in sample. Expect larger ones in other people.")
    return [paragraph for paragraph in paragraphs if paragraph]


def _contest(results: Results, name: str) -> object:
    """Errors can be ranked only for one criterion in the same activities."""
    model = results.study.models.get(name)
    return results.models.at[name, "criterion"], model and (model.judge_on or model.activities)


def _headline(results: Results, model: str, rivals: int) -> str:
    row, (label, unit) = results.agreement(model), results.criterion(model)
    decimals, unit = decimals_for(row["rmse"]), f" {unit}" if unit else ""
    name = f"“{results.label(model)}”"
    opening = f"Of {rivals} models, {name} came closest. It" if rivals > 1 else f"The model {name}"
    by_person = (
        results.predictions(model)["start_s"].isna().all() and row["n"] == row["n_participants"]
    )
    epochs = "" if by_person else f"{count(row['n'], 'epoch')} of "
    share = row["rmse"] / abs(row["mean_measured"]) if row["mean_measured"] else None
    text = (
        f"{opening} missed the measured {label if label[1:2].isupper() else label.lower()} by "
        f"{fixed(row['rmse'], decimals)}{unit} (RMSE"
        + ("" if share is None else f", {share:.0%} of the mean")
        + f") in {epochs}{count(row['n_participants'], 'participant')} "
        f"({results.judged_on(model)}). On average it read "
        + too_high_or_low(row["bias"], decimals, unit.strip())
    )
    if pd.notna(row["bias_p"]):
        doubt = (
            ""
            if row["bias_p"] < ALPHA or not round(row["bias"], decimals)
            else ", which could be chance"
        )
        ends = interval(row["bias_ci_low"], row["bias_ci_high"], decimals)
        text += f"{doubt} (95% interval of the bias: {ends})"
    if pd.notna(row["loa_low"]):
        epoch = f"{results.epoch_s:g}-s " if results.epoch_s and not by_person else ""
        text += (
            f". Expect 95% of single {epoch}estimates to differ from the measurement by "
            f"{interval(row['loa_low'], row['loa_high'], decimals)}{unit}"
        )
    return f"{text}."


def _runners_up(results: Results, best: str, others: list[str]) -> str:
    rows = {results.label(name): results.agreement(name) for name in others}
    decimals = decimals_for(results.agreement(best)["rmse"])
    text = "; ".join(
        f"“{label}”, RMSE {fixed(row['rmse'], decimals)} and bias {fixed(row['bias'], decimals)}"
        for label, row in list(rows.items())[:_MOST_RUNNERS_UP]
    )
    uneven = any(row["n"] != results.agreement(best)["n"] for row in rows.values())
    caution = ""
    if uneven:
        caution = " They were not all judged on the same epochs, so compare them with care."
    gain = ""
    for row in rows_of(results.statistics.comparisons, best).dropna(subset="ci_low").itertuples():
        gain = (
            f" Against “{results.label(row.reference)}”, the closest model gains "
            f"{fixed(-row.rmse_difference, decimals)} in RMSE on their shared epochs (95% interval "
            f"{interval(-row.ci_high, -row.ci_low, decimals)})."
        )
    return f"The other {'models' if len(rows) > 1 else 'model'}: {text}.{gain}{caution}"


def patterns(results: Results, model: str) -> list[str]:
    """What makes one pair of limits a poor summary of a model's errors."""
    row, sentences = results.agreement(model), []
    if row["proportional_p"] < ALPHA:
        sentences.append(
            f"The difference {'rises' if row['proportional_slope'] > 0 else 'falls'} with "
            f"intensity (proportional bias: slope {fixed(row['proportional_slope'], 2)}, "
            f"{p_phrase(row['proportional_p'])})."
        )
    if row["heteroscedasticity_p"] < ALPHA:
        grows = row["heteroscedasticity_r"] > 0
        sentences.append(
            f"Errors {'grow' if grows else 'shrink'} with intensity (heteroscedasticity: r = "
            f"{fixed(row['heteroscedasticity_r'], 2)}, {p_phrase(row['heteroscedasticity_p'])}), "
            f"so the limits are too {'wide' if grows else 'narrow'} at the low end and too "
            f"{'narrow' if grows else 'wide'} at the high end."
        )
    activities = rows_of(results.statistics.agreement, model).set_index("subset").iloc[1:]
    if len(activities) > 1:
        decimals, worst = decimals_for(row["rmse"]), activities["bias"].abs().idxmax()
        easy, hard = activities["rmse"].idxmin(), activities["rmse"].idxmax()
        sentences.append(
            f"The RMSE ran from {fixed(activities.at[easy, 'rmse'], decimals)} ({easy}) to "
            f"{fixed(activities.at[hard, 'rmse'], decimals)} ({hard}), and the largest bias was "
            f"{fixed(activities.at[worst, 'bias'], decimals)} ({worst})."
        )
    return sentences
