"""A paper's published values beside this cohort's."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from kcalibrate.config.published import Published
from kcalibrate.report.exhibits import Table
from kcalibrate.report.numbers import significant
from kcalibrate.report.results import Results

VERSUS_COLUMNS = ["quantity", "published", "this_cohort", "unit", "source"]


def standard_values(results: Results) -> dict[str, float]:
    """Counterparts that need no code: `<model>: <column of agreement.csv>` and `<model>: <term>`."""
    values: dict[str, float] = {}
    for model in results.models.index:
        overall = pd.to_numeric(results.agreement(model), errors="coerce")
        estimates = results.coefficients(model).set_index("term")["estimate"]
        values |= {
            f"{model}: {name}": float(v) for name, v in (*estimates.items(), *overall.items())
        }
    return values


def versus_published(published: Published, values: Mapping[str, float]) -> Table:
    """A quantity that the cohort does not give stays empty."""
    rows = [
        (name, value, values.get(name, np.nan), unit, source)
        for source, quantities in published.values.items()
        for name, (value, unit) in quantities.items()
    ]
    data = pd.DataFrame(rows, columns=VERSUS_COLUMNS)
    compared = data.dropna(subset="this_cohort")
    shown = pd.DataFrame(
        {
            "Quantity": compared["quantity"],
            "Published": [np.format_float_positional(v, trim="-") for v in compared["published"]],
            "This cohort": [
                f"{value:.0f}" if value.is_integer() else significant(value)
                for value in compared["this_cohort"]
            ],
            "Unit": compared["unit"],
            "In the paper": compared["source"],
        }
    )
    shown["Published"] = shown["Published"].astype(str).str.replace("-", "−")
    lacking = len(data) - len(compared)
    rest = f" This cohort gives no counterpart to {lacking} further values." if lacking else ""
    return Table(
        "versus_published", published.name, published.caveat + rest, data, shown, len(shown) > 120
    )
