"""Terms that the paper tried beside those of its tables."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brage2007 import roles
from kcalibrate.papers.brage2007.analysis.calibration import column_of
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.papers.brage2007.analysis.levels import (
    MAIN_LEVELS,
    VARIABILITY,
    Level,
    candidates,
    model_name,
)
from kcalibrate.papers.brage2007.exhibits.fitted_tables import levels_of
from kcalibrate.papers.brage2007.exhibits.participants import feature_column
from kcalibrate.papers.brage2007.exhibits.regressions import (
    FIT_HEADINGS,
    final_curves,
    laid_out,
    regress,
)
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.numbers import fixed, p_value, significant
from kcalibrate.words.table import Table

_RECOVERY = "step_recovery_hras_bpm"


def _added_term(
    curves: Curves, level: Level, terms: Sequence[str], name: str, *, backward: bool = False
) -> dict[str, float]:
    """Return a trait's coefficient beside these HR terms, and the R² it adds in the same people."""
    has_it = curves.training & np.isfinite(curves.epochs.traits[name])
    if not np.array_equal(has_it, curves.training):
        curves = Curves(curves.epochs, has_it)
    before = curves.fit(level, "hr", terms, backward=backward).fit
    after = curves.fit(level, "hr", [*terms, name], backward=backward)
    term = after.fit.coefficients().set_index("term").reindex([name]).iloc[0]
    return {
        "estimate": term["estimate"],
        "p": term["p"],
        "r2_between_change": after.fit.statistics.r2_between - before.statistics.r2_between,
        "n_participants": after.training.table["participant"].nunique(),
    }


def _added_term_columns(data: pd.DataFrame, estimate: str) -> dict[str, pd.Series]:
    return {
        "People": data["n_participants"].astype(str),
        estimate: data["estimate"].map(significant),
        "P": data["p"].map(p_value),
        "Adds to R² between (points)": (100 * data["r2_between_change"]).map(lambda v: fixed(v, 2)),
    }


def haemoglobin(results: Results, out: Exhibits) -> None:
    curves = final_curves(results)
    options = curves.epochs.options
    if np.isnan(curves.epochs.traits["hb"]).all():
        raise UnsupportedError(
            f"the participants sheet has no numbers under `{options.haemoglobin}`"
        )
    data = pd.DataFrame(
        {"level": level.label}
        | _added_term(curves, level, level.terms("hr"), "hb", backward=bool(options.backward))
        for level in levels_of(results, "hr").values()
    )
    out.values |= {f"Haemoglobin at level {row.level}": row.estimate for row in data.itertuples()}
    shown = pd.DataFrame(
        {"Level": data["level"], **_added_term_columns(data, "J/min/kg for each g/dL")}
    )
    out.tables.append(Table("haemoglobin", "Haemoglobin as an added term", "", data, shown))


def variability(results: Results, out: Exhibits) -> None:
    """Add the table of each HRV measure as a term; of the step test, with and without recovery HR."""
    curves, rows = final_curves(results), []
    for level in levels_of(results, "hr").values():
        if level.test not in ("step", "walk"):
            continue
        terms = [term for term in level.terms("hr") if not term.startswith("ln_")]
        settings = {False: [term for term in terms if term != _RECOVERY], _RECOVERY in terms: terms}
        for name in VARIABILITY:
            for with_recovery, beside in settings.items():
                with suppress(UnsupportedError):
                    term = f"ln_{level.test}_{name}"
                    row = {"level": level.label, "term": term, "with_recovery": with_recovery}
                    rows.append(row | _added_term(curves, level, beside, term))
    if not rows:
        raise UnsupportedError("too few people have beat intervals in a step or walk test")
    data = pd.DataFrame(rows)
    for row in data[~data["with_recovery"]].itertuples():
        out.values[f"{row.term} at level {row.level}, without recovery"] = row.estimate
    beside = data["with_recovery"].map({True: "yes", False: "no"})
    labels = {"Level": data["level"], "Term": data["term"], "Beside recovery HR": beside}
    shown = pd.DataFrame(labels | _added_term_columns(data, "J/min/kg for each unit"))
    caption = "Each logarithm is added alone to the level's other terms for heart rate."
    title = "Heart-rate variability as an added term"
    out.tables.append(Table("variability", title, caption, data, shown, folded=True))


def absolute_hr(results: Results, out: Exhibits) -> None:
    """Add the table of PAI on heart rate with no calibration at all, not even for sleep."""
    curves, hr = final_curves(results), feature_column(results, "hr_bpm")
    epochs = curves.epochs
    if not hr or not (rows := curves.rows("hr")).any():
        raise UnsupportedError("there is no heart rate in exercise")
    terms = {"hr_bpm": column_of(epochs.table, hr)}
    fits = {"Absolute heart rate": regress(epochs, epochs.pai, terms, rows)}
    with out.part("Absolute heart rate with age and sex"):
        terms |= {name: epochs.traits[name][epochs.who] for name in ("age_y", "male")}
        fits["Absolute heart rate, age and sex"] = regress(epochs, epochs.pai, terms, rows)
    for name, fit in fits.items():
        out.values |= fit.values(name)
    data = pd.DataFrame(
        fit.statistics | {"regression": name} | fit.estimates | {"p_age": fit.p.get("age_y")}
        for name, fit in fits.items()
    )
    caption = "PAI in J/min/kg, in sample. Men are coded 1."
    out.tables.append(Table("absolute_hr", "Absolute heart rate", caption, data, laid_out(fits)[1]))


def selection(results: Results, out: Exhibits) -> None:
    curves, rows = final_curves(results), []
    for level in MAIN_LEVELS:
        for kind in (k for k in roles.SIGNALS if model_name(k, level) in results.models.index):
            for segment in curves.segments(kind):
                for terms in candidates(level, segment):  # the first that the cohort can fit
                    with suppress(UnsupportedError):
                        rows.append(_selection_row(curves, level, segment, terms))
                        break
    if not rows:
        raise UnsupportedError("there are too few people for all candidate terms")
    data = pd.DataFrame(rows)
    shown = data[["level", "equation", "n_participants", "selected", "papers_terms"]].astype(str)
    for column in ("selected", "papers_terms"):
        shown[column] = shown[column].str.replace(":", " × ")
    shown = shown.set_axis(["Level", "Equation", "People", "Kept", "The paper kept"], axis=1)
    shown[FIT_HEADINGS["r2_between"]] = data["r2_between"].map(lambda r2: fixed(r2, 3))
    caption = (
        f"Terms left at P > {curves.epochs.options.p_remove:g}, from all that is known at the level "
        "and, where there are enough people, its products with the signal x. P is "
        "Wald's, which treats epochs as independent but for each person's intercept. This is in sample."
    )
    advice = "`options.backward: full` cross-validates it."
    title = "Backward selection from all candidate terms"
    out.tables.append(Table("selection", title, caption, data, shown, folded=True, advice=advice))


def _selection_row(
    curves: Curves, level: Level, segment: str, terms: list[str]
) -> dict[str, object]:
    equation = curves.fit(level, segment, terms, backward=True)
    statistics = equation.fit.statistics
    return {
        "level": level.label,
        "equation": "HR" if segment == "hr" else f"ACC, {segment}",
        "n_participants": equation.training.table["participant"].nunique(),
        "candidates": " + ".join(equation.training.design.terms),
        "selected": statistics.selected,
        "papers_terms": " + ".join(level.terms(segment)),
        **{key: getattr(statistics, key) for key in list(FIT_HEADINGS)[:3]},
    }
