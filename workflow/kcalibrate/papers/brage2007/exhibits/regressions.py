"""The small regressions of the paper's text."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from kcalibrate.agreement.results import Results
from kcalibrate.base.arrays import Floats, Mask
from kcalibrate.base.errors import UnsupportedError
from kcalibrate.config.stages import ModelSettings
from kcalibrate.fits import gls
from kcalibrate.fits.design import INTERCEPT
from kcalibrate.fits.grouped import Grouped
from kcalibrate.fits.least_squares import independent_columns
from kcalibrate.papers.brage2007.analysis.calibration import Epochs
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.words.cells import size_cell
from kcalibrate.words.numbers import fixed, significant

FIT_HEADINGS = {
    "r2_within": "R² within",
    "r2_between": "R² between",
    "r2_overall": "R² overall",
    "see": "SEE",
}


def final_curves(results: Results) -> Curves:
    epochs = Epochs.of(
        results.features, results.fitted.participants, ModelSettings.of(results.study)
    )
    if not epochs.is_measured.any():
        raise UnsupportedError("no one has a measured PAI")
    training = results.in_sample("development")["participant"].unique()
    return Curves(epochs, epochs.people.isin(training) & epochs.is_measured)


def equation_text(estimates: Mapping[str, float]) -> str:
    """Return an equation as text, with its constant last."""
    parts = []
    for term in sorted(estimates, key=lambda term: term == INTERCEPT):
        if term == INTERCEPT and len(estimates) > 1 and abs(estimates[term]) <= 1e-6:
            continue
        size = significant(abs(estimates[term])) if abs(estimates[term]) > 1e-6 else "0"
        factor = "" if term == INTERCEPT else " " + term.replace(":", " × ")
        parts.append(f"{'−' if estimates[term] < -1e-6 else '+'} {size}{factor}")
    return " ".join(parts).removeprefix("+ ")


class Regression(NamedTuple):
    estimates: dict[str, float]
    p: dict[str, float]
    statistics: dict[str, float]  # those of FIT, and n and n_participants

    def values(self, name: str) -> dict[str, float]:
        """Return the regression's numbers, under the names that published.yaml gives them."""
        numbers = self.estimates | {
            label: self.statistics[key] for key, label in FIT_HEADINGS.items()
        }
        numbers |= {f"P of {term}": p for term, p in self.p.items()}
        return {f"{name}: {what}": value for what, value in numbers.items()}


def regress(epochs: Epochs, y: Floats, terms: Mapping[str, Floats], rows: Mask) -> Regression:
    """Regress `y` on those terms that vary, by random-effects GLS in the complete rows."""
    x = np.column_stack([np.ones(len(y)), *terms.values()])
    rows = rows & np.isfinite(y + x.sum(axis=1))
    if not rows.any():
        raise UnsupportedError("no epoch has all that it needs")
    used = independent_columns(x[rows])
    if len(used) == 1:
        raise UnsupportedError(f"{next(iter(terms))} does not vary")
    x, y, groups = x[rows][:, used], y[rows], pd.factorize(epochs.who[rows])[0]
    names = [[INTERCEPT, *terms][i] for i in used]
    solution = gls.solve(Grouped(x, y, groups, names))
    fitted = x @ solution.estimate
    r2 = gls.three_r2(y, fitted, groups)
    statistics = {key: getattr(r2, key) for key in list(FIT_HEADINGS)[:3]}
    statistics["see"] = np.sqrt(np.sum((y - fitted) ** 2) / (len(y) - len(used)))
    return Regression(
        dict(zip(names, solution.estimate, strict=True)),
        {name: solution.p([i]) for i, name in enumerate(names)},
        statistics | {"n": len(y), "n_participants": groups.max() + 1},
    )


def laid_out(regressions: Mapping[str, Regression]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the data, with a row for each term, and the layout, with a row for each regression."""
    data = pd.DataFrame(
        {"regression": name, "term": term, "estimate": estimate, "p": fit.p[term]} | fit.statistics
        for name, fit in regressions.items()
        for term, estimate in fit.estimates.items()
    )
    shown = pd.DataFrame(
        {"Regression": name, "Equation": equation_text(fit.estimates)}
        | {"Epochs (people)": size_cell(fit.statistics)}
        | {label: fixed(fit.statistics[key], 3) for key, label in list(FIT_HEADINGS.items())[:3]}
        | {"SEE": significant(fit.statistics["see"])}
        for name, fit in regressions.items()
    )
    return data, shown
