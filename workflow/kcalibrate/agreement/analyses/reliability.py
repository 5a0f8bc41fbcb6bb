"""Test-retest reliability, on each bout's mean at two sessions."""

from collections.abc import Iterator

import pandas as pd

from kcalibrate.agreement.analysis import Analysis, Row, Run
from kcalibrate.agreement.pairs import subsets_of
from kcalibrate.agreement.results import MOST_NAMED, Results, rows_of
from kcalibrate.agreement.statistics.retest import reliability
from kcalibrate.base.errors import InputError, suggest
from kcalibrate.base.faults import refuse
from kcalibrate.base.names import natural_order
from kcalibrate.record import of_agreement as facts
from kcalibrate.record.facts import Fact
from kcalibrate.words import cells
from kcalibrate.words.markup import cite
from kcalibrate.words.names import joined
from kcalibrate.words.numbers import fixed
from kcalibrate.words.table import Table

CRITERION = "criterion"  # stands for a model in reliability.csv
_PLACE, _PART = "config, at agreement.retest", "Test-retest reliability"
_BOUT = ["participant", "activity"]


def _rows(run: Run) -> Iterator[Row]:
    """Yield the reliability of the first criterion, on all judged epochs, and of each model."""
    fitted, sessions = run.fitted, run.settings.retest
    if not sessions:
        return
    in_the_lab = [record for record in fitted.judged.values() if record.method != "daily"]
    pairs = {record.model: fitted.predictions_of(record.model) for record in in_the_lab}
    if not _can_be_retested(pairs, sessions):
        return
    alike = [pairs[r.model] for r in in_the_lab if r.criterion == in_the_lab[0].criterion]
    values = {CRITERION: pd.concat(alike).drop_duplicates("row").rename(columns={"measured": "y"})}
    values |= {model: rows.rename(columns={"predicted": "y"}) for model, rows in pairs.items()}
    for model, rows in values.items():
        means = rows.groupby([*_BOUT, "session"])["y"].mean().unstack()
        means = means.reindex(columns=sessions).dropna().set_axis(["first", "second"], axis=1)
        if means.empty:
            if model == CRITERION:
                refuse(_nothing_repeated(rows, sessions))
            continue
        for subset, part in subsets_of(means.reset_index()).items():
            people = pd.factorize(part["participant"])[0]
            first, second = part["first"].to_numpy(float), part["second"].to_numpy(float)
            yield {"model": model, "subset": subset, **reliability(first, second, people)}


def _nothing_repeated(pairs: pd.DataFrame, sessions: list[str]) -> InputError:
    both = f"both {sessions[0]} and {sessions[1]}"
    first, second = (set(pairs.loc[pairs["session"] == name, "participant"]) for name in sessions)
    if first.isdisjoint(second):
        remedy = "Give a participant one name in both sessions."
        return InputError(_PLACE, f"no participant is in {both}", remedy)
    remedy = "Give an activity one name in both sessions."
    return InputError(_PLACE, f"no participant has the same activity in {both}", remedy)


def _can_be_retested(pairs: dict[str, pd.DataFrame], sessions: list[str]) -> bool:
    known = sorted({name for rows in pairs.values() for name in rows["session"].unique() if name})
    if CRITERION in pairs:
        cause = f"a model is named '{CRITERION}', as the criterion is in reliability.csv"
        refuse(InputError(_PLACE, cause, "Rename the model."))
    unknown = [name for name in sessions if name not in known]
    for name in unknown:
        remedy = suggest(name, known) if known else "Give the data a column `session`."
        refuse(InputError(_PLACE, f"no model is judged in a session '{name}'", remedy))
    return not unknown


def _facts(run: Run) -> Iterator[Fact]:
    """Yield notes on the people, activities and models not retested, as after a misspelt name."""
    fitted, sessions = run.fitted, run.settings.retest
    if not sessions or run.tables["reliability"].empty:
        return
    records = [record for record in fitted.judged.values() if record.method != "daily"]
    columns = ["participant", "activity", "session"]
    bouts = pd.concat(fitted.predictions_of(r.model)[columns].drop_duplicates() for r in records)
    bouts = bouts.drop_duplicates()
    compared = bouts[bouts["session"].isin(sessions)]
    repeated = compared[compared.duplicated(["participant", "activity"])]
    first, second = sessions
    kinds = {
        "participant": (bouts, facts.PeopleNotRetested),
        "activity": (compared, facts.ActivitiesNotRetested),
    }
    for column, (rows, kind) in kinds.items():
        if names := sorted(set(rows[column]) - {"", *repeated[column]}, key=natural_order):
            yield kind(first, second, tuple(names))
    for record in records:
        if record.plotted and rows_of(run.tables["reliability"], record.model).empty:
            yield facts.ModelNotRetested(first, second, model=record.model, label=record.label)


def _each(results: Results) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Yield the criterion and each plotted model: its label, a model in its unit, and its rows."""
    table = results.in_protocol_order(results.statistics.reliability)
    for model in results.plotted[:1]:
        yield "The criterion", model, rows_of(table, CRITERION)
    for model in results.plotted:
        yield results.label(model), model, rows_of(table, model)


def _table(results: Results) -> Table:
    rows = [
        {"Measure": label, "Activity": row["subset"], "Bouts (people)": cells.size_cell(row)}
        | {"Change": cells.estimate_cell(row, "change", results.decimals(like))}
        | {
            "ICC": cells.estimate_cell(row, "icc", 2),
            "CV, %": cells.percent_cell(row, "cv_percent"),
        }
        | {"SEM": cells.estimate_cell(row, "sem", results.decimals(like))}
        | {"Smallest detectable change": cells.estimate_cell(row, "mdc95", results.decimals(like))}
        for label, like, of_model in _each(results)
        for row in of_model.to_dict("records")
    ]
    first, second = results.study.agreement.retest or ("", "")
    caption = (
        f"Each bout's mean at {second} against {first}, with 95% CIs. {results.units} ICC, "
        "intraclass correlation for absolute agreement; SEM, standard error of measurement; CV, the SEM "
        "as a share of the mean. Over all activities the ICC also counts how far apart they are."
    )
    if results.statistics.reliability["icc"].isna().any():
        caption += " An ICC needs three people, and values that differ."
    shown = pd.DataFrame(cells.without_repeats(rows, "Measure"))
    return Table("reliability", _PART, caption, None, shown)


def _findings(results: Results, _: list[str]) -> list[str]:
    """Report test-retest ICCs within activities: over all, they would count how far apart those are."""
    text = []
    for label, like, every in list(_each(results))[: MOST_NAMED + 1]:
        if (rows := (every[:-1] if len(every) > 2 else every[-1:]).dropna(subset="icc")).empty:
            continue
        icc, cv, change = rows[["icc", "cv_percent", "mdc95"]].median()
        shown = fixed(icc, 2) if len(rows) > 1 else cells.with_ci(rows.iloc[0], "icc", 2)
        parts = [f"a test-retest ICC of {shown}"]
        parts += [f"a CV of {cells.percent(cv)}"] if cv > 0 else []
        parts.append(f"a smallest detectable change of {results.amount(like, change)}")
        medians = ", as medians over the activities" if len(every) > 2 else ""
        text.append(f"{label} had {joined(parts)}{medians}.")
    return text


_COLUMNS = """model subset n n_participants mean_first mean_second change† icc† icc_consistency† sem†
    cv_percent† mdc95† within_sd"""
_METHODS = (
    "Test-retest reliability was assessed on each bout's mean at the two sessions, by the intraclass "
    f"correlation for absolute agreement {cite('mcgraw1996')}, the standard error of measurement (SEM, "
    f"the SD of the changes divided by √2) {cite('hopkins2000')}, the SEM as a percentage of the mean "
    f"(CV), and the smallest detectable change (1.96 × √2 × SEM) {cite('weir2005')}."
)
ANALYSIS = Analysis(
    files={"reliability": (_COLUMNS, _rows)},
    facts=_facts,
    tables=[_table],
    heading="Reliability",
    findings=_findings,
    shown_in=["reliability"],
    methods=lambda *_: [_METHODS],
)
