"""Everything that Brandes 2012 reports."""

import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.papers.brandes2012 import descriptive, figures, in_text, manuscript, regression
from kcalibrate.quantities.columns import heading_of
from kcalibrate.record.notes import Note
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.numbers import fixed

_PARTS = {
    "Table 1": descriptive.table1,
    "Table 2": descriptive.table2,
    "Table 3": regression.table3,
    "Table 4": regression.table4,
    "The walking model in each activity": regression.transfer,
    "Resting expenditure, predicted against measured": descriptive.resting,
    "Acceleration in sitting and standing": in_text.reference_ranges,
    "Variance that each term adds": in_text.added_variance,
    "Speed and cadence": in_text.pace,
    "Figure 1": figures.figure1,
    "Figure 2": figures.figure2,
}


def build(results: Results) -> Exhibits:
    out = Exhibits.of(results, _PARTS)
    in_sample = out.values.get("walking_per_kg: r² in sample")
    held_out = out.values.get("walking_per_kg: r² held out")
    if in_sample and held_out and pd.notna(held_out):
        out.summary.append(
            f"In walking, R² per kg is {fixed(in_sample, 2)} when each person's own intercept is counted, "
            f"as in the paper's headline, and {fixed(held_out, 2)} in people whom the fit has not seen."
        )
    if not heading_of(results.study.criterion).unit.endswith("/kg"):
        text = (
            f"They estimate the study's criterion, {results.study.criterion}, which is not per kg. "
            "To keep the paper's models and show them in kcal, leave `criterion` out and set "
            "`free_living: {unit: kcal}`."
        )
        out.notes.append(Note("caution", "Models named “per kg”", text))
    manuscript.write(results, out)
    return out
