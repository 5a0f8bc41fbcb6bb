"""Results: what was found beside the agreement itself."""

from kcalibrate.agreement.analyses.reliability import CRITERION
from kcalibrate.agreement.results import Results, rows_of
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.report.free_living import mean_expenditure, mean_paee
from kcalibrate.report.tables.calibration import calibration_words
from kcalibrate.report.tables.flagged import doubts_about_the_analysed, result_without_flagged
from kcalibrate.report.words.summary import circular_words
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import with_ci
from kcalibrate.words.markup import for_authors
from kcalibrate.words.names import capitalised, feature_words, joined
from kcalibrate.words.numbers import (
    count,
    decimals_for,
    fixed,
    fixed_with_unit,
    span,
)

_MOST_NAMED = 6


def loss_words(results: Results) -> str:
    loss = results.statistics.data_loss
    rows = loss[(loss["subset"] == ALL) & loss["model"].isin(results.plotted)].to_dict("records")
    if not any(row["n_lost"] for row in rows):
        return "No estimate was missing where the criterion was measured." if rows else ""
    if len(rows) > _MOST_NAMED:
        shares = span([row["lost_percent"] for row in rows], 1)
        return f"An estimate was missing in {shares}% of the criterion's epochs."
    shares = joined(f"{fixed(r['lost_percent'])}% for {results.named(r['model'])}" for r in rows)
    return f"The share of the criterion's epochs without an estimate was {shares}."


def completeness(results: Results, shown: Exhibits) -> list[str]:
    loss = loss_words(results).removesuffix(".")
    text = [f"{loss}{shown.see('data_loss')}."] if loss else []
    zeros = results.statistics.data_loss.query(
        "subset == @ALL and n_zero > 0", local_dict={"ALL": ALL}
    )
    text += [
        capitalised(
            f"{results.named(row.model)} read zero in {count(row.n_zero, 'epoch')}, which were kept."
        )
        for row in zeros.itertuples()
    ]
    return text


def doubts(results: Results, shown: Exhibits) -> list[str]:
    text = [for_authors(words) for words in circular_words(results)]
    kinds, doubted = doubts_about_the_analysed(results)
    if kinds:
        people = doubted["participant"].nunique()
        whose = f" of {count(people, 'participant')}" if people else ""
        text.append(f"Automatic checks flagged data{whose}, which stayed in the analysis.")
        if without := result_without_flagged(results, in_the_past=True):
            text.append(f"{without.removesuffix('.')}{shown.see('without_flagged')}.")
        text.append(for_authors(f"check these flags, and say what you found: {'; '.join(kinds)}"))
    if cautions := results.statistics.notes.query("kind == 'caution'")["text"].nunique():
        which = count(cautions, "caution") if cautions > 1 else "caution"
        asked = f"read the report's {which}, and mention what concerns your readers"
        text.append(for_authors(asked))
    return text


def fitted_models(results: Results, models: list[str], shown: Exhibits) -> list[str]:
    fitted = [model for model in models if results.fitted.judged[model].fitted_on]
    text = []
    for model in fitted[:_MOST_NAMED]:
        record = results.fitted.judged[model]
        in_sample = (
            f"explained {fixed(100 * record.statistics.r2)}% of the variance in the fitted data"
        )
        held_out = f" and {fixed(100 * results.agreement(model)['r2'])}% in validation"
        is_negative = not results.agreement(model)["r2"] > 0
        held_out = ", but none in validation" if is_negative else held_out
        text.append(
            capitalised(
                f"{results.named(model)} {in_sample}{'' if record.is_in_sample else held_out}."
            )
        )
    if fitted:
        text.append(shown.refer_to("{} gives the coefficients.", "coefficients"))
        sentence = "{} gives the range within which the criterion can be expected in a new person."
        text.append(shown.refer_to(sentence, "prediction_intervals"))
    if words := calibration_words(results):
        text.append(f"{words[0].removesuffix('.')}{shown.see('calibration')}.")
    return text


def reliability(results: Results, shown: Exhibits) -> list[str]:
    """Report test-retest ICCs within activities: over all, they would count how far apart those are."""
    if not results.plotted:
        return []
    text: list[str] = []
    for model in (CRITERION, *results.plotted[:_MOST_NAMED]):
        rows = rows_of(results.statistics.reliability, model).dropna(subset="icc")
        rows = rows[rows["subset"] != ALL] if len(rows) > 2 else rows[:1]
        if rows.empty:
            continue
        name = "the criterion" if model == CRITERION else results.named(model)
        like = results.leading[0] if model == CRITERION else model
        unit = results.criterion(like).unit
        change = f"{span(rows['mdc95'], results.decimals(like))} {unit}".rstrip()
        icc = span(rows["icc"], 2) if len(rows) > 1 else with_ci(rows.iloc[0], "icc", 2)
        opening = (
            "Within activities, the test-retest ICC" if len(rows) > 1 else "The test-retest ICC"
        )
        text.append(
            f"{'The ICC' if text else opening} of {name} was {icc}, with a CV of "
            f"{span(rows['cv_percent'], 1)}% and a smallest detectable change of {change}"
            f"{'' if text else shown.see('reliability')}."
        )
    return text


def subgroups(results: Results, shown: Exhibits) -> list[str]:
    table, text = results.statistics.subgroups, []
    if not (mention := shown.mention("subgroups")):
        return []
    for variable, rows in table[table["model"].isin(results.leading)].groupby(
        "variable", sort=False
    ):
        gaps = rows.groupby("model")["bias"].agg(lambda bias: bias.max() - bias.min())
        model = str(gaps.idxmax())
        levels = rows_of(rows, model).set_index("subset")["bias"]
        decimals = results.decimals(model)
        highest = fixed_with_unit(levels.max(), decimals, results.criterion(model).unit)
        whose = f"varied most for {results.named(model)}," if len(gaps) > 1 else "ran"
        text.append(
            f"By {feature_words(str(variable))}, the bias {whose} from {fixed(levels.min(), decimals)} "
            f"({levels.idxmin()}) to {highest} ({levels.idxmax()})."
        )
    return [
        f"{mention} gives the agreement in subgroups; their differences were not tested.",
        *text,
    ]


def daily_life(results: Results, shown: Exhibits) -> list[str]:
    if results.daily.days.empty:
        return []
    mean = mean_expenditure(results).removesuffix(".")
    text = [for_authors(mean) if ".csv" in mean else f"{mean}{shown.see('daily_means')}."]
    if paee := mean_paee(results):
        text.append(f"{paee.removesuffix('.')}{shown.see('paee')}.")
    text.append(shown.refer_to("{} gives the time spent in each class of intensity.", "intensity"))
    return text


def ranking(results: Results, shown: Exhibits) -> list[str]:
    if (equations := shown.data("ranking")) is None:
        return []
    ranked = equations.dropna(subset="rank")
    if ranked.empty:
        return [f"{shown.mention('ranking')} lists the published equations that could be applied."]
    first = ranked.iloc[0]
    return [
        f"Of {count(len(ranked), 'published equation')} ranked on the same data, {first['label']} had the "
        f"lowest RMSE, {fixed(first['rmse_shared'], decimals_for(first['rmse_shared']))}"
        f"{shown.see('ranking')}. As the best of many, that figure is slightly optimistic."
    ]
