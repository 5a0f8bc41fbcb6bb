"""From each model's pairs to their statistics."""

import pandas as pd

from kcalibrate.agreement.analysis import Run, agreement_row, analyses, spelt_out
from kcalibrate.agreement.pairs import subsets_of
from kcalibrate.agreement.tables import Statistics
from kcalibrate.config.schema import Agreement
from kcalibrate.dataset.tables import Dataset
from kcalibrate.models.tables import Fitted


def measure_agreement(
    fitted: Fitted, dataset: Dataset, settings: Agreement, *, rank_equations: bool
) -> Statistics:
    run = Run(fitted, dataset, settings, rank_equations)
    rows = [
        {"model": model, "subset": subset, **agreement_row(run.pairs(record, part))}
        for model, record in fitted.judged.items()
        for subset, part in subsets_of(fitted.predictions_of(model)).items()
    ]
    run.tables["agreement"] = pd.DataFrame(rows, columns=spelt_out("model subset ..."))
    for analysis in analyses().values():
        for name, (columns, rows_of) in analysis.files.items():
            run.tables[name] = pd.DataFrame(list(rows_of(run)), columns=spelt_out(columns))
    facts = [fact for analysis in analyses().values() for fact in analysis.facts(run)]
    return Statistics(fitted.record + facts, run.tables)
