"""How much of the criterion's data each device or model lost."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analysis import Analysis, Row, Run
from kcalibrate.agreement.contests import contests
from kcalibrate.agreement.pairs import subsets_of
from kcalibrate.agreement.results import MOST_NAMED, Results, rows_of
from kcalibrate.agreement.statistics.averages import share_of
from kcalibrate.models.validation import VALIDATION
from kcalibrate.record.views import lost_predictions
from kcalibrate.windows.groups import ALL
from kcalibrate.words.cells import estimate_cell, percent, size_cell
from kcalibrate.words.names import joined, spaced
from kcalibrate.words.numbers import BLANK, count
from kcalibrate.words.table import Table

_COUNTS = ("n", "n_lost", "n_zero")
_BOUT = ["participant", "activity"]
_MOST_OF_AN_ACTIVITY = 50  # percent; such a loss is told with the activity's name


def _counts(run: Run) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each model's counts of epochs, by participant and activity.

    Those of a paper's own model, or of daily totals, are of the epochs that its rivals have.
    """
    fitted, available = run.fitted, run.dataset.availability
    every_failed = lost_predictions(fitted.record)
    if any(record.validation == "holdout" for record in fitted.records):
        judged = fitted.participants.loc[fitted.participants["sample"] == VALIDATION, "participant"]
        available = available[available["participant"].isin(judged)]
    for models in contests(fitted, with_hidden=run.rank_equations):
        epochs = {model: fitted.predictions_of(model)[[*_BOUT, "row"]] for model in models}
        of_any = pd.concat(epochs.values()).drop_duplicates("row")
        for model in models:
            failed = rows_of(every_failed, model).set_index(_BOUT)["n"]
            if len(rows := rows_of(available, model).set_index(_BOUT)):
                lost = rows["n_lost"] + failed.reindex(rows.index, fill_value=0)
                yield model, rows.assign(n_lost=lost.clip(upper=rows["n"])).reset_index()
            else:
                own = epochs[model].value_counts(_BOUT)
                had = of_any.value_counts(_BOUT).combine(own.add(failed, fill_value=0), max, 0)
                lost = had.sub(own, fill_value=0)
                yield model, pd.DataFrame({"n": had, "n_lost": lost, "n_zero": 0}).reset_index()


def _rows(run: Run) -> Iterator[Row]:
    for model, counts in _counts(run):
        is_needed = run.fitted.judged[model].plotted or counts["n_lost"].any()
        for subset, part in (subsets_of(counts) if is_needed else {ALL: counts}).items():
            whose = pd.factorize(part["participant"], sort=True)[0]
            sums = {name: np.bincount(whose, part[name]).astype(int) for name in _COUNTS}
            had, lost = sums["n"], sums["n_lost"]
            person = np.repeat(np.arange(len(had)), had)
            is_lost = np.arange(len(person)) - (had.cumsum() - had)[person] < lost[person]
            yield {
                "model": model,
                "subset": subset,
                **{name: of_each.sum() for name, of_each in sums.items()},
                "n_participants": len(had),
                **share_of(is_lost, person).named("lost_percent"),
                "n_participants_with_loss": np.sum(lost > 0),
                "n_participants_lost": np.sum(lost == had),
            }


def what_is_lost(loss: pd.DataFrame, model: str) -> str:
    """Return a model's loss in words, as in "10 of 30 epochs (33%; all of run)"; "" if it has none."""
    rows = rows_of(loss, model).set_index("subset")
    if not rows["n_lost"].any():
        return ""
    row, shares = rows.loc[ALL], rows["lost_percent"].drop(ALL)
    parts = [percent(row["lost_percent"])]
    most = shares[shares > max(_MOST_OF_AN_ACTIVITY, 1.5 * row["lost_percent"])].index
    for word, names in ("all", shares.index[shares == 100]), ("most", most[shares[most] < 100]):
        parts += [f"{word} of {joined(map(spaced, names), 4)}"] if len(names) else []
    of_people = row["n"] == row["n_participants"]
    if row["n_participants_lost"] and not of_people:
        parts.append(f"all of {count(row['n_participants_lost'], 'participant')}")
    whole = count(row["n"], "participant" if of_people else "epoch")
    return f"{row['n_lost']:,} of {whole} ({'; '.join(parts)})"


def loss_words(results: Results, models: list[str]) -> str:
    """Return a sentence on what these models lost, or "" if none lost anything."""
    alike: dict[str, list[str]] = {}
    for model in models:
        alike.setdefault(what_is_lost(results.statistics.data_loss, model), []).append(model)
    parts = [
        f"from {results.names(same, word='or')} in {lost}" for lost, same in alike.items() if lost
    ]
    if len(parts) > MOST_NAMED:
        parts[MOST_NAMED - 1 :] = ["from further ones in others"]
    return f"There was no estimate {joined(parts)}." if parts else ""


def completeness(results: Results) -> str:
    is_counted = results.plotted and {*results.plotted} <= {*results.dataset.availability["model"]}
    none = "No estimate was missing where the criterion was measured." if is_counted else ""
    return loss_words(results, results.plotted) or none


def _table(results: Results) -> Table:
    loss, rows = results.statistics.data_loss, []
    for model, row, _ in results.each_plotted(loss[loss["subset"] == ALL]):
        shares = rows_of(loss, row["model"]).set_index("subset")["lost_percent"].drop(ALL)
        most, worst = shares[shares == shares.max()], BLANK
        if len(most) < len(shares):
            worst = f"{joined(most.index, 3)} ({percent(most.max())})"
        share = estimate_cell(row, "lost_percent", int(row["lost_percent"] < 10))
        rows.append(
            model
            | {"Criterion's epochs (people)": size_cell(row), "Lost": f"{row['n_lost']:,}"}
            | {
                "Lost, % (95% CI)": share,
                "People with any loss": str(row["n_participants_with_loss"]),
            }
            | {"People lost wholly": str(row["n_participants_lost"])}
            | {"Most lost in": worst, "Readings of 0": f"{row['n_zero']:,}"}
        )
    caption = (
        "An epoch is lost if it has the criterion, but no estimate. A reading of 0 is an estimate."
    )
    is_needed = loss.loc[loss["model"].isin(results.plotted), ["n_lost", "n_zero"]].any(axis=None)
    return Table.of_rows("data_loss", "Lost data", caption, rows if is_needed else [])


def _findings(results: Results, models: list[str]) -> list[str]:
    zeros = [
        f"{results.named(row['model'])} read zero in {count(row['n_zero'], 'epoch')}"
        for _, row, _ in results.each_plotted(results.statistics.data_loss)
        if row["subset"] == ALL and row["n_zero"]
    ]
    lost = completeness(results) if models else loss_words(results, results.plotted)
    return [lost, f"{joined(zeros, MOST_NAMED)}; such readings were kept." if zeros else ""]


_COLUMNS = """model subset n n_participants n_lost lost_percent† n_participants_with_loss
    n_participants_lost n_zero"""
ANALYSIS = Analysis(
    files={"data_loss": (_COLUMNS, _rows)},
    tables=[_table],
    heading="Lost data",
    findings=_findings,
    shown_in=["data_loss"],
)
