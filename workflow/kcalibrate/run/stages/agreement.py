"""From each model's pairs to their statistics."""

from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any

import pandas as pd

from kcalibrate.agreement.analysis import Row, Rows, Run, agreement_row, analyses, spelt_out
from kcalibrate.agreement.pairs import subsets_of
from kcalibrate.agreement.tables import Statistics
from kcalibrate.base.processes import in_processes
from kcalibrate.config.schema import Agreement
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.tables import Fitted

_EACH_TASK_S = 0.05


def measure_agreement(
    fitted: Fitted, dataset: Dataset, settings: Agreement, *, rank_equations: bool
) -> Statistics:
    run = Run(fitted, dataset, settings, rank_equations)
    first = _files(needs_tables=False)
    tasks: list[Callable[[], Any]] = [partial(_table, run, *file) for file in first.values()]
    tasks += [partial(_rows_of_model, run, model) for model in fitted.judged]
    made = in_processes(call, tasks, "Tables and models measured", _EACH_TASK_S)
    run.tables.update(zip(first, made, strict=False))
    rows = [row for of_model in made[len(first) :] for row in of_model]
    run.tables["agreement"] = pd.DataFrame(rows, columns=spelt_out("model subset ..."))
    for name, file in _files(needs_tables=True).items():
        run.tables[name] = _table(run, *file)
    facts = [fact for analysis in analyses().values() for fact in analysis.facts(run)]
    return Statistics(fitted.record + facts, run.tables)


def _files(*, needs_tables: bool) -> dict[str, tuple[str, Rows]]:
    chosen = (it for it in analyses().values() if it.needs_tables == needs_tables)
    return {name: file for analysis in chosen for name, file in analysis.files.items()}


def _table(run: Run, columns: str, rows_of: Rows) -> pd.DataFrame:
    return pd.DataFrame(list(rows_of(run)), columns=spelt_out(columns))


def _rows_of_model(run: Run, model: str) -> list[Row]:
    """Return a model's rows of agreement.csv."""
    record, subsets = run.fitted.judged[model], subsets_of(run.fitted.predictions_of(model))
    return [
        {"model": model, "subset": subset, **agreement_row(run.pairs(record, part))}
        for subset, part in subsets.items()
    ]
