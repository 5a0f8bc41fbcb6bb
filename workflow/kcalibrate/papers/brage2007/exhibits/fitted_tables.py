"""Tables 2 and 3, and the joints of the curves."""

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.papers.brage2007.analysis.levels import KINDS, LEVELS, Level, model_name
from kcalibrate.papers.brage2007.exhibits.regressions import FIT_HEADINGS, equation_text
from kcalibrate.papers.brage2007.exhibits.vocabulary import ABBREVIATIONS
from kcalibrate.report.exhibits import Exhibits
from kcalibrate.words.numbers import fixed, significant
from kcalibrate.words.table import Table


def levels_of(results: Results, kind: str) -> dict[str, Level]:
    """The levels that ran, by their models' names."""
    ran = {n: level for level in LEVELS if (n := model_name(kind, level)) in results.models.index}
    if not ran:
        raise UnsupportedError(f"no {KINDS[kind]} level could be fitted")
    return ran


def _segment_equations(terms: pd.DataFrame) -> dict[str, str]:
    """Each segment's equation, from the lowest acceleration up."""
    estimates: dict[str, dict[str, float]] = {}
    for row in terms.itertuples():
        term, _, segment = row.term.removesuffix(")").partition(" (")
        estimates.setdefault(segment, {})[term] = row.estimate
    order = ("", "extrapolation", "walk", "interpolation", "run")
    return {segment: equation_text(estimates[segment]) for segment in order if segment in estimates}


def _add_equations_table(
    results: Results, out: Exhibits, kind: str, number: int, caption: str
) -> None:
    rows, shown = [], []
    all_phases = results.fitted.paper_tables["acc_all_phases"] if kind == "acc" else pd.DataFrame()
    for name, level in levels_of(results, kind).items():
        fit = results.models.loc[name, list(FIT_HEADINGS)].astype(float)
        whole = None
        if len(all_phases):
            whole = all_phases.set_index("level").loc[level.name, list(FIT_HEADINGS)]
            out.values |= {
                f"{name}: {FIT_HEADINGS[key]}, all phases": whole[key] for key in FIT_HEADINGS
            }
        out.values |= {f"{name}: {label}": fit[key] for key, label in FIT_HEADINGS.items()}
        terms = results.coefficients(name)[["model", "term", "estimate", "se", "p"]]
        if name == "acc_level7":  # only here do all people share the lines that join the segments
            terms = pd.concat([terms, results.fitted.paper_tables["acc_links"].assign(model=name)])
        if level.test == "none":
            out.values |= {f"{name}: {row.term}": row.estimate for row in terms.itertuples()}
        people = int(results.models.at[name, "n_participants_fit"])
        extra = {} if whole is None else dict(whole.add_suffix("_all_phases"))
        rows.append(terms.assign(**fit, **extra, n_participants=people))
        for i, (segment, text) in enumerate(_segment_equations(terms).items()):
            equation = f"{segment}: {text}" if segment else text
            cells = {"Level": "" if i else level.label, "PAI": equation}
            cells["People"] = "" if i else str(people)
            for key, label in FIT_HEADINGS.items():
                decimals = 0 if key == "see" else 3
                both = "" if whole is None else f" ({fixed(whole[key], decimals)})"
                cells[label] = "" if i else fixed(fit[key], decimals) + both
            shown.append(cells)
    title = f"Table {number}. {KINDS[kind]} equations at each level"
    caption = (
        f"By random-effects generalised least squares; the three R² are in sample. {caption} "
        "Slope and intercept are those of the person's own line in the level's test, and ratio is "
        f"their PAI over the signal in the walk test. SEE, standard error of the estimate; {ABBREVIATIONS}"
    )
    out.tables.append(Table(f"table{number}", title, caption, pd.concat(rows), pd.DataFrame(shown)))


def table2(results: Results, out: Exhibits) -> None:
    _add_equations_table(
        results, out, "acc", 2, "They are for the flat phases; in parentheses, for all."
    )


def table3(results: Results, out: Exhibits) -> None:
    _add_equations_table(results, out, "hr", 3, "Men are coded 1.")


def joints(results: Results, out: Exhibits) -> None:
    data = results.fitted.paper_tables.get("thresholds", pd.DataFrame())
    if data.empty:
        raise UnsupportedError("no level could be fitted")
    data = data[np.isfinite(data["constant"])]
    for row in data[data["source"] == "learnt"].itertuples():
        out.values[f"{row.point}: constant"] = row.constant
        out.values[f"{row.point}: slope on SHR"] = row.per_shr
    shown = data.assign(
        per_shr=data["per_shr"].map(significant), constant=data["constant"].map(significant)
    )
    caption = (
        "In m/s², or beats/min above sleep. These are of the final fit; each fold learns its own."
    )
    shown = shown.set_axis(["Point", "Slope on sleeping HR", "Constant", "Source"], axis=1)
    out.tables.append(Table("thresholds", "Flex and transition points", caption, data, shown))
