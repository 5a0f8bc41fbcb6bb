"""One model's errors in words."""

import pandas as pd

from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.words.names import in_sentence
from kcalibrate.words.numbers import decimals_for, fixed, interval, p_phrase, too_high_or_low


def accuracy(results: Results, model: str) -> str:
    """Return sentences on a model's RMSE, bias and limits, on all of its own epochs."""
    row, (label, unit) = results.agreement(model), results.criterion(model)
    decimals, unit = decimals_for(row["rmse"]), f" {unit}" if unit else ""
    share = (
        f", {row['rmse'] / abs(row['mean_measured']):.0%} of the mean"
        if row["mean_measured"]
        else ""
    )
    sentences = [
        f"The {results.kind.lower()} “{results.label(model)}” missed the measured "
        f"{in_sentence(label)} by {fixed(row['rmse'], decimals)}{unit} "
        f"(RMSE{share}) in {results.size(model, row)} ({results.judged_on(model)}).",
        _bias(row, decimals, unit),
        _limits(results, model, decimals, unit),
    ]
    return " ".join(filter(None, sentences))


def _bias(row: pd.Series, decimals: int, unit: str) -> str:
    text = f"On average it read {too_high_or_low(row['bias'], decimals, unit.strip())}"
    if row["bias_is_fitted"]:
        return f"{text}, but any model fitted to this cohort has next to no bias overall."
    if pd.isna(row["bias_p"]):
        return f"{text}."
    if row["bias_p"] >= ALPHA and round(row["bias"], decimals):
        text += ", which could be chance"
    ends = interval(row["bias_ci_low"], row["bias_ci_high"], decimals)
    return f"{text} (95% interval of the bias: {ends})."


def _limits(results: Results, model: str, decimals: int, unit: str) -> str:
    row, along = results.agreement(model), rows_of(results.statistics.limits_by_intensity, model)
    is_daily = results.fitted.judged[model].method == "daily"
    epoch = f"{results.epoch_s:g}-s " if results.epoch_s and not is_daily else ""
    expect = f"Expect about 95% of single {epoch}estimates to differ from the measurement by"
    if len(along):
        low, high = (
            f"{interval(at['loa_low'], at['loa_high'], decimals)} at {fixed(at['mean'], decimals)}{unit}"
            for at in along[along["percentile"].isin([10, 90])].to_dict("records")
        )
        return f"{expect} {low}, and by {high}."
    if pd.isna(row["loa_low"]):
        return ""
    text = f"{expect} {interval(row['loa_low'], row['loa_high'], decimals)}{unit}"
    if pd.isna(row["loa_low_ci_low"]):
        return f"{text}."
    widest = interval(row["loa_low_ci_low"], row["loa_high_ci_high"], decimals)
    return f"{text}; these limits are estimates, and could be as wide as {widest}."


def patterns(results: Results, model: str) -> list[str]:
    """Return sentences on what makes the overall figures a poor summary of a model's errors."""
    row, sentences = results.agreement(model), []
    if row["miscalibration_p"] < ALPHA:
        sentences.append(
            f"The difference {'rises' if row['proportional_slope'] > 0 else 'falls'} with "
            f"intensity (proportional bias: slope {fixed(row['proportional_slope'], 2)}, "
            f"{p_phrase(row['miscalibration_p'])})."
        )
    if row["spread_p"] < ALPHA:
        grows = row["spread_r"] > 0
        sentences.append(
            f"The scatter {'grows' if grows else 'shrinks'} with intensity (absolute residuals: r = "
            f"{fixed(row['spread_r'], 2)}, {p_phrase(row['spread_p'])}), so one pair of limits is too "
            f"{'wide' if grows else 'narrow'} at the low end and too "
            f"{'narrow' if grows else 'wide'} at the high end."
        )
    activities = by_activity(results, model)
    if len(activities) > 1:
        decimals, worst = decimals_for(row["rmse"]), activities["bias"].abs().idxmax()
        easy, hard = activities["rmse"].idxmin(), activities["rmse"].idxmax()
        sentences.append(
            f"The RMSE ran from {fixed(activities.at[easy, 'rmse'], decimals)} ({easy}) to "
            f"{fixed(activities.at[hard, 'rmse'], decimals)} ({hard}), and the largest bias was "
            f"{fixed(activities.at[worst, 'bias'], decimals)} ({worst})."
        )
        if (within := r_within_words(results, model)) and pd.notna(row["r"]):
            if activities["r"].count() > 1:
                within += ", with the lowest and highest activity in brackets"
            sentences.append(
                f"Within activities, estimate and criterion correlate at r = {within}. Pooled, r is "
                f"{fixed(row['r'], 3)}, but that also counts how far apart the activities are."
            )
    return sentences


def by_activity(results: Results, model: str) -> pd.DataFrame:
    return rows_of(results.statistics.agreement, model).set_index("subset").iloc[1:]


def r_within_words(results: Results, model: str) -> str:
    """Return a model's r within activities with its range over them, or "" if there is none."""
    pooled, each = results.agreement(model)["r_within_activities"], by_activity(results, model)["r"]
    if pd.isna(pooled):
        return ""
    ends = f" ({interval(each.min(), each.max(), 2)})" if each.count() > 1 else ""
    return fixed(pooled, 2) + ends
