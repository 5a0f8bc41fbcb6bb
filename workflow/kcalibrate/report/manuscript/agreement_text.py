"""Results: agreement with the criterion, overall, by activity and between models."""

import pandas as pd

from kcalibrate.agreement.analyses.between import REPORTED
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.agreement.statistics.patterns import ALPHA
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.tables.validity import has_percent_errors
from kcalibrate.report.words.one_model import by_activity
from kcalibrate.words.cells import mean_and_sd, with_ci
from kcalibrate.words.names import capitalised, in_sentence, joined, spaced
from kcalibrate.words.numbers import fixed, fixed_with_unit, interval, p_phrase, span

_MOST_NAMED = 6


def overall(results: Results, models: list[str], shown: Exhibits) -> list[str]:
    if not models:
        return []
    fullest = max(models, key=lambda model: results.agreement(model)["n"])
    row, (label, unit) = results.agreement(fullest), results.criterion(fullest)
    measured = mean_and_sd(row["mean_measured"], row["sd_measured"], results.decimals(fullest))
    has_figure = fullest in results.leading
    shown_in = [shown.mention("validity"), shown.mention("bland_altman") if has_figure else ""]
    text = [
        f"Measured {in_sentence(label)} was {f'{measured} {unit}'.rstrip()} (mean ± SD). Its agreement "
        f"with the estimates is shown in {joined(filter(None, shown_in))}."
    ]
    if len(models) > _MOST_NAMED:
        kind = results.kind.lower()
        text.append(
            f"Of the {len(models)} {kind}s, the three with the lowest RMSE were as follows."
        )
        models = sorted(models, key=lambda model: results.agreement(model)["rmse"])[:3]
    return text + [_one_model(results, model) for model in models]


def error_phrases(row: pd.Series, decimals: int, unit: str) -> list[str]:
    """Return the bias, any limits and the RMSE of a row of agreement.csv, as parts of a sentence."""
    parts = [f"a bias of {with_ci(row, 'bias', decimals, unit)}"]
    if row["bias_is_fitted"]:
        bias = fixed_with_unit(row["bias"], decimals, unit)
        parts = [f"a bias of {bias} (near zero, as for any fitted model)"]
    if pd.notna(row["loa_low"]):
        parts.append(
            f"limits of agreement of {interval(row['loa_low'], row['loa_high'], decimals)}"
        )
    return [*parts, f"an RMSE of {with_ci(row, 'rmse', decimals)}"]


def _one_model(results: Results, model: str) -> str:
    row = results.agreement(model)
    parts = error_phrases(row, results.decimals(model), results.criterion(model).unit)
    if has_percent_errors(results, model):
        parts.append(f"a MAPE of {with_ci(row, 'mape', 1, '%')}")
    return f"In {results.size(model, row)}, {results.named(model)} had {joined(parts)}."


def patterns(results: Results, models: list[str]) -> list[str]:
    text, rows = [], {results.named(model): results.agreement(model) for model in models}
    for word, sign in {"rose": 1, "fell": -1}.items():
        if sloping := [
            f"{name} (slope {fixed(row['proportional_slope'], 2)}, {p_phrase(row['miscalibration_p'])})"
            for name, row in rows.items()
            if row["miscalibration_p"] < ALPHA and sign * row["proportional_slope"] > 0
        ]:
            text.append(f"The difference {word} with intensity for {joined(sloping)}.")
    for word, sign in {"grew": 1, "shrank": -1}.items():
        uneven = [
            n for n, row in rows.items() if row["spread_p"] < ALPHA and sign * row["spread_r"] > 0
        ]
        if uneven:
            text.append(
                f"The scatter {word} with intensity for {joined(uneven)}, so that one pair "
                "of limits does not hold at every intensity."
            )
    tested = {
        name: row["equivalence_p"] for name, row in rows.items() if pd.notna(row["equivalence_p"])
    }
    if tested:
        alike = [name for name, p in tested.items() if p < ALPHA]
        others = [name for name in tested if name not in alike]
        verdicts = [f"shown for {joined(alike)}"] if alike else []
        if others:
            verdicts.append(f"not shown for {joined(others, word='or')}")
        text.append(
            f"Overall, equivalence with the criterion's mean was {', but '.join(verdicts)}."
        )
    return text


def further_measures(results: Results, models: list[str], shown: Exhibits) -> list[str]:
    """Return sentences on the further measures that a validation of devices is asked for."""
    rows, text = pd.DataFrame(map(results.agreement, models)), []
    table = shown.see("percent_errors")
    if table and all(has_percent_errors(results, model) for model in models):
        text.append(
            f"{'Across the devices, the' if len(models) > 1 else 'The'} median absolute percent error was "
            f"{span(rows['mdape'], 1)}%, and "
            f"{span(rows['within_10_percent'], 0)}% of estimates lay within 10% of the criterion{table}."
        )
    if rows["least_products_slope"].count() and (table := shown.see("lines")):
        slopes = span(rows["least_products_slope"], 2)
        text.append(f"The least-products slope of estimate on criterion was {slopes}{table}.")
    text.append(shown.refer_to("{} gives mixed-effects limits of agreement.", "mixed_limits"))
    detection = results.statistics.class_detection
    detection = detection[detection["model"].isin(models) & (detection["n"] > 0)]
    if detection["class"].nunique() > 1 and (table := shown.see("detection")):
        text.append(
            "Classes of intensity were recognised with a sensitivity of "
            f"{span(detection['sensitivity'], 0)}% and a specificity of "
            f"{span(detection['specificity'], 0)}%{table}."
        )
    return text


def activities(results: Results, models: list[str], shown: Exhibits) -> list[str]:
    models = [model for model in models if len(results.activities_of(model)) > 1]
    if not models:
        return []
    text = [
        shown.refer_to("Agreement in each activity is shown in {}.", "activities", "at_a_glance")
    ]
    tests = results.statistics.between_activities
    for model in models[:_MOST_NAMED]:
        rows, unit = by_activity(results, model), results.criterion(model).unit
        decimals, bias = results.decimals(model), rows["bias"].astype(float)
        lowest, highest = spaced(bias.idxmin()), spaced(bias.idxmax())
        sentence = (
            f"The bias of {results.named(model)} ran from {fixed(bias.min(), decimals)} in {lowest} "
            f"to {fixed_with_unit(bias.max(), decimals, unit)} in {highest}"
        )
        for test in rows_of(tests[tests["test"] == REPORTED], model).itertuples():
            f = f"F({fixed(test.df_between)}, {fixed(test.df_within)}) = {fixed(test.f)}"
            sentence += f" (between activities, {f}, {p_phrase(test.p)})"
        if rows["equivalence_p"].count():
            alike = [
                spaced(name)
                for name in results.activities_of(model)
                if rows.at[name, "equivalence_p"] < ALPHA
            ]
            where = "every activity" if len(alike) == len(rows) else joined(alike) or "no activity"
            sentence += f"; equivalence was shown in {where}"
        text.append(f"{sentence}.")
    return text


def comparisons(results: Results, models: list[str], shown: Exhibits) -> list[str]:
    pairs = results.statistics.pairwise.query("statistic == 'rmse'").dropna(subset="p_adjusted")
    pairs = pairs[pairs["model"].isin(models) | pairs["other"].isin(models)]
    if pairs.empty:
        return []
    clear, table = pairs[pairs["p_adjusted"] < ALPHA], shown.see("pairwise")
    allowing = "Allowing for the number of comparisons, the" if len(pairs) > 1 else "The"
    if clear.empty:
        among = f"in any of the {len(pairs)} pairs" if len(pairs) > 1 else "between the two"
        return [f"{allowing} RMSE was not shown to differ {among}{table}."]
    among = f"in {len(clear)} of {len(pairs)} pairs" if len(pairs) > 1 else "between the two"
    text = [f"{allowing} RMSE differed {among}{table}."]
    if len(clear) > _MOST_NAMED:
        return text
    for row in clear.to_dict("records"):
        closer = row["model"] if row["difference"] < 0 else row["other"]
        other = row["other"] if row["difference"] < 0 else row["model"]
        low, high = sorted(abs(row[end]) for end in ("ci_low", "ci_high"))
        decimals, unit = results.decimals(closer), results.criterion(closer).unit
        gap = fixed_with_unit(abs(row["difference"]), decimals, unit)
        text.append(
            capitalised(
                f"{results.named(closer)} came closer than {results.named(other)} by {gap} (95% CI "
                f"{interval(low, high, decimals)}, {p_phrase(row['p_adjusted'])})."
            )
        )
    return text
