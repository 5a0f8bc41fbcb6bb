"""A paper's published values beside this cohort's."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from kcalibrate.base.settings import Settings, validate
from kcalibrate.base.yaml_file import read_shipped_yaml
from kcalibrate.report.exhibits import Table
from kcalibrate.report.numbers import significant

COLUMNS = ["quantity", "published", "this_cohort", "unit", "source"]


class Published(Settings):
    """A paper's published.yaml."""

    name: str
    citation: str
    caveat: str
    """How to read the comparison."""
    values: dict[str, dict[str, tuple[float, str]]]
    """By place in the paper, then by quantity: value and unit."""


def read_published(path: Path) -> Published:
    return validate(Published, read_shipped_yaml(path), path)


def versus_published(published: Published, values: Mapping[str, float]) -> Table:
    """A quantity that the cohort does not give stays empty."""
    rows = [
        (name, value, values.get(name, np.nan), unit, source)
        for source, quantities in published.values.items()
        for name, (value, unit) in quantities.items()
    ]
    data = pd.DataFrame(rows, columns=COLUMNS)
    found = data.dropna(subset="this_cohort")
    shown = pd.DataFrame(
        {
            "Quantity": found["quantity"],
            "Published": [np.format_float_positional(v, trim="-") for v in found["published"]],
            "This cohort": [
                f"{value:.0f}" if value.is_integer() else significant(value)
                for value in found["this_cohort"]
            ],
            "Unit": found["unit"],
            "In the paper": found["source"],
        }
    )
    shown["Published"] = shown["Published"].astype(str).str.replace("-", "−")
    lacking = len(data) - len(found)
    rest = f" This cohort gives no counterpart to {lacking} further values." if lacking else ""
    return Table(
        "versus_published", published.name, published.caveat + rest, data, shown, len(shown) > 120
    )
