"""Which model came closest: three files and one verdict, all from `contests.py`."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.loss import loss_words, what_is_lost
from kcalibrate.agreement.analysis import Analysis, Row, Run
from kcalibrate.agreement.contests import Contest, compared, contests
from kcalibrate.agreement.results import MOST_DRAWN, Results, overall_of
from kcalibrate.agreement.statistics.moments import FEWEST_FOR_INTERVAL, JACKKNIFE, Estimate
from kcalibrate.base.arrays import ROUNDING
from kcalibrate.models.record import ModelRecord
from kcalibrate.record.facts import Fact
from kcalibrate.record.of_agreement import Twins
from kcalibrate.words.cells import estimate_cell, size_cell
from kcalibrate.words.markup import cite
from kcalibrate.words.names import in_sentence, joined
from kcalibrate.words.numbers import BLANK, count, fixed, p_value
from kcalibrate.words.table import Table

_METHOD = f"{JACKKNIFE}, with Bonferroni's correction for n_comparisons"
_MOST_RIVALS = 4  # that one clause names
_NOTABLE_LOSS = 10  # percent; a rival's is told beside the verdict
_NOTABLE_CHOICE = 1.03  # the least factor for having chosen the best that is told


def _as_rmse(row: Row) -> Row:
    """Return a row of pairwise.csv under the names of the other two files."""
    names = {"value": "rmse", "value_other": "rmse_reference", "difference": "rmse_difference"}
    method = _METHOD if row.get("n_participants", 0) >= FEWEST_FOR_INTERVAL else ""
    return {names.get(name, name): value for name, value in row.items()} | {"ci_method": method}


def _standings(run: Run) -> Iterator[Row]:
    """Yield each contest's models in order, each against the first on the epochs of those two."""
    judged, loss = run.fitted.judged, run.tables["data_loss"]
    overall = overall_of(run.tables["agreement"])
    for number, models in enumerate(contests(run.fitted, with_hidden=run.rank_equations), start=1):
        rows: dict[str, Row] = {}
        if sound := [model for model in models if not judged[model].from_criterion]:
            contest = Contest(run.fitted, sound)
            first, *rest = dict.fromkeys([*contest.order, *sound])
            rows[first] = dict(overall.loc[first, ["n", "n_participants", "rmse", "bias"]])
            rows[first]["rmse_after_choice"] = rows[first]["rmse"] * contest.cost_of_choosing()
            for model in rest:
                found = contest.compare(model, first, contest.n_pairs)
                rows[model] = _as_rmse(found.get("rmse", {}))
                rows[model]["bias"] = found.get("bias", {}).get("value", np.nan)
            for rank, model in enumerate(contest.order, start=1):
                rows[model]["rank"] = rank
        for model in dict.fromkeys([*rows, *models]):
            row = rows.get(model, {})
            yield {
                **{"ci_method": "", **row, "contest": number, "model": model},
                "criterion": judged[model].criterion,
                "n_comparisons": contest.n_pairs if sound else 0,
                "lacks": what_is_lost(loss, model),
                "not_ranked": "" if "rank" in row else why_not_ranked(judged[model]),
            }


def why_not_ranked(record: ModelRecord) -> str:
    if record.from_criterion:
        return f"it uses {joined(record.from_criterion)}, from the criterion's own measurement"
    return "it has under half of the data that the fullest has"


def _against_the_reference(run: Run) -> Iterator[Row]:
    groups: dict[object, list[ModelRecord]] = {}
    for r in run.fitted.judged.values():
        if not r.from_criterion:
            groups.setdefault((r.criterion, r.method == "daily"), []).append(r)
    for alike in groups.values():
        reference = max(alike, key=lambda r: (r.model == run.settings.reference, r.plotted)).model
        for model in (record.model for record in alike if record.model != reference):
            if row := compared(run.fitted, run.tables["standings"], model, reference):
                yield _as_rmse(row) | {"reference": reference}


def _pairwise(run: Run) -> Iterator[Row]:
    for number, rows in run.tables["standings"].groupby("contest"):
        records = [r for r in run.fitted.judged.values() if r.model in set(rows["model"])]
        models = [r.model for r in records if r.plotted and not r.from_criterion]
        contest = Contest(run.fitted, models)
        for two in combinations(models, 2):
            for row in contest.compare(*two, rows["n_comparisons"].max()).values():
                yield {"contest": number, **row}


def _facts(run: Run) -> Iterator[Fact]:
    """Yield a caution for each two devices whose estimates never differ, and so have no P."""
    for names, rows in run.tables["pairwise"].groupby(["model", "other"], sort=False):
        first, second = (run.fitted.judged[name] for name in names)
        are_twins = (rows[["difference", "ci_low", "ci_high"]] == 0).all(axis=None)
        if are_twins and first.method == second.method == "column":
            yield Twins(first.label, second.label, int(rows["n"].iloc[0]))


def contests_of(results: Results, models: list[str]) -> list[pd.DataFrame]:
    """Return the standings of each contest that has a winner and any of these models."""
    every = [rows for _, rows in results.standings.groupby("contest", sort=False)]
    return [rows for rows in every if rows["rank"].count() and rows["model"].isin(models).any()]


def verdict(results: Results, rows: pd.DataFrame) -> list[str]:
    """Return the sentences on one contest: who is first, how clearly, and on what data."""
    (first, *rivals), ranked, judged = rows["model"], rows["rank"].count(), results.fitted.judged
    own, record, label = results.agreement(first), judged[first], results.criterion(first).label
    rmse = results.with_unit(first, own, "rmse")
    where = count(own["n_participants"], "participant")
    if record.scope and record.judged_on:
        where += f" ({joined(record.judged_on.activities, _MOST_RIVALS)})"
    had = f"Against measured {in_sentence(label)} in {where}, {results.named(first)} had"
    text = [f"{had} a root mean square error (RMSE) of {rmse}."]
    if ranked > 1:
        among = count(ranked, results.kind.lower())
        text = [f"{had} the smallest root mean square error (RMSE) of {among}, {rmse}."]
        text += _how_clearly(results, rows)
    if after := _after_choice(results, rows):
        text.append(f"Corrected for its choice as the best, its RMSE is {after}.")
    if record.is_in_sample:
        text.append("That is in the people whose data were fitted; expect more in others.")
    shown = [m for m in rivals if m in results.plotted and not judged[m].from_criterion]
    if apart := [model for model in rivals[ranked - 1 :] if model in shown]:
        text.append(f"{results.names(apart, _MOST_RIVALS)} had too few data to be ranked.")
    lost = overall_of(results.statistics.data_loss)["lost_percent"]
    notable = [model for model in shown if lost[model] >= _NOTABLE_LOSS]
    return list(filter(None, [*text, loss_words(results, [first, *notable[: _MOST_RIVALS - 1]])]))


def _after_choice(results: Results, rows: pd.DataFrame) -> str:
    """Return the first's RMSE after allowing for its choice, or "" if that hardly matters."""
    model, rmse, after = rows[["model", "rmse", "rmse_after_choice"]].iloc[0]
    is_apart = results.amount(model, after) != results.amount(model, rmse)
    return results.amount(model, after) if is_apart and after > _NOTABLE_CHOICE * rmse else ""


def _how_clearly(results: Results, rows: pd.DataFrame) -> list[str]:
    drawn = [model for model in rows["model"] if model in results.plotted][:MOST_DRAWN]

    def names(part: pd.DataFrame, word: str = "and") -> str:
        """Name only those that the figures show, and count the rest."""
        named = [model for model in part["model"] if model in drawn][:_MOST_RIVALS]
        rest = [count(len(part) - len(named), "other")] if len(part) > len(named) else []
        return results.names(named + rest, word=word)

    own = results.overall.set_index("model").loc[rows["model"]].set_axis(rows.index)
    rivals = rows[rows["rank"] > 1]
    clear, unclear = rivals[rivals["ci_low"] > 0], rivals[~(rivals["ci_low"] > 0)]
    parts = [f"clearly closer than {names(clear)}"] if len(clear) else []
    parts += [f"not clearly closer than {names(unclear, 'or')}"] if len(unclear) else []
    is_partial = (own["n"][rows["rank"] > 0] != rivals["n"].min()).any()
    it = "On the data that each two shared, it" if is_partial else "It"
    text = [f"{it} was {', but '.join(parts)}."]
    if rivals["ci_low"].isna().all():
        text = ["There were too few participants to tell whether that is more than chance."]
    if len(closer := rows[rows["rmse_difference"] < -ROUNDING]):
        text.append(f"In the part of the data that they had, {names(closer)} came closer.")
    seem_better = own["rmse"] < own["rmse"].iloc[0] * (1 - ROUNDING)
    if len(lower := rivals[seem_better[rivals.index] & (rivals["rmse_difference"] >= 0)]):
        text.append(f"The lower RMSE of {names(lower)} is over other data.")
    return text


def gap_cell(value: float, low: float, high: float, decimals: int) -> str:
    return estimate_cell(Estimate(value, low, high).named("gap"), "gap", decimals)


def _standings_table(results: Results) -> Table:
    contested, rows = results.standings[results.standings.duplicated("contest", keep=False)], []
    for row in contested[contested["model"].isin(results.plotted)].to_dict("records"):
        gap = row["rmse_difference"], row["ci_low"], row["ci_high"], results.decimals(row["model"])
        said = "clearly behind" if row["ci_low"] > 0 else "not clearly behind"
        said = "smallest error" if row["rank"] == 1 else said
        rows.append(
            {"Rank": fixed(row["rank"], 0), results.kind: results.label(row["model"])}
            | {"Shared epochs (people)": size_cell(row) if row["n"] > 0 else BLANK}
            | {"RMSE less the first's (95% CI)": gap_cell(*gap)}
            | {"Verdict": f"not ranked: {row['not_ranked']}" if row["not_ranked"] else said}
            | {"No estimate in": row["lacks"] or BLANK}
        )
    caption = (
        "Each is set against the first of its criterion and activities, on the data that those two "
        f"share. The intervals are {_method_of(contested)}. {results.units}"
    )
    return Table.of_rows("standings", f"The {results.kind.lower()}s in order", caption, rows)


def _method_of(rows: pd.DataFrame) -> str:
    corrected = ", with Bonferroni's correction for all pairs"
    return f"the jackknife's{corrected if rows['n_comparisons'].max() > 1 else ''}"


def _pairwise_table(results: Results) -> Table:
    pairs, rows = results.statistics.pairwise, {}
    for two, of_pair in pairs.groupby(["model", "other"], sort=False):
        first, second = sorted(two, key=results.plotted.index)
        by_statistic = of_pair.set_index("statistic").reindex(["rmse", "mape", "bias"])
        cells = {"Comparison": f"{results.label(second)} − {results.label(first)}"}
        cells |= results.size_cell(by_statistic.loc["rmse"])
        for name, heading in {"rmse": "RMSE", "mape": "MAPE", "bias": "Bias"}.items():
            row, sign = by_statistic.loc[name], 1 if second == two[0] else -1
            low, high = sorted(sign * row[["ci_low", "ci_high"]])
            decimals = 0 if name == "mape" else results.decimals(first)
            cells[heading] = gap_cell(sign * row["difference"], low, high, decimals)
            cells[f"P ({heading})"] = p_value(row["p_adjusted"])
        rows[results.plotted.index(first), results.plotted.index(second)] = cells
    caption = (
        f"Differences (95% CI), on the data that each two share. Intervals and P are {_method_of(pairs)}. "
        f"{results.units} Those of the MAPE are in percentage points."
    )
    title = f"Every two {results.kind.lower()}s compared"
    return Table.of_rows("pairwise", title, caption, [rows[key] for key in sorted(rows)])


def _findings(results: Results, models: list[str]) -> list[str]:
    contested = [rows for rows in contests_of(results, models) if len(rows) > 1]
    return [sentence for rows in contested for sentence in verdict(results, rows)]


def _methods(results: Results, models: list[str]) -> list[str]:
    if not (ranked := [rows for rows in contests_of(results, models) if rows["rank"].max() > 1]):
        return []
    kinds, rows = f"{results.kind.lower()}s", pd.concat(ranked)
    text = [f"The {kinds} were ranked by RMSE, two at a time on the data that those two shared."]
    if rows["ci_low"].count():
        text.append(
            "One was called clearly closer than another if the interval of their difference excluded "
            f"zero; these intervals are {_method_of(rows)}."
        )
    if any(_after_choice(results, rows) for rows in ranked):
        text.append(
            "To allow for choosing the best, we chose it anew in bootstrap samples of participants, "
            f"and judged it in those who were not drawn {cite('tsamardinos2018')}."
        )
    return text


_GAP = "rmse_difference ci_low ci_high ci_method p_adjusted n_comparisons"
_STANDINGS = f"""contest criterion rank model n n_participants rmse bias {_GAP} lacks not_ranked
    rmse_reference rmse_after_choice"""
_COMPARISONS = f"model reference n n_participants rmse rmse_reference {_GAP}"
_PAIRWISE = """contest model other statistic n n_participants value value_other difference ci_low
    ci_high p p_adjusted n_comparisons"""
ANALYSIS = Analysis(
    needs_tables=True,
    files={
        "standings": (_STANDINGS, _standings),
        "comparisons": (_COMPARISONS, _against_the_reference),
        "pairwise": (_PAIRWISE, _pairwise),
    },
    facts=_facts,
    tables=[_standings_table, _pairwise_table],
    heading="Comparison",
    findings=_findings,
    shown_in=["standings", "pairwise", "models"],
    methods=_methods,
)
