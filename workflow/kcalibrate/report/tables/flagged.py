"""The flags, and the main result with and without what is flagged."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import listing
from kcalibrate.daily.units import TEE_IN
from kcalibrate.models.unflagged import in_doubt
from kcalibrate.record.flags import by_check, people_in, place_of
from kcalibrate.report.words.wording import as_typed
from kcalibrate.words.cells import cells_of, value_of
from kcalibrate.words.numbers import count, fixed
from kcalibrate.words.table import Table

_MOST_ROWS, _MOST_KINDS, _MOST_OPEN = 200, 3, 8


def flag_tables(results: Results) -> list[Table]:
    """Return a table for each kind of flag, gravest first, with a row for each distinct finding."""
    tables = []
    for kind, flags in by_check(results.fitted.quality):
        rows = flags.assign(where=[place_of(flag) for flag in flags.itertuples()])
        alike = list(rows.groupby(["where", "text"], sort=False))
        shown = [
            {"Who": people_in(same), "Where": where, "Finding": text}
            for (where, text), same in alike[:_MOST_ROWS]
        ]
        caption = f"What to do: {as_typed(kind.remedy)}"
        if len(alike) > _MOST_ROWS:
            caption += f" These are the first {_MOST_ROWS}; quality.csv has all {len(flags):,}."
        title = f"{kind.title} ({kind.severity}): {people_in(flags, 4)}"
        folded = kind.severity == "remark" or len(shown) > _MOST_OPEN
        tables.append(Table("quality", title, caption, None, pd.DataFrame(shown), folded))
    return tables


def doubts_about_the_analysed(results: Results) -> tuple[list[str], pd.DataFrame]:
    """Return the kinds of flag that are more than remarks, and the flags that put a person in doubt."""
    quality = results.fitted.quality
    quality = quality[quality["participant"].isin(["", *results.people.index])]
    kinds = [kind.title.lower() for kind, _ in by_check(quality) if kind.severity != "remark"]
    return kinds, in_doubt(quality)


def flagged_words(results: Results) -> list[str]:
    """Return the opening's paragraph on what is in doubt, and whether the result rests on it."""
    kinds, doubted = doubts_about_the_analysed(results)
    if not kinds:
        return []
    text = f"Look at Quality before you use these numbers: the checks found {'; '.join(kinds[:_MOST_KINDS])}"
    text += "; and more." if len(kinds) > _MOST_KINDS else "."
    if len(doubted):
        number = count(doubted["participant"].nunique(), "participant")
        text += f" This concerns {number} of {len(results.people):,} ({people_in(doubted, 6)})."
    return [" ".join(filter(None, [text, result_without_flagged(results), _daily_means(results)]))]


def result_without_flagged(results: Results, *, in_the_past: bool = False) -> str:
    """Return a sentence on the closest model's RMSE and bias, without and with what is flagged."""
    without = results.statistics.without_flagged.set_index("model")
    if without.empty:
        return ""
    model = next(m for m in [*results.standings["model"], *without.index] if m in without.index)
    whole, rest = results.agreement(model), without.loc[model]
    be, have = ("was", "had") if in_the_past else ("is", "has")
    if not rest["n"]:
        return f"Without what {be} flagged, too little {be} left for a result."
    decimals = results.decimals(model)
    return (
        f"Without what {be} flagged, {results.named(model)} {have} an RMSE of "
        f"{results.with_unit(model, rest, 'rmse')} and a bias of {value_of(rest, 'bias', decimals)}, "
        f"in {results.size(rest)}; with it, {value_of(whole, 'rmse', decimals)} and "
        f"{value_of(whole, 'bias', decimals)}."
    )


def _daily_means(results: Results) -> str:
    people = results.daily.free_living.dropna(subset="tee_mj_d")
    if not people["flagged"].any():
        return ""
    if people["flagged"].all():
        return "No person's days are free of flags."
    column, unit, decimals = TEE_IN[results.daily.unit]
    means = [
        f"{fixed(rows.loc[~rows['flagged'], column].mean(), decimals)} against "
        f"{fixed(rows[column].mean(), decimals)} {unit} by {results.named(model)}"
        for model, rows in people.groupby("model", sort=False)
    ]
    return f"Mean total expenditure without the flagged people, and with them: {listing(means, 4)}."


def with_and_without(results: Results) -> Table:
    rows, headings = [], ("Epochs (people)", "Bias", "Limits of agreement", "RMSE")
    for model, rest, decimals in results.each_plotted(results.statistics.without_flagged):
        for which, row in (("All", results.agreement(rest["model"])), ("Not flagged", rest)):
            rows.append(model | {"Data": which} | cells_of(row, decimals, *headings))
    caption = (
        "Not flagged: without the people, sessions and bouts that have a grave or doubtful flag. "
        f"{results.units} "
    )
    if any(results.fitted.judged[model].is_made_here for model in results.plotted):
        caption += "Fitted models were fitted again, except for daily totals. "
    advice = (
        "Leave data out of your paper only for a fault that you have confirmed. Every statistic is in "
        "without_flagged.csv."
    )
    title = "With and without what is flagged"
    return Table.of_rows("without_flagged", title, caption.strip(), rows, advice=advice)
